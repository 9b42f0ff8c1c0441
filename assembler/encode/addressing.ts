import { quote, SourceError, textOf } from '../diagnostics';
import type { Value } from '../symbols/values';
import {
  fitsSignedByte,
  type Instruction,
  type Mode,
  sizeInMode,
  toSigned16,
  toSigned32,
} from './instruction';
import type { MemoryOperand } from './operands';

export type Memory = MemoryOperand<Value>;

export interface Address {
  /** The ModRM byte without its register field, and the SIB byte if there is one. */
  bytes: number[];
  displacementSize: 0 | 1 | 2 | 4;
  /** The number of the segment register that is used without a prefix. */
  defaultSegment: number;
}

export const [ES, SS, DS] = [0, 2, 3];
const [SP, BP] = [4, 5];

/** In the order of the ModRM byte's r/m field. */
const PAIRS_16 = ['bx,si', 'bx,di', 'bp,si', 'bp,di', 'si,', 'di,', 'bp,', 'bx,'];

function invalid(operand: Memory, reason: string): SourceError {
  return new SourceError(`${quote(textOf(operand.site))} is not a valid address: ${reason}`, operand.site);
}

/** The address size in bytes. Registers of the other size, in the first address, bring their prefix with them. */
export function chooseAddressSize(operands: Memory[], { prefixes }: Instruction, mode: Mode): 2 | 4 {
  for (const [number, operand] of operands.entries()) {
    const { base, index, site } = operand;
    if (
      number === 0 &&
      (base ?? index)?.size === sizeInMode(mode.bits, true) &&
      !prefixes.has('address-size')
    ) {
      prefixes.add('address-size', 0x67, site);
    }
    const size = sizeInMode(mode.bits, prefixes.has('address-size'));
    const wrong = [base, index].find((register) => register && register.size !== size);
    if (wrong) throw invalid(operand, `%${wrong.name} cannot be part of a ${size * 8}-bit address`);
  }
  return sizeInMode(mode.bits, prefixes.has('address-size'));
}

/** A displacement that is known now, as the processor will see it. */
export function displacementValue({ addend }: Value, addressSize: number): number {
  return addressSize === 2 ? toSigned16(toSigned32(addend)) : toSigned32(addend);
}

/** There is no form of BP without a displacement: that encoding means a bare address. */
function shortestDisplacement(
  { displacement }: Memory,
  addressSize: 2 | 4,
  required: boolean,
): 0 | 1 | 2 | 4 {
  if (displacement?.symbol) return addressSize;
  const value = displacement ? displacementValue(displacement, addressSize) : 0;
  if (value === 0 && !required) return 0;
  return fitsSignedByte(value) ? 1 : addressSize;
}

const modField = (displacementSize: number): number => Math.min(displacementSize, 2) << 6;

function address16(operand: Memory): Address {
  const { base, index, scale } = operand;
  if (!base && !index) return { bytes: [6], displacementSize: 2, defaultSegment: DS };
  const field = PAIRS_16.indexOf(`${base?.name ?? ''},${index?.name ?? ''}`);
  if (field < 0 || (index && scale !== 1)) {
    throw invalid(
      operand,
      'with 16-bit registers it takes %bx or %bp, %si or %di, or one of each in that order, unscaled',
    );
  }
  const displacementSize = shortestDisplacement(operand, 2, field === 6);
  return {
    bytes: [modField(displacementSize) | field],
    displacementSize,
    defaultSegment: base?.number === BP ? SS : DS,
  };
}

function address32(operand: Memory): Address {
  const { base, index, scale } = operand;
  if (index?.number === SP) throw invalid(operand, '%esp cannot be the index');
  const scaledIndex = index ? (Math.log2(scale) << 6) | (index.number << 3) : SP << 3;
  if (!base) return { bytes: index ? [SP, scaledIndex | BP] : [BP], displacementSize: 4, defaultSegment: DS };
  const displacementSize = shortestDisplacement(operand, 4, base.number === BP);
  const mod = modField(displacementSize);
  return {
    bytes: index || base.number === SP ? [mod | SP, scaledIndex | base.number] : [mod | base.number],
    displacementSize,
    defaultSegment: base.number === SP || base.number === BP ? SS : DS,
  };
}

export const encodeAddress = (operand: Memory, addressSize: 2 | 4): Address =>
  addressSize === 2 ? address16(operand) : address32(operand);
