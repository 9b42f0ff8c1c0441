import { quote, SourceError, textOf } from '../diagnostics';
import type { Bits } from './instruction';
import type { MemoryOperand } from './operands';
import type { Register } from './registers';

type Memory = MemoryOperand<unknown>;

export interface Address {
  /** The ModRM byte without its register field. */
  modrm: number;
  sib: number | undefined;
  /** The X and B bits of a REX prefix. */
  rex: number;
  displacementSize: number;
  /** The displacement counts from the end of the instruction. */
  relative: boolean;
}

/** The least that the displacement needs: nothing, a signed byte, or the full size. */
export type DisplacementNeed = 'none' | 'byte' | 'full';

export const [ES, SS, DS] = [0, 2, 3];
export const [SP, BP] = [4, 5];

/** In the order of the ModRM byte's r/m field. */
const PAIRS_16 = ['bx,si', 'bx,di', 'bp,si', 'bp,di', 'si,', 'di,', 'bp,', 'bx,'];

export function invalidAddress({ site }: Pick<Memory, 'site'>, reason: string): SourceError {
  return new SourceError(`${quote(textOf(site))} is not a valid address: ${reason}`, site);
}

/** The number of the segment register that is used without a prefix. */
export const defaultSegment = ({ base }: Memory): number =>
  base?.class === 'general' && (base.number === SP || base.number === BP) ? SS : DS;

/** There is no form of BP without a displacement: that encoding means a bare address. */
function withDisplacement(field: number, isBp: boolean, need: DisplacementNeed, fullSize: number): Address {
  const address = { modrm: field, sib: undefined, rex: 0, displacementSize: 0, relative: false };
  if (need === 'none' && !isBp) return address;
  address.modrm |= need === 'full' ? 0x80 : 0x40;
  address.displacementSize = need === 'full' ? fullSize : 1;
  return address;
}

const withoutBase = (modrm: number, sib: number | undefined, displacementSize: number): Address => ({
  modrm,
  sib,
  rex: 0,
  displacementSize,
  relative: false,
});

export const RIP_RELATIVE: Address = { ...withoutBase(BP, undefined, 4), relative: true };

function address16(operand: Memory, need: DisplacementNeed, sigil: string): Address {
  const { base, index, scale } = operand;
  if (!base && !index) return withoutBase(6, undefined, 2);
  const field = PAIRS_16.indexOf(`${base?.name ?? ''},${index?.name ?? ''}`);
  if (field >= 0 && (!index || scale === 1)) return withDisplacement(field, field === 6, need, 2);
  const choices = '%bx or %bp, %si or %di'.replaceAll('%', sigil);
  const order = sigil ? ' in that order' : '';
  throw invalidAddress(
    operand,
    `with 16-bit registers it takes ${choices}, or one of each${order}, unscaled`,
  );
}

const lowBits = ({ number }: Register): number => number & 7;

function wideAddress(operand: Memory, need: DisplacementNeed, bits: Bits, sigil: string): Address {
  const { base, index, scale } = operand;
  if (index && (index.number === SP || index.class !== 'general'))
    throw invalidAddress(operand, `${sigil}${index.name} cannot be the index`);
  if (base?.class === 'instruction-pointer') {
    if (index) throw invalidAddress(operand, `${sigil}${base.name} takes no index`);
    return RIP_RELATIVE;
  }
  // In 64-bit code the short form of a bare address is relative to RIP, and an absolute one needs a SIB byte.
  if (!base && !index && bits !== 64) return withoutBase(BP, undefined, 4);
  const scaledIndex = index ? (Math.log2(scale) << 6) | (lowBits(index) << 3) : SP << 3;
  let address = withoutBase(SP, scaledIndex | BP, 4);
  if (base) {
    const hasSib = index !== undefined || lowBits(base) === SP;
    address = withDisplacement(hasSib ? SP : lowBits(base), lowBits(base) === BP, need, 4);
    if (hasSib) address.sib = scaledIndex | lowBits(base);
  }
  address.rex = (((index?.number ?? 0) >> 3) << 1) | ((base?.number ?? 0) >> 3);
  return address;
}

/** `sigil` is what the syntax writes before a register, for messages. */
export function encodeAddress(
  operand: Memory,
  addressSize: number,
  need: DisplacementNeed,
  bits: Bits,
  sigil: string,
): Address {
  return addressSize === 2 ? address16(operand, need, sigil) : wideAddress(operand, need, bits, sigil);
}
