import { littleEndian } from '../symbols/values';
import type { Bits } from './instruction';

/** By length: `nop`, `xchg %ax,%ax`, and `lea` of SI into itself. GNU as picks these for generic x86. */
const NOPS = {
  16: [[], [0x90], [0x66, 0x90], [0x8d, 0x74, 0], [0x8d, 0xb4, 0, 0]],
  32: [
    [],
    [0x90],
    [0x66, 0x90],
    [0x8d, 0x76, 0],
    [0x8d, 0x74, 0x26, 0],
    [0x8d, 0x74, 0x26, 0, 0x90],
    [0x8d, 0xb6, 0, 0, 0, 0],
    [0x8d, 0xb4, 0x26, 0, 0, 0, 0],
  ],
  // In a 64-bit object file: `nop` with an operand in memory.
  64: [
    [],
    [0x90],
    [0x66, 0x90],
    [0x0f, 0x1f, 0],
    [0x0f, 0x1f, 0x40, 0],
    [0x0f, 0x1f, 0x44, 0, 0],
    [0x66, 0x0f, 0x1f, 0x44, 0, 0],
    [0x0f, 0x1f, 0x80, 0, 0, 0, 0],
    ...[[], [0x66], [0x66, 0x2e], [0x66, 0x66, 0x2e]].map((prefixes) => [
      ...prefixes,
      0x0f,
      0x1f,
      0x84,
      0,
      0,
      0,
      0,
      0,
    ]),
  ],
};

/** A longer run of the longest no-op gets a jump over it. */
const MOST_IN_A_ROW = { 16: 2, 32: 2, 64: 7 };

export const longestNop = (bits: Bits): number => NOPS[bits].length - 1;

function jumpOver(size: number, bits: Bits): number[] {
  if (size - 2 <= 127) return [0xeb, size - 2];
  const opcode = bits === 16 ? [0x66, 0xe9] : [0xe9];
  return [...opcode, ...littleEndian(BigInt(size - opcode.length - 4), 4)];
}

/** `size` bytes that do nothing when they are run. */
export function nopPadding(size: number, bits: Bits, longest: number): Uint8Array {
  const bytes = new Uint8Array(size);
  const jump = Math.floor(size / longestNop(bits)) > MOST_IN_A_ROW[bits] ? jumpOver(size, bits) : [];
  bytes.set(jump);
  for (let offset = jump.length; offset < size; offset += longest) {
    bytes.set(NOPS[bits][Math.min(longest, size - offset)], offset);
  }
  return bytes;
}
