import type { Site } from '../diagnostics';
import type { Form } from './forms';
import type { Bits } from './instruction';
import type { Register } from './registers';
import { OPERATION, type Slot } from './slots';

export interface RegisterOperand {
  kind: 'register';
  register: Register;
  site: Site;
}

/** `V` is what the syntax makes of an expression. */
export interface ImmediateOperand<V> {
  kind: 'immediate';
  value: V;
  /** The size that is written before it, in bytes; else 0. */
  size: number;
  site: Site;
}

export interface MemoryOperand<V> {
  kind: 'memory';
  displacement: V | undefined;
  base: Register | undefined;
  index: Register | undefined;
  scale: number;
  /** The size that is written before it, in bytes; else 0. */
  size: number;
  site: Site;
}

export type Operand<V> = RegisterOperand | ImmediateOperand<V> | MemoryOperand<V>;

export function registerFits({ registers, registerSize, registerNumber }: Slot, register: Register): boolean {
  return (
    registers === register.class &&
    (registerSize <= 0 || registerSize === register.size) &&
    (registerNumber === undefined || registerNumber === register.number)
  );
}

/** The size that an operand gives the whole operation; else 0. */
export function sizeGivenBy(slot: Slot, operand: Operand<unknown>): number {
  if (operand.kind === 'register') return slot.registerSize === OPERATION ? operand.register.size : 0;
  return operand.kind === 'memory' && slot.memorySize === OPERATION ? operand.size : 0;
}

/** The size that the operands give the operation: 0 if they give none, -1 if they disagree. */
export function sizeOfOperands({ slots }: Form, operands: readonly Operand<unknown>[]): number {
  let size = 0;
  for (let index = 0; index < operands.length; index++) {
    const given = sizeGivenBy(slots[index], operands[index]);
    if (given === 0) continue;
    if (size !== 0 && size !== given) return -1;
    size = given;
  }
  return size;
}

/** Whether a mode has the form in this size; 0 stands for a size that is not stated. */
export function existsInMode({ traits }: Form, size: number, bits: Bits): boolean {
  if (bits !== 64) return !traits.has('long') && (size !== 8 || traits.has('unsized'));
  return (
    !traits.has('legacy') && !(size === 4 && traits.has('d64')) && !(size === 2 && traits.has('counted'))
  );
}
