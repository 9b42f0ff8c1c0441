import type { Repair, Site } from '../diagnostics';

export type Bits = 16 | 32 | 64;

/** What `.code16`, `.code32`, `.code64` and `.arch` have chosen. */
export interface Mode {
  bits: Bits;
  /** `.code16gcc`: calls, returns and pushes have 32 bits. */
  wideStack: boolean;
  /** A level from `PROCESSORS`. */
  processor: number;
}

export type Warn = (message: string, site: Site, repairs?: readonly Repair[]) => void;

/** In bytes. */
export const SUFFIX_SIZES: Readonly<Record<string, number>> = { b: 1, w: 2, s: 2, l: 4, q: 8 };

/** The operand size that a prefix switches to, or else the mode's, in bytes. */
export const sizeInMode = (bits: Bits, prefixed: boolean): 2 | 4 => ((bits === 16) !== prefixed ? 2 : 4);

export function addressSizeInMode(bits: Bits, prefixed: boolean): 2 | 4 | 8 {
  if (bits === 64) return prefixed ? 4 : 8;
  return sizeInMode(bits, prefixed);
}

/** Numbers up to 0xffffffff wrap to negative ones, as they do in the processor. */
export function toSigned32(value: bigint): number {
  return Number(
    value >= -0x80000000n && value <= 0xffffffffn ? BigInt.asIntN(32, value) : BigInt.asUintN(32, value),
  );
}

export const fitsSignedByte = (value: number | bigint): boolean => value >= -128 && value <= 127;

export const fitsSignedDword = (value: bigint): boolean => value >= -0x80000000n && value <= 0x7fffffffn;
