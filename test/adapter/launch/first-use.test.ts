import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { isText } from '../../../adapter/disk/text-files';
import { bootscope, runReport } from '../../support/cli';
import { debugBoot1 } from '../../support/debug-run';
import { launchFile, launchSource, temporaryFolder } from '../../support/launch';

describe("FreeBSD's sources on their own", () => {
  const source = (marks, data) =>
    `${marks.map((name) => `.set ${name},1\n`).join('')}start: .word start\n${data}\n`;
  const BOOT0 = source(['ORIGIN', 'PRT_OFF', 'NHRDRV'], '.byte FLAGS\n.word TICKS');

  it.each([
    ['boot0.S', BOOT0, [0x00, 0x06, 0x8f, 0xb6, 0x00]],
    ['mbr.s', source(['EXEC', 'PT_OFF', 'NHRDRV'], '.byte FLAGS'), [0x00, 0x06, 0x80]],
    ['pmbr.s', source(['EXEC', 'GPT_ADDR', 'NHRDRV'], ''), [0x00, 0x06]],
  ])("%s gets its Makefile's defines and origin, and is the MBR", (name, text, bytes) => {
    const { images, layout, notes } = launchSource(text, {}, name);
    expect([[...images[0].bytes], layout]).toEqual([bytes, 'mbr']);
    expect(notes[0]).toMatch(/FreeBSD's Makefile.*the origin 0x600/);
  });

  it('gives only what the user has not', () => {
    const given = launchSource(BOOT0, { defines: { FLAGS: 1, TICKS: 2 } }, 'boot0.S');
    expect([...given.images[0].bytes]).toEqual([0x00, 0x06, 1, 2, 0]);
    const placed = launchSource(BOOT0, { origin: 0x800 }, 'boot0.S');
    expect([...placed.images[0].bytes]).toEqual([0x00, 0x08, 0x8f, 0xb6, 0]);
  });

  it("leaves someone else's mbr.s at 0x7c00", () => {
    const { images, layout } = launchSource(source(['EXEC'], ''), {}, 'mbr.s');
    expect([[...images[0].bytes], layout]).toEqual([[0x00, 0x7c], 'raw']);
  });
});

it.each([
  ['07 a5 *a5 83', 3],
  ['*07 a5 a5 83', 2],
  ['*07 83 00 a5', 4],
  ['00 83 *07', 2],
])('with the table %s, the bundled MBR boots entry %i', async (table, entry) => {
  const partitions = table
    .split(' ')
    .map((word) => ({ type: `0x${word.slice(-2)}`, active: word[0] === '*' }));
  const run = await debugBoot1({ partitions });
  expect(run.value('%si')).toBe(0x600 + 0x1be + 16 * (entry - 1));
});

describe('text is told from machine code', () => {
  const utf32 = (text) =>
    Buffer.from(Uint32Array.from(`\ufeff${text}`, (each) => each.codePointAt(0)).buffer);

  it.each([
    ['UTF-8', Buffer.from('启动扇区\n'.repeat(100))],
    ['UTF-8 with no line end or space', Buffer.from('загрузка')],
    ['UTF-8 with a mark', Buffer.from('\ufeffhlt')],
    ['UTF-16 with a mark', Buffer.from('\ufeff启动\r\n', 'utf16le')],
    ['UTF-16 without one', Buffer.from('notes for later\r\n', 'utf16le')],
    ['big-endian UTF-16', Buffer.from('notes for later\r\n', 'utf16le').swap16()],
    ['UTF-32', utf32('notes\n')],
    ['Latin-1', Buffer.from('Grüße aus dem Startsektor\n', 'latin1')],
    ['GBK, ending as under DOS', Buffer.from(`${'c6f4b6afc9c8c7f8'.repeat(4)}0d0a1a`, 'hex')],
    ['old Mac line ends', Buffer.from('one\rtwo\r')],
  ])('in %s', (_, bytes) => {
    const folder = temporaryFolder({ 'notes.bin': bytes });
    expect(() => launchFile(join(folder, 'notes.bin'))).toThrow(/is text, not a raw image/);
  });

  it.each([
    ['jmp .', 'ebfe'],
    ['cli; hlt', 'faf4'],
    ['a line feed to port 0xe9', 'b00ae6e9faf4'],
    ['a sector of nop', '90'.repeat(512)],
    ['a signed sector of letters', `${'41200a'.repeat(170)}55aa`],
  ])('and %s is code', (_, digits) => {
    expect(isText(Buffer.from(digits, 'hex'))).toBe(false);
  });
});

it.each([
  ['.include <site.mk>\nCFLAGS+= -I${LIBDIR}\nCFLAGS+= -DMODE=3\n'],
  ['CFLAGS = -D$(UNSET) -U$(UNSET) -DMODE=3\n'],
  ['boot.o: boot.S\n\tgcc -c -DMODE=3 -I$(UNSET) boot.S -o boot.o\n'],
])('a flag whose value is empty takes nothing after it: %j', (makefile) => {
  const folder = temporaryFolder({ Makefile: makefile, 'boot.S': '.code16\nmov $MODE,%al\n' });
  expect([...launchFile(join(folder, 'boot.S')).images[0].bytes]).toEqual([0xb0, 0x03]);
});

describe('an image whose size could be either kind', () => {
  // Reads cylinder 10 of drive 0 over a byte that is not zero, and keeps the status and that byte.
  const READER = `.code16; movb $1,0x8000; mov $0x0201,%ax; mov $0x0a01,%cx; xor %dx,%dx; mov $0x8000,%bx
    int $0x13; mov %ah,0x8001; cli; hlt; .org 510; .word 0xaa55`;

  async function imageOf(size) {
    const folder = temporaryFolder({ 'boot.s': READER });
    await bootscope(['build', 'boot.s', '-o', 'disk.img'], folder);
    const path = join(folder, 'disk.img');
    writeFileSync(path, Buffer.concat([readFileSync(path)], size));
    return path;
  }

  it('reads as zeros past its end when it is a short floppy', async () => {
    const { memory } = await runReport([await imageOf(0x11000), '--layout', 'floppy', '--dump', '0x8000:2']);
    expect(memory).toEqual({ '0x8000': '0000' });
  });

  it.each([
    [1474560, /size of a 1\.44 MB floppy, so it is booted as one.*--layout raw/],
    [0x11000, /booted as a hard disk.*--layout floppy/],
  ])('says what %i bytes decided, and how to choose the other', async (size, note) => {
    const path = await imageOf(size);
    expect((await runReport([path])).stderr).toMatch(note);
    expect((await runReport([path, '--layout', 'raw'])).stderr).toBe('');
  });
});
