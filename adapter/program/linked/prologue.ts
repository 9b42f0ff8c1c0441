// What the first and last instructions of a compiled function do to the stack.
import { ByteReader, unlessDamaged } from '../elf/byte-reader';

/** DWARF's numbers for the two registers, by the size of an address. */
export const stackRegisters = (addressSize: number): { stackPointer: number; framePointer: number } =>
  addressSize === 8 ? { stackPointer: 7, framePointer: 6 } : { stackPointer: 4, framePointer: 5 };

const OPCODE = { push: 0x50, pop: 0x58, popFramePointer: 0x5d, operandSize: 0x66 };
const RETURNS = [0xc3, 0xc2, 0xcf];
/** With the byte that names their operands. */
const TWO_BYTES = { setFramePointer: 0xe589, subtractByte: 0xec83, subtractWord: 0xec81, align: 0xe483 };

export interface Prologue {
  /** How far the stack pointer has moved by its end. Undefined if that is decided at run time. */
  frameSize?: number;
  /** The function starts by saving the frame pointer and pointing it at the saved one. */
  hasFramePointer: boolean;
}

/** Passes over the prefix that gives an instruction its width in 16-bit code and in 64-bit code. */
function nextOpcode(reader: ByteReader, addressSize: number): number {
  const byte = reader.u8();
  return byte === OPCODE.operandSize || (addressSize === 8 && byte >> 4 === 4) ? reader.u8() : byte;
}

export function readPrologue(code: Uint8Array, addressSize: number): Prologue {
  const reader = new ByteReader(code);
  const prologue: Prologue = { frameSize: 0, hasFramePointer: false };
  let moved = 0;
  unlessDamaged(() => {
    for (; ; prologue.frameSize = moved) {
      const opcode = nextOpcode(reader, addressSize);
      if ((opcode & ~7) === OPCODE.push) {
        moved += addressSize;
        continue;
      }
      const both = opcode | (reader.u8() << 8);
      if (both === TWO_BYTES.setFramePointer) prologue.hasFramePointer = moved === addressSize;
      else if (both === TWO_BYTES.subtractByte) moved += (reader.u8() << 24) >> 24;
      else if (both === TWO_BYTES.subtractWord) moved += reader.u32();
      else if (both === TWO_BYTES.align) return void (prologue.frameSize = undefined);
      else return;
    }
  }, undefined);
  return prologue;
}

/** Which of the two registers no longer point into the frame, when `code` is all that the function has still to run. */
export function releasedBy(
  code: Uint8Array,
  addressSize: number,
): { stackPointer: boolean; framePointer: boolean } {
  const reader = new ByteReader(code);
  const opcodes: number[] = [];
  unlessDamaged(() => {
    do opcodes.push(nextOpcode(reader, addressSize));
    while ((opcodes[opcodes.length - 1] & ~7) === OPCODE.pop);
  }, undefined);
  const isLeaving = RETURNS.includes(opcodes[opcodes.length - 1]);
  return { stackPointer: isLeaving, framePointer: isLeaving && !opcodes.includes(OPCODE.popFramePointer) };
}
