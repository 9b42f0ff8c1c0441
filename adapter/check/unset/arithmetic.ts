// Which bits of a result are unset, given the same of its operands. Where exactness would take more than
// this, the rules lean towards "set": a false warning is worse than a missed one.
import { FLAG, sizeMask } from '../../x86/instruction-facts';

export interface PartlySet {
  value: number;
  /** The bits of `value` that mean nothing. */
  unset: number;
}

const knownOnes = ({ value, unset }: PartlySet): number => value & ~unset;
const knownZeros = ({ value, unset }: PartlySet): number => ~value & ~unset;

/** A carry takes the doubt upwards, never down. */
export const withCarries = (unset: number): number => unset | -unset;

export function unsetAfterAnd(a: PartlySet, b: PartlySet): number {
  return (a.unset | b.unset) & ~knownZeros(a) & ~knownZeros(b);
}

export function unsetAfterOr(a: PartlySet, b: PartlySet): number {
  return (a.unset | b.unset) & ~knownOnes(a) & ~knownOnes(b);
}

export function isKnownZero({ value, unset }: PartlySet): boolean {
  return value === 0 && unset === 0;
}

export function surelyDiffer(a: PartlySet, b: PartlySet): boolean {
  return ((a.value ^ b.value) & ~(a.unset | b.unset)) !== 0;
}

/** Whether one is the larger, unsigned, whatever the unset bits hold. */
export function surelyOrdered(a: PartlySet, b: PartlySet): boolean {
  const [least, most] = [(x: PartlySet) => knownOnes(x) >>> 0, (x: PartlySet) => (x.value | x.unset) >>> 0];
  return most(a) < least(b) || least(a) >= most(b);
}

/** The flags that a logical result leaves in doubt. One known 1 settles ZF. */
export function flagsOfResult(result: PartlySet, size: number): number {
  const unset = result.unset & sizeMask(size);
  if (unset === 0) return 0;
  const zero = knownOnes(result) & sizeMask(size) ? 0 : FLAG.zf;
  return zero | ((unset >>> (size * 8 - 1)) & 1 ? FLAG.sf : 0) | (unset & 0xff ? FLAG.pf : 0);
}

export function signExtended(unset: number, size: number): number {
  return (unset << (32 - size * 8)) >> (32 - size * 8);
}

export interface Shifted {
  bits: number;
  carry: number;
}

/** Moves the bits of a mask as the instruction moves those of a value. `feed` is what `shld` and `shrd` take in. */
export function shiftMask(
  mnemonic: string,
  start: Shifted,
  feed: number,
  count: number,
  size: number,
): Shifted {
  const top = size * 8 - 1;
  const isLeft = ['shl', 'sal', 'shld', 'rol', 'rcl'].includes(mnemonic);
  let { bits, carry } = start;
  for (let round = 0; round < count; round++) {
    const out = (isLeft ? bits >>> top : bits) & 1;
    let incoming = 0;
    if (mnemonic === 'rol' || mnemonic === 'ror') incoming = out;
    else if (mnemonic === 'rcl' || mnemonic === 'rcr') incoming = carry;
    else if (mnemonic === 'sar') incoming = (bits >>> top) & 1;
    else if (mnemonic === 'shld' || mnemonic === 'shrd')
      incoming = (feed >>> (isLeft ? top - round : round)) & 1;
    bits = (isLeft ? (bits << 1) | incoming : (bits >>> 1) | (incoming << top)) & sizeMask(size);
    carry = out;
  }
  return { bits, carry };
}
