import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { encodePartitionEntry, findPartitionTable } from '../../../adapter/disk/partition-table';
import { runReport } from '../../support/cli';
import { EXAMPLE_BOOT1, launchFile, launchSource, temporaryFolder } from '../../support/launch';

const SECTOR = '.code16\nstart: cli\nhlt\n.org 510\n.word 0xaa55\n';
const hexAt = (launch, lba, offset, length) =>
  Buffer.from(launch.disk.readSector(lba)).toString('hex', offset, offset + length);

function failureOf(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('the launch did not fail');
}

describe('the default layout', () => {
  it.each([
    ['boot1.s', {}, 'slice'],
    ['boot1.s', { origin: 0x600 }, 'slice'],
    ['boot0.s', { origin: 0x600 }, 'mbr'],
    ['boot10.s', {}, 'raw'],
  ])('for %s with %j is %s', (name, attributes, layout) => {
    expect(launchSource(SECTOR, attributes, name).layout).toBe(layout);
  });
});

describe('the raw and floppy layouts', () => {
  it('pad the program to 8 MiB and to 1.44 MB', () => {
    const [raw, floppy] = ['raw', 'floppy'].map((layout) => launchSource(SECTOR, { layout }));
    expect([raw.medium, raw.disk.sectorCount * 512]).toEqual(['hard-disk', 8 * 2 ** 20]);
    expect([floppy.medium, floppy.disk.sectorCount * 512]).toEqual(['floppy', 1_474_560]);
    expect([hexAt(raw, 0, 0, 2), hexAt(raw, 16383, 0, 2), raw.disk.readSector(16384)]).toEqual([
      'faf4',
      '0000',
      undefined,
    ]);
  });

  it('put stage 2 after the first sector, linked where it would be loaded', () => {
    const folder = temporaryFolder({ 'a.s': 'hlt', 'b.s': 'here: .word here' });
    const launch = launchFile(join(folder, 'a.s'), { stage2: 'b.s', origin: 0 });
    expect(hexAt(launch, 1, 0, 2)).toBe('007e');
    expect(launch.images[1]).toMatchObject({
      role: 'stage2',
      placements: [{ diskOffset: 512, imageOffset: 0, length: 2 }],
    });
  });

  it('say that they have no use for partitions', () => {
    expect(launchSource(SECTOR, { partitions: [{ type: 7 }] }).notes.join()).toContain(
      '"partitions" was ignored',
    );
  });
});

describe('the slice layout', () => {
  it('starts every FreeBSD slice with the program and the stand-in', () => {
    const launch = launchFile(EXAMPLE_BOOT1);
    const entries = findPartitionTable(launch.disk.readSector(0));
    expect(entries.map(({ type, active, start }) => [type, active, start])).toEqual([
      [0x07, false, 2048],
      [0xa5, false, 5120],
      [0xa5, true, 8192],
      [0x83, false, 11264],
    ]);
    expect(entries).toMatchObject(launch.partitions);
    expect(launch.programSectors).toEqual([5120, 8192]);
    for (const lba of launch.programSectors) {
      expect(launch.disk.readSector(lba)).toEqual(launch.images[0].bytes);
      expect([hexAt(launch, lba + 1, 0, 4), hexAt(launch, lba + 2, 0, 5)]).toEqual([
        '57455682',
        'eb0e425458',
      ]);
    }
  });

  it('uses the first partition in use if there is no slice, and passes DL and DS:SI', async () => {
    const folder = temporaryFolder({ 'a.s': SECTOR });
    const flags = ['--layout', 'slice', '--partition', '00', '--partition', '83', '--partition', '07,active'];
    const { registers, memory } = await runReport(
      ['a.s', ...flags, '--until', 'start', '--dump', '0x7d2:1'],
      folder,
    );
    expect([registers.edx & 0xff, registers.ds, registers.esi, memory['0x7d2']]).toEqual([
      0x80,
      0,
      0x7ce,
      '83',
    ]);
  });

  it('places the other partitions around those with a start', () => {
    const partitions = [{ type: 7 }, { type: 0xa5, start: 63, sectors: 5000 }, { type: 0x83 }];
    const starts = launchFile(EXAMPLE_BOOT1, { partitions }).partitions.map(({ start }) => start);
    expect(starts).toEqual([5063, 63, 8135]);
  });

  it('boots a slice a terabyte in', async () => {
    const { screen } = await runReport([EXAMPLE_BOOT1, '--partition', 'a5,start=0x80000000']);
    expect(screen).toContain('Booted from slice 1.');
  });

  it.each([
    [[{ type: 0 }], 'needs a partition whose type is not 0'],
    [[{ type: 0xa5, start: 0 }], 'would replace the MBR'],
    [[{ type: 0xa5, sectors: 2 }], /stage2.s is \d+ bytes too large for the 2 sectors of partition 1/],
  ])('refuses %j', (partitions, message) => {
    expect(() => launchFile(EXAMPLE_BOOT1, { partitions })).toThrow(message);
  });
});

describe('the mbr layout', () => {
  const CHS_MBR = `.code16
start: mov $0x7c00,%si; mov $start,%di; mov $512,%cx; rep movsb; ljmp $0,$1f
1: mov $start+0x1be-16,%si
2: add $16,%si; cmpb $0x80,(%si); jne 2b
mov 1(%si),%dh; mov 2(%si),%cx; mov $0x7c00,%bx; mov $0x201,%ax; int $0x13; ljmp $0,$0x7c00`;

  it.each([
    [[], 3],
    [['--partition', '07', '--partition', '0b,active,start=600000'], 2],
    [['--partition', '07,active,start=63,sectors=100'], 1],
    [['--partition', '07,active,start=3000000'], 1],
  ])('has CHS fields that lead to the partition: %j', async (flags, number) => {
    const { screen } = await runReport(
      ['mbr.s', '--origin', '0x600', ...flags],
      temporaryFolder({ 'mbr.s': CHS_MBR }),
    );
    expect(screen[0]).toBe(`Booted partition ${number}`);
  });

  it('encodes an entry as fdisk does', () => {
    const entry = encodePartitionEntry(
      { type: 0x83, active: true, start: 63, sectors: 41_929_587 },
      41_943_040,
    );
    expect(Buffer.from(entry).toString('hex')).toBe('8001010083feffff3f00000073cb7f02');
  });
});

describe('the boot signature', () => {
  it('is added on the disk, with a note, when the program leaves it out', () => {
    const launch = launchSource('hlt');
    expect([hexAt(launch, 0, 510, 2), launch.images[0].bytes.length]).toEqual(['55aa', 1]);
    expect(launch.notes).toEqual(['test.s is 1 byte with no boot signature; 55 aa was added on the disk.']);
  });

  it('is not mended when it is there but wrong', () => {
    const launch = launchSource('hlt\n.org 510\n.word 0x55aa');
    expect(hexAt(launch, 0, 510, 2)).toBe('aa55');
    expect(launch.notes.join()).toContain('has aa 55 at offset 510');
  });
});

describe('a program that does not fit', () => {
  const nops = (count) => `.rept ${count}\nnop\n.endr\n`;

  it.each([
    [`${nops(517)}.word 0xaa55`, {}, 7, 'its sector'],
    [nops(511), {}, 1, 'before the boot signature'],
    [nops(512), {}, 2, 'before the boot signature'],
    [`${nops(500)}.ascii "twenty bytes of text"`, {}, 10, 'before the boot signature'],
    [nops(450), { layout: 'mbr' }, 4, 'before the partition table'],
    [`${nops(440)}.ascii "ten bytes!"`, { layout: 'mbr' }, 4, 'before the partition table'],
    [`${SECTOR}.fill 1474560,1,1`, { layout: 'floppy' }, 512, 'a 1.44 MB floppy'],
    [`${SECTOR}.long 1`, { stage2: EXAMPLE_BOOT1 }, 4, 'the one sector before boot1.S'],
  ])('is told by how many bytes: case %#', (source, attributes, bytes, room) => {
    const error = failureOf(() => launchSource(source, attributes));
    expect(error).toMatchObject({
      programAtFault: true,
      diagnostics: [{ cause: { kind: 'overflow', bytes } }],
    });
    expect(error.message).toMatch(
      new RegExp(`test.s:\\d+:\\d+: error: test.s is ${bytes} bytes? too large .*${room}`),
    );
  });
});
