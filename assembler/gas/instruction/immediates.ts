import { fitsSignedByte, fitsSignedDword, type Mode, sizeInMode } from '../../encode/instruction';
import type { Slot } from '../../encode/slots';
import type { Value } from '../../symbols/values';
import type { Instruction } from './types';

/** How numbers are read, before a form is chosen. */
export interface Reading {
  /** The size that the operation seems to have; 0 if nothing tells. With 2, 0xffff is -1 and fits a signed byte. */
  size: number;
  /** In 64-bit code a number keeps its upper half. */
  long: boolean;
}

function seemingSize({ mnemonic, operands, prefixes, intel }: Instruction, mode: Mode): number {
  if (mnemonic.suffix) return mnemonic.suffix === 's' ? 0 : mnemonic.size;
  if (mode.bits === 64 && mnemonic.name === 'push' && !prefixes.has('operand-size')) return 8;
  let registers = false;
  for (let count = 0; count < operands.length; count++) {
    const operand = operands[intel ? count : operands.length - 1 - count];
    if (operand.kind !== 'register') {
      if (operand.size && !registers) return operand.size;
    } else if (operand.register.size) return operand.register.size;
    else registers = true;
  }
  return !registers && sizeInMode(mode.bits, prefixes.has('operand-size')) === 2 ? 2 : 0;
}

export const readingOf = (instruction: Instruction, mode: Mode): Reading => ({
  size: seemingSize(instruction, mode),
  long: mode.bits === 64,
});

/** A number that is known now, as the processor will see it. */
export function numberValue({ addend }: Value, { size, long }: Reading): bigint {
  if (addend >= -0x8000n && addend < 0x8000n) return addend;
  let value = addend;
  if (!long && !fitsSignedDword(value))
    value = value >> 32n === 0n ? BigInt.asIntN(32, value) : BigInt.asUintN(32, value);
  if (size === 0 || size > 4) return value;
  if (size < 4 && value >> 16n === 0n) return BigInt.asIntN(16, value);
  return value >> 32n === 0n ? BigInt.asIntN(32, value) : value;
}

export function immediateFits({ immediate }: Slot, value: Value, reading: Reading): boolean {
  if (!immediate) return false;
  if (value.symbol) return immediate[0] === 'i' || immediate === 'selector';
  const number = numberValue(value, reading);
  const { size } = reading;
  switch (immediate) {
    case 'i':
      return (
        !reading.long ||
        (size > 0 && size < 8) ||
        fitsSignedDword(number) ||
        (size === 0 && number >> 32n === 0n)
      );
    case 'i64':
      return true;
    case 's8':
      return fitsSignedByte(number);
    case 'i8':
      return size === 1 || (number >= -128n && number <= 255n);
    case 'i16':
    case 'selector':
      return size === 1 || size === 2 || (number >= -0x8000n && number <= 0xffffn);
    default:
      return immediate === String(number);
  }
}
