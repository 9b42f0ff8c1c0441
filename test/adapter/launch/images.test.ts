import { readFileSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished } from 'vitest';
import { isInside } from '../../../adapter/common/paths';
import { prepareLaunch, readAttributes } from '../../../adapter/launch';
import { createNodeHost } from '../../../adapter/node/node-host';
import { bootscope, runReport } from '../../support/cli';
import { HAS_SPARSE_FILES, HAS_SYMBOLIC_LINKS } from '../../support/file-system';
import { EXAMPLE_BOOT1, EXAMPLES, launchFile, temporaryFolder, testHost } from '../../support/launch';

const HELLO = join(EXAMPLES, 'hello/hello.S');

function launchIn(folder, attributes) {
  const launch = prepareLaunch(readAttributes(attributes, folder), testHost);
  onTestFinished(() => launch.disk.close());
  return launch;
}

function bytesWith(length, parts) {
  const bytes = Buffer.alloc(length);
  for (const [offset, text] of Object.entries(parts)) bytes.write(text, Number(offset), 'latin1');
  return bytes;
}

async function folderWithDisk(...flags) {
  const folder = temporaryFolder();
  expect((await bootscope(['disk', ...flags, '-o', 'disk.img'], folder)).status).toBe(0);
  return folder;
}

describe('a file that is not a raw image', () => {
  const FILES = [
    ['empty', Buffer.alloc(0)],
    ['a qcow2 image', bytesWith(1024, { 0: 'QFI\xfb' })],
    ['a VHD image', bytesWith(1024, { 0: 'conectix' })],
    ['a VHD image', bytesWith(2048, { 510: '\x55\xaa', 1536: 'conectix' })],
    ['a VMDK image', bytesWith(1024, { 0: 'KDMV' })],
    ['a VDI image', bytesWith(1024, { 64: '\x7f\x10\xda\xbe' })],
    ['an ELF file', bytesWith(100, { 0: '\x7fELF' })],
    ['a gzip archive', gzipSync('data')],
    ['text', Buffer.from('start:\n\thlt\n')],
  ];

  it.each(FILES)('is named as %s', (name, contents) => {
    const folder = temporaryFolder({ file: contents });
    expect(() => launchIn(folder, { disk: 'file' })).toThrow(`file is ${name}`);
    expect(() => launchIn(folder, { program: 'file' })).toThrow(`file is ${name}`);
  });

  it.each(['disk', 'program', 'stage2', 'linkerScript'])(
    'is named when it is a missing or unreadable %s',
    (key) => {
      const folder = temporaryFolder({ 'folder/file': '' });
      expect(() => launchIn(folder, { program: HELLO, [key]: 'absent' })).toThrow(
        /absent: there is no such file/,
      );
      expect(() => launchIn(folder, { program: HELLO, [key]: 'folder' })).toThrow(/folder: it is a folder/);
    },
  );

  it('is truncated when it has less than a sector', () => {
    expect(() => launchIn(temporaryFolder({ disk: Buffer.alloc(100) }), { disk: 'disk' })).toThrow(
      'truncated: it has 100 bytes',
    );
  });
});

describe('a raw image', () => {
  it('may be a CD image that is a disk too', () => {
    const folder = temporaryFolder({ iso: bytesWith(40960, { 0: '\xf4', 510: '\x55\xaa', 32769: 'CD001' }) });
    expect(launchIn(folder, { disk: 'iso' }).disk.sectorCount).toBe(80);
  });

  it('boots when cut short, with a note, and its missing sectors fail to read', async () => {
    const folder = await folderWithDisk(EXAMPLE_BOOT1);
    truncateSync(join(folder, 'disk.img'), 8193 * 512 + 7);
    const { stderr, screen } = await runReport(['disk.img'], folder);
    expect(stderr).toMatch(/truncated: its last sector has 7 bytes[^]*partition 3 ends past them/);
    expect(screen[0]).toBe('Read error');
  });

  it("is a floppy if it has a floppy's size, unless a layout says otherwise", async () => {
    const folder = await folderWithDisk(HELLO, '--layout', 'floppy');
    expect(launchIn(folder, { disk: 'disk.img' }).medium).toBe('floppy');
    expect(launchIn(folder, { disk: 'disk.img', layout: 'raw' }).medium).toBe('hard-disk');
  });

  it.runIf(HAS_SPARSE_FILES)('may be 100 GiB', async () => {
    const folder = await folderWithDisk(EXAMPLE_BOOT1, '--partition', 'a5,start=200000000');
    truncateSync(join(folder, 'disk.img'), 100 * 2 ** 30);
    expect((await runReport(['disk.img'], folder)).screen).toContain('Booted from slice 1.');
  });

  it('gives the same sector again after the file has changed', async () => {
    const folder = await folderWithDisk(HELLO);
    const { disk } = launchIn(folder, { disk: 'disk.img' });
    const first = new Uint8Array(disk.readSector(0));
    writeFileSync(join(folder, 'disk.img'), 'rebuilt');
    expect(disk.readSector(0)).toEqual(first);
  });
});

describe('a program over a disk', () => {
  it('replaces the code of sector 0, keeps the table, and leaves the file alone', async () => {
    const folder = await folderWithDisk(EXAMPLE_BOOT1);
    const before = readFileSync(join(folder, 'disk.img'));
    const { disk, images } = launchIn(folder, { program: HELLO, disk: 'disk.img' });
    expect([...disk.readSector(0)]).toEqual([
      ...images[0].bytes.subarray(0, 446),
      ...before.subarray(446, 512),
    ]);
    expect(readFileSync(join(folder, 'disk.img')).equals(before)).toBe(true);
  });

  it("goes into the disk's slices if it is boot1, in front of the disk's own stage 2", async () => {
    const folder = await folderWithDisk(EXAMPLE_BOOT1, '--partition', '07', '--partition', 'a5,active');
    const launch = launchIn(folder, { program: EXAMPLE_BOOT1, disk: 'disk.img' });
    expect([launch.programSectors, launch.images.length]).toEqual([[5120], 1]);
    expect((await runReport([EXAMPLE_BOOT1, '--disk', 'disk.img'], folder)).screen).toContain(
      'Booted from slice 2.',
    );
  });

  it("takes new types and flags for the disk's own partitions", async () => {
    const folder = await folderWithDisk(
      EXAMPLE_BOOT1,
      '--partition',
      'a5,start=99',
      '--partition',
      'a5,active',
    );
    const { screen } = await runReport(['disk.img', '--partition', 'a5,active', '--partition', '83'], folder);
    expect(screen).toContain('Booted from slice 1.');
  });
});

describe('a host confined to a folder', () => {
  it.each(['../secret.inc', ...(HAS_SYMBOLIC_LINKS ? ['link.inc'] : [])])('does not read %s', (name) => {
    const root = temporaryFolder({ 'secret.inc': '.ascii "secret"', 'project/a.s': `.include "${name}"` });
    if (HAS_SYMBOLIC_LINKS) symlinkSync(join(root, 'secret.inc'), join(root, 'project/link.inc'));
    const allowRead = (path) => isInside(join(root, 'project'), path);
    const host = createNodeHost({ bundledDirectory: testHost.bundledDirectory, allowRead });
    expect(() => launchFile(join(root, 'project/a.s'), {}, host)).toThrow('outside this untrusted folder');
  });
});
