import { type Address, type DisplacementNeed, encodeAddress, invalidAddress } from '../../encode/addressing';
import { addressSizeInMode, fitsSignedByte, fitsSignedDword, type Mode } from '../../encode/instruction';
import { ADDRESS_SIZE } from '../../encode/prefixes';
import { hex } from '../../hex';
import type { Value } from '../../symbols/values';
import { numberValue } from './immediates';
import type { GasMemory, Instruction } from './types';

/** The address size in bytes. Registers of the other size, in the first address, bring their prefix with them. */
export function chooseAddressSize(
  operands: GasMemory[],
  { prefixes, intel }: Instruction,
  { bits }: Mode,
): number {
  for (const [number, operand] of operands.entries()) {
    const { base, index, site } = operand;
    if (
      number === 0 &&
      (base ?? index)?.size === addressSizeInMode(bits, true) &&
      !prefixes.has('address-size')
    )
      prefixes.add('address-size', ADDRESS_SIZE, site);
    const size = addressSizeInMode(bits, prefixes.has('address-size'));
    const wrong = [base, index].find((register) => register && register.size !== size);
    if (wrong)
      throw invalidAddress(
        operand,
        `${intel ? '' : '%'}${wrong.name} cannot be part of a ${size * 8}-bit address`,
      );
  }
  return addressSizeInMode(bits, prefixes.has('address-size'));
}

/** How much of an address matters: `lea` into a smaller register drops the upper half. */
export function significantSize(addressSize: number, { mnemonic, operands }: Instruction): number {
  const narrowed =
    addressSize === 8 &&
    mnemonic.name === 'lea' &&
    operands.some((operand) => operand.kind === 'register' && operand.register.size < 8);
  return narrowed ? 4 : addressSize;
}

/** A displacement that is known now, as the processor will see it. */
export const displacementValue = (
  value: Value,
  addressSize: number,
  instruction: Instruction,
  { bits }: Mode,
): bigint => numberValue(value, { size: significantSize(addressSize, instruction), long: bits === 64 });

/** Refuses one that is too large. */
export function displacementNeed(
  operand: GasMemory,
  addressSize: number,
  instruction: Instruction,
  mode: Mode,
): DisplacementNeed {
  const { displacement } = operand;
  if (!displacement) return 'none';
  if (displacement.symbol) return 'full';
  const value = displacementValue(displacement, addressSize, instruction, mode);
  if (significantSize(addressSize, instruction) === 8 && !fitsSignedDword(value))
    throw invalidAddress(operand, `${hex(value)} does not fit in the 32 signed bits of a displacement`);
  if (value === 0n) return 'none';
  return fitsSignedByte(value) ? 'byte' : 'full';
}

export function chooseAddress(
  operand: GasMemory,
  addressSize: number,
  instruction: Instruction,
  mode: Mode,
): Address {
  const need = displacementNeed(operand, addressSize, instruction, mode);
  return encodeAddress(operand, addressSize, need, mode.bits, instruction.intel ? '' : '%');
}
