import { biosTrapInstruction } from '../cpu';
import { GLYPH_SIZE, glyphRows } from '../devices/font';
import { buildMpTable } from './mp-table';

export const ROM_SEGMENT = 0xf000;
export const ROM_BASE = ROM_SEGMENT << 4;
const ROM_SIZE = 0x10000;

export const isInRom = (physical: number): boolean => physical >= ROM_BASE && physical < ROM_BASE + ROM_SIZE;

/** A stub's trap carries its vector's number. The vectors left to users have no stub, which frees these. */
export const Trap = {
  reset: 0x60,
  boot: 0x61,
  stopped: 0x62,
  endTick: 0x63,
  offerKey: 0x64,
  endKey: 0x65,
} as const;
const isUserVector = (vector: number): boolean => (vector >= 0x60 && vector <= 0x66) || vector === 0x79;

/** Offsets in the ROM's segment. */
export const Rom = {
  mpTable: 0xb000,
  stubs: 0xc000,
  boot: 0xd000,
  stopped: 0xd010,
  userTick: 0xd020,
  keyFilter: 0xd030,
  post: 0xe05b,
  configuration: 0xe700,
  floppyParameters: 0xefc7,
  reset: 0xfff0,
} as const;

/** Where the IBM PC/AT has these handlers. Old programs jump straight to them. */
const FIXED_ENTRIES = new Map([
  [0x08, 0xfea5],
  [0x09, 0xe987],
  [0x10, 0xf065],
  [0x11, 0xf84d],
  [0x12, 0xf841],
  [0x13, 0xe3fe],
  [0x14, 0xe739],
  [0x15, 0xf859],
  [0x16, 0xe82e],
  [0x19, 0xe6f2],
  [0x1a, 0xfe6e],
]);

const [IRET, STI, NOP, INT, JMP_SHORT] = [0xcf, 0xfb, 0x90, 0xcd, 0xeb];
/** `pushal; push %ds; push %es`, and the reverse. */
const SAVE_REGISTERS = [0x66, 0x60, 0x1e, 0x06];
const RESTORE_REGISTERS = [0x07, 0x1f, 0x66, 0x61];
const STC = 0xf9;
const STUB_SIZE = 8;
export const TRAP_SIZE = 3;

/** `1: trap; iret; sti; nop; jmp 1b`. A service that must wait skips the `iret`, which lets interrupts in. */
const stub = (vector: number): number[] => [...biosTrapInstruction(vector), IRET, STI, NOP, JMP_SHORT, 0xf8];

/** The rest of IRQ 1 when int 15h is hooked: function 4Fh may change the scan code, or swallow it. */
const keyFilter = (): number[] => [
  ...SAVE_REGISTERS,
  ...biosTrapInstruction(Trap.offerKey),
  ...[STC, INT, 0x15],
  ...biosTrapInstruction(Trap.endKey),
  ...RESTORE_REGISTERS,
  IRET,
];

const stubOffset = (vector: number): number => FIXED_ENTRIES.get(vector) ?? Rom.stubs + vector * STUB_SIZE;

/** Length; an AT of revision 1; a second 8259, a clock and an extended data area; int 16h/09h. */
const CONFIGURATION = [8, 0, 0xfc, 0, 1, 0x64, 0x40, 0, 0, 0];
/** The diskette parameter table for 1.44 MB. */
const FLOPPY_PARAMETERS = [0xaf, 0x02, 0x25, 0x02, 18, 0x1b, 0xff, 0x6c, 0xf6, 0x0f, 0x08];
const DATE_AND_MODEL = [...[...'01/01/00'].map((digit) => digit.charCodeAt(0)), 0, 0xfc];

/** Fonts by their height, each with room for 256 characters. */
const FONTS = { 8: 0x8000, 14: 0x9000, 16: 0xa000 };

/** The font that int 10h/1130h numbers so. Numbers 0 and 4 are the upper half of the small one. */
export function romFontOffset(number: number): number {
  if (number === 0 || number === 4) return FONTS[8] + 128 * 8;
  return number === 1 || number === 3 ? FONTS[8] : number >= 6 ? FONTS[16] : FONTS[14];
}

function addFonts(rom: Uint8Array): void {
  for (let code = 0x21; code < 0x7f; code++) {
    const rows = glyphRows(code);
    for (const height of [8, 14, 16] as const) {
      rom.set(rows, FONTS[height] + code * height + (height - GLYPH_SIZE) / 2);
    }
  }
}

export function buildRom(): Uint8Array {
  const rom = new Uint8Array(ROM_SIZE);
  for (let vector = 0; vector < 256; vector++) {
    if (!isUserVector(vector)) rom.set(stub(vector), stubOffset(vector));
  }
  rom.set(biosTrapInstruction(Trap.boot), Rom.boot);
  rom.set(biosTrapInstruction(Trap.stopped), Rom.stopped);
  rom.set([INT, 0x1c, ...biosTrapInstruction(Trap.endTick), IRET], Rom.userTick);
  rom.set(keyFilter(), Rom.keyFilter);
  addFonts(rom);
  rom.set(buildMpTable(ROM_BASE + Rom.mpTable), Rom.mpTable);
  rom.set(biosTrapInstruction(Trap.reset), Rom.post);
  rom.set(CONFIGURATION, Rom.configuration);
  rom.set(FLOPPY_PARAMETERS, Rom.floppyParameters);
  rom.set(biosTrapInstruction(Trap.reset), Rom.reset);
  rom.set(DATE_AND_MODEL, Rom.reset + 5);
  return rom;
}

export function buildVectorTable(): Uint8Array {
  const table = new DataView(new ArrayBuffer(256 * 4));
  const point = (vector: number, offset: number) =>
    table.setUint32(vector * 4, (ROM_SEGMENT << 16) | offset, true);
  for (let vector = 0; vector < 256; vector++) if (!isUserVector(vector)) point(vector, stubOffset(vector));
  point(0x1e, Rom.floppyParameters);
  point(0x43, FONTS[8]);
  return new Uint8Array(table.buffer);
}
