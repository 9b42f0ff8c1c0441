import { existsSync, linkSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { bootscope } from '../../support/cli';
import { HAS_SYMBOLIC_LINKS } from '../../support/file-system';
import { EXAMPLE_BOOT1, launchFile, temporaryFolder } from '../../support/launch';

describe('bootscope build', () => {
  it('writes the binary unpadded, with the flags applied', async () => {
    const folder = temporaryFolder({
      'a.S': '#include <b.h>\nhere: .word here, A, B, ON',
      'inc/b.h': '#define B 3',
    });
    const flags = ['-DA=2', '-D', 'ON', '-I', 'inc', '--origin', '0x600'];
    expect(await bootscope(['build', 'a.S', ...flags, '-o', 'a.bin'], folder)).toEqual({
      status: 0,
      stdout: '',
      stderr: '',
    });
    expect(readFileSync(join(folder, 'a.bin'), 'hex')).toBe('0006020003000100');
  });

  it('prints a listing', async () => {
    const folder = temporaryFolder({ 'a.s': '.code16\nstart: mov $1,%ax\n.ascii "0123456789"\n.org 64\n' });
    expect((await bootscope(['build', 'a.s', '--listing'], folder)).stdout.split('\n')).toEqual([
      'a.s:',
      '<start>',
      '7c00  b8 01 00                    2  start: mov $1,%ax',
      '7c03  30 31 32 33 34 35 36 37     3  .ascii "0123456789"',
      '7c0b  38 39',
      '7c0d  00 x 51                     4  .org 64',
      '',
    ]);
  });

  it('reports every error with its place, and writes nothing', async () => {
    const folder = temporaryFolder({ 'a.s': 'nop\n  frob\n  twiddle\n' });
    const { status, stderr } = await bootscope(['build', 'a.s', '-o', 'a.bin'], folder);
    expect(stderr).toMatch(/^a\.s:2:3: error: .*frob.*\na\.s:3:3: error: .*twiddle.*\n$/);
    expect([status, existsSync(join(folder, 'a.bin'))]).toEqual([1, false]);
  });
});

describe('bootscope disk', () => {
  it('writes the sectors that a launch would boot', async () => {
    const folder = temporaryFolder({ 'disk.img': Buffer.alloc(9 * 2 ** 20, 0xff) });
    await bootscope(['disk', EXAMPLE_BOOT1, '-o', 'disk.img'], folder);
    const { disk } = launchFile(EXAMPLE_BOOT1);
    const sectors = Array.from({ length: disk.sectorCount }, (_, lba) => disk.readSector(lba));
    expect(readFileSync(join(folder, 'disk.img')).equals(Buffer.concat(sectors))).toBe(true);
  });

  it('copies a disk under the program', async () => {
    const under = Buffer.alloc(3 * 2 ** 20).fill('data', 2 * 2 ** 20);
    const folder = temporaryFolder({ 'a.s': 'hlt', 'in.img': under });
    await bootscope(['disk', 'a.s', '--disk', 'in.img', '-o', 'out.img'], folder);
    const written = readFileSync(join(folder, 'out.img'));
    expect([
      written[0],
      written.readUInt16LE(510),
      written.subarray(512).equals(under.subarray(512)),
    ]).toEqual([0xf4, 0xaa55, true]);
  });
});

describe.each(['build', 'disk'])('bootscope %s -o', (command) => {
  const FILES = {
    'a.s': '.include "b.inc"\n.incbin "data"',
    'b.inc': 'hlt',
    'other.S': 'nop',
    data: 'x',
    Makefile: 'A=1',
    'link.ld': 'SECTIONS { .text : { *(.text) } }',
    stage2: '\x01',
    'disk.img': '\0'.repeat(1024),
  };

  it.each([...Object.keys(FILES), 'hard-link', ...(HAS_SYMBOLIC_LINKS ? ['soft-link'] : []), './sub/../a.s'])(
    'refuses to write %s',
    async (name) => {
      const folder = temporaryFolder(FILES);
      linkSync(join(folder, 'a.s'), join(folder, 'hard-link'));
      if (HAS_SYMBOLIC_LINKS) symlinkSync('b.inc', join(folder, 'soft-link'));
      const { status, stderr } = await bootscope(
        [command, 'a.s', '--stage2', 'stage2', '--disk', 'disk.img', '-o', name],
        folder,
      );
      expect([status, stderr]).toEqual([2, expect.stringContaining('would be overwritten')]);
      for (const [file, text] of Object.entries(FILES))
        expect(readFileSync(join(folder, file), 'latin1')).toBe(text);
    },
  );
});

describe('a wrong call', () => {
  it.each([
    [[], 'Usage: bootscope'],
    [['boot'], "unknown command 'boot'"],
    [['run'], 'nothing to boot'],
    [['run', 'absent.s'], 'there is no such file'],
    [['run', 'a.s', 'a.s'], 'too many arguments'],
    [['run', 'a.s', '--fast'], "unknown option '--fast'"],
    [['run', 'a.s', '--partition', 'xyz'], 'two hex digits'],
    [['run', 'a.s', '--partition', 'a5,bootable'], '"bootable" is not one of'],
    [['run', 'a.s', '--max-instructions', 'many'], 'whole number'],
    [['run', 'a.s', '--until', 'strat'], 'Did you mean start?'],
    [['run', 'a.s', '--until', '7c00'], 'Did you mean 0x7c00?'],
    [['run', 'a.s', '--dump', '0x900'], 'ADDRESS:LENGTH'],
    [['run', 'a.s', '--dump', '0:0x10000000'], 'past the end of memory'],
    [['build', 'a.s'], 'needs -o'],
    [['build', 'a.s', '-o', 'absent/a.bin'], 'no such file or folder'],
    [['disk', 'a.s'], '--output'],
  ])('%j ends with status 2', async (args, message) => {
    const { status, stdout, stderr } = await bootscope(args, temporaryFolder({ 'a.s': 'start: hlt' }));
    expect({ status, stdout, stderr }).toEqual({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  });
});
