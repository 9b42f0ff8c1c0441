import type { Site } from '../diagnostics';
import type { Fixup, Jump } from '../layout/sections';
import type { Word } from '../parse/cursor';
import type { Value } from '../symbols/values';
import type { Mnemonic } from './forms';
import type { Operand } from './operands';
import type { PrefixSet } from './prefixes';

/** What `.code16`, `.code32` and `.arch` have chosen. */
export interface Mode {
  bits: 16 | 32;
  /** `.code16gcc`: calls, returns and pushes have 32 bits. */
  wideStack: boolean;
  /** 86, 186, ... 686. */
  processor: number;
}

/** An instruction as a parser hands it to the encoder. */
export interface Instruction {
  word: Word;
  mnemonic: Mnemonic;
  prefixes: PrefixSet;
  /** The destination is last. */
  operands: Operand<Value>[];
  /** From the mnemonic to the last operand. */
  site: Site;
}

export interface Encoding {
  bytes: number[];
  fixups: Fixup[];
  /** A jump that follows the bytes; layout chooses its size. */
  jump: Jump | undefined;
}

export type Warn = (message: string, site: Site) => void;

/** In bytes. */
export const SUFFIX_SIZES: Readonly<Record<string, number>> = { b: 1, w: 2, s: 2, l: 4, q: 8 };

/** The size that a prefix switches to, or else the mode's, in bytes. */
export const sizeInMode = (bits: 16 | 32, prefixed: boolean): 2 | 4 => ((bits === 16) !== prefixed ? 2 : 4);

/** Numbers up to 0xffffffff wrap to negative ones, as they do in the processor. */
export function toSigned32(value: bigint): number {
  return Number(
    value >= -0x80000000n && value <= 0xffffffffn ? BigInt.asIntN(32, value) : BigInt.asUintN(32, value),
  );
}

export const toSigned16 = (value: number): number =>
  value >= 0x8000 && value <= 0xffff ? value - 0x10000 : value;

export const fitsSignedByte = (value: number): boolean => value >= -128 && value <= 127;
