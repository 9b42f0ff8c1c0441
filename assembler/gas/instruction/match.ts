import type { Form } from '../../encode/forms';
import { fitsSignedDword } from '../../encode/instruction';
import { existsInMode, registerFits, sizeOfOperands } from '../../encode/operands';
import { PROCESSORS } from '../../encode/processors';
import { OPERATION, type Slot } from '../../encode/slots';
import { immediateFits, type Reading } from './immediates';
import type { GasMemory, GasMode, GasOperand, Instruction } from './types';

/** `(%dx)` is a port, not an address. */
const isPort = ({ base, index, displacement, segment }: GasMemory): boolean =>
  base?.name === 'dx' && !index && !displacement && !segment;

function memoryFits({ kind, target, memorySize }: Slot, operand: GasMemory): boolean {
  if (isPort(operand)) return kind === 'dx';
  const bare = !operand.parenthesised;
  if (target || kind === 'moffs') return bare;
  if (kind === 'si' || kind === 'di') return operand.base !== undefined && !operand.index;
  if (memorySize === undefined) return false;
  // Without this, `jmpl label` would jump through the memory at the label.
  if (kind === '*rm' && bare && !operand.indirect) return false;
  return operand.size === 0 || memorySize === OPERATION || memorySize === operand.size;
}

export function operandFits(slot: Slot, operand: GasOperand, reading: Reading): boolean {
  if (operand.indirect && !slot.indirect) return false;
  if (operand.kind === 'immediate') return immediateFits(slot, operand.value, reading);
  if (operand.kind === 'memory') return memoryFits(slot, operand);
  return registerFits(slot, operand.register) || (slot.kind === 'dx' && operand.register.name === 'edx');
}

export function operandsFit({ slots }: Form, operands: GasOperand[], reading: Reading): boolean {
  if (slots.length !== operands.length) return false;
  for (let index = 0; index < operands.length; index++) {
    if (!operandFits(slots[index], operands[index], reading)) return false;
  }
  return true;
}

export function sizesAgree(form: Form, { mnemonic, operands }: Instruction): boolean {
  const { suffix } = mnemonic;
  const size = sizeOfOperands(form, operands);
  if (size < 0 || !form.suffixes.includes(suffix)) return false;
  // Only `movsxd` takes a 32-bit source to a 16-bit register.
  if (form.traits.has('extends')) return size > (form.suffixes === 'l' ? 2 : 1);
  if (
    form.traits.has('widened') &&
    (suffix === 'b' || operands.some((operand) => operand.kind === 'memory' && operand.size === 1))
  )
    return false;
  if (suffix) return size === 0 || size === mnemonic.size;
  return size === 0 || form.sizes.includes(size) || (form.suffixes === '' && size > 1);
}

/** The size that the source states, by a name, a suffix or an operand; 0 if it states none. */
export function statedSize(form: Form, { mnemonic, operands }: Instruction): number {
  if (form.fixedSize) return form.fixedSize;
  return mnemonic.size && !form.traits.has('extends') ? mnemonic.size : sizeOfOperands(form, operands);
}

/** In 64-bit code the form with a bare address has 8 bytes of it, and is kept for addresses that need them. */
function takesBareAddress({ slots }: Form, { mnemonic, operands, prefixes }: Instruction): boolean {
  const operand = operands[slots.findIndex(({ kind }) => kind === 'moffs')] as GasMemory | undefined;
  if (!operand || mnemonic.name === 'movabs' || prefixes.has('address-size')) return true;
  const { symbol, addend } = operand.displacement!;
  return !symbol && !fitsSignedDword(addend);
}

function needs386({ mnemonic, operands }: Instruction, { traits }: Form): boolean {
  const registers = operands.flatMap((operand) => {
    if (operand.kind === 'memory') return [operand.segment, operand.base, operand.index];
    return operand.kind === 'register' ? operand.register : [];
  });
  return (
    (mnemonic.suffix === 'l' && !traits.has('unsized')) ||
    registers.some((register) => register?.size === 4 || /^[fg]s$/.test(register?.name ?? ''))
  );
}

function processorFor(form: Form, instruction: Instruction, mode: GasMode): number {
  if (form.processor > 686 || form.traits.has('mmx'))
    return mode.strictArch ? Math.max(form.processor, PROCESSORS.p3.level) : 0;
  return mode.processor < 386 && needs386(instruction, form) ? Math.max(form.processor, 386) : form.processor;
}

/** Why nothing fits, as far as matching can tell. */
export interface Failure {
  slots?: undefined;
  wrongMode?: boolean;
  processor?: number;
}

/** The first form that fits the operands, the suffix, the mode and the processor. */
export function findForm(instruction: Instruction, mode: GasMode, reading: Reading): Form | Failure {
  let failure: Failure | undefined;
  for (const form of instruction.mnemonic.forms) {
    if (!operandsFit(form, instruction.operands, reading) || !sizesAgree(form, instruction)) continue;
    if (mode.bits === 64 && !takesBareAddress(form, instruction)) continue;
    const needed = processorFor(form, instruction, mode);
    if (!existsInMode(form, statedSize(form, instruction), mode.bits)) (failure ??= {}).wrongMode = true;
    else if (needed > mode.processor) (failure ??= {}).processor ??= needed;
    else return form;
  }
  return failure ?? {};
}
