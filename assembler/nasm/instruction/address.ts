import { type Site, SourceError } from '../../diagnostics';
import {
  type Address,
  type DisplacementNeed,
  encodeAddress,
  invalidAddress,
  RIP_RELATIVE,
  SP,
} from '../../encode/addressing';
import { addressSizeInMode, type Bits, fitsSignedByte } from '../../encode/instruction';
import type { Register } from '../../encode/registers';
import type { Hint, Sum } from '../sum';
import type { InstructionContext, NasmMemory, NasmOperand, ParsedInstruction } from './types';

interface Term {
  register: Register;
  factor: bigint;
}

type Arrangement = Pick<NasmMemory, 'base' | 'index' | 'scale'>;

const NO_REGISTERS: Arrangement = { base: undefined, index: undefined, scale: 1 };

/** `[ebx*5]` is `[ebx+ebx*4]`, and `[ebx*2]` is `[ebx+ebx]`, which needs no displacement. */
function arrangeOne({ register, factor }: Term, hint: Hint | undefined, nosplit: boolean): Arrangement {
  const scale = Number(factor);
  if (scale === 1) {
    const staysIndex =
      hint?.kind === 'index'
        ? register.number !== SP
        : nosplit &&
          hint?.kind === 'scaled' &&
          hint.register === register.name &&
          (register.number & 7) !== SP;
    return staysIndex && register.size > 2
      ? { base: undefined, index: register, scale }
      : { base: register, index: undefined, scale };
  }
  const splits = scale === 2 ? !nosplit || hint?.kind === 'summed' : [3, 5, 9].includes(scale);
  return splits
    ? { base: register, index: register, scale: scale - 1 }
    : { base: undefined, index: register, scale };
}

/** Of two unscaled registers the first is the base, unless it was multiplied. After a sum NASM goes by the alphabet. */
function arrangeTwo(terms: Term[], hint: Hint | undefined, site: Site): Arrangement {
  let [base, index] = terms.toSorted((a, b) => (a.register.name < b.register.name ? -1 : 1));
  if (base.factor !== 1n) [base, index] = [index, base];
  if (base.factor !== 1n) throw invalidAddress({ site }, 'only one of its registers can be multiplied');
  if (index.factor === 1n && base.register.size > 2) {
    const swaps =
      hint?.kind !== 'summed' && hint?.register === (hint?.kind === 'base' ? index : base).register.name;
    if (swaps) [base, index] = [index, base];
    if (index.register.number === SP) [base, index] = [index, base];
  }
  return { base: base.register, index: index.register, scale: Number(index.factor) };
}

/** Makes a base and a scaled index of the registers that an expression adds up. */
export function arrangeRegisters(
  terms: Term[],
  hint: Hint | undefined,
  nosplit: boolean,
  site: Site,
): Arrangement {
  if (terms.length === 0) return NO_REGISTERS;
  const wrong = terms.find(({ register }) => register.class !== 'general' || register.size === 1)?.register;
  if (wrong) {
    const advice = wrong.class === 'segment' ? `; a segment is written [${wrong.name}:...]` : '';
    throw invalidAddress({ site }, `${wrong.name} cannot be part of one${advice}`);
  }
  if (terms.length > 2) throw invalidAddress({ site }, 'it has more than two registers');
  if (terms.some(({ factor }) => factor < 0n))
    throw invalidAddress({ site }, 'a register cannot be subtracted');
  if (terms.some(({ register }) => register.size !== terms[0].register.size))
    throw invalidAddress({ site }, 'its registers differ in size');
  const arrangement =
    terms.length === 1 ? arrangeOne(terms[0], hint, nosplit) : arrangeTwo(terms, hint, site);
  if (![1, 2, 4, 8].includes(arrangement.scale))
    throw invalidAddress(
      { site },
      'a register can be multiplied by 1, 2, 4 or 8, and if it is alone by 3, 5 or 9',
    );
  return arrangement;
}

/** The address size that an operand insists on; else 0. */
function sizeAskedBy({ base, index, words }: NasmMemory, bits: Bits): number {
  const register = base ?? index;
  if (register) return register.size;
  const { displacementSize } = words;
  return (bits === 64 ? displacementSize === 2 : displacementSize > 1) ? displacementSize : 0;
}

/** In bytes. The mode's, unless a prefix, a register or the size of a bare address asks for the other one. */
export function chooseAddressSize(
  { prefixes, site }: ParsedInstruction,
  operands: NasmOperand[],
  bits: Bits,
): number {
  const prefix = prefixes['address-size'];
  const [usual, other] = [addressSizeInMode(bits, false), addressSizeInMode(bits, true)];
  let size = prefix ? (prefix.bits ?? other * 8) / 8 : 0;
  for (const operand of operands) {
    const asked = operand.kind === 'memory' ? sizeAskedBy(operand, bits) : 0;
    if (size && asked && asked !== size)
      throw invalidAddress(operand, `this instruction has ${size * 8}-bit addresses`);
    size ||= asked;
  }
  if (size === 0 || size === usual || size === other) return size || usual;
  throw new SourceError(`${bits}-bit code has no ${size * 8}-bit addresses`, site);
}

/** Whether the address can stand after the opcode, with no ModRM byte. */
export function isBareAddress({ base, index, relative, words }: NasmMemory, addressSize: number): boolean {
  return !base && !index && !relative && (words.displacementSize || Math.min(addressSize, 4)) === addressSize;
}

export const addsAddress = ({ bases }: Sum): boolean => bases.some(({ factor }) => factor === 1n);

function displacementNeed(operand: NasmMemory, addressSize: number): DisplacementNeed {
  const { displacement, words } = operand;
  const fullSize = Math.min(addressSize, 4);
  if (words.displacementSize === 1) return 'byte';
  if (words.displacementSize > 0 && words.displacementSize !== fullSize)
    throw invalidAddress(operand, `with these registers the displacement has 8 or ${fullSize * 8} bits`);
  if (words.displacementSize > 0 || displacement.unknown || addsAddress(displacement)) return 'full';
  const value = BigInt.asIntN(fullSize * 8, displacement.number);
  if (value === 0n) return 'none';
  return fitsSignedByte(value) ? 'byte' : 'full';
}

function bareAddress(operand: NasmMemory, addressSize: number, context: InstructionContext): Address {
  const { displacement, words, site } = operand;
  if (words.displacementSize > 0 && words.displacementSize !== Math.min(addressSize, 4))
    context.warn(
      'ea-dispsize',
      'an address without registers has one size, so the size in it is ignored',
      site,
    );
  if (operand.relative && displacement.bases.length === 1 && addsAddress(displacement)) return RIP_RELATIVE;
  if (operand.relative && !displacement.unknown)
    context.warn(
      'ea-absolute',
      'a plain number cannot be relative to RIP, so this address is absolute',
      site,
    );
  return encodeAddress(operand, addressSize, 'full', context.bits, '');
}

export function chooseAddress(
  operand: NasmMemory,
  addressSize: number,
  context: InstructionContext,
): Address {
  const { base, index, words, site } = operand;
  if (!base && !index) return bareAddress(operand, addressSize, context);
  if (words.rel) context.warn('other', 'an address with registers cannot be relative to RIP', site);
  return encodeAddress(operand, addressSize, displacementNeed(operand, addressSize), context.bits, '');
}
