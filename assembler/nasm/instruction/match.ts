import type { Form } from '../../encode/forms';
import { type Bits, fitsSignedByte, fitsSignedDword } from '../../encode/instruction';
import type { Mnemonic } from '../../encode/mnemonics';
import { existsInMode, registerFits, sizeOfOperands } from '../../encode/operands';
import { PROCESSORS } from '../../encode/processors';
import { OPERATION, type Slot } from '../../encode/slots';
import { isNumber } from '../sum';
import { isBareAddress } from './address';
import type { Instruction, InstructionContext, NasmImmediate, NasmMemory, NasmOperand } from './types';

export interface Match {
  form: Form;
  /** Of the operation, in bytes; 0 if it is the mode's and takes no prefix. */
  size: number;
}

/** Why nothing fits, as far as matching can tell. */
export interface Failure {
  form?: undefined;
  sizeMissing?: boolean;
  wrongMode?: boolean;
  processor?: number;
}

/** Whether `short`, `near` and `far` suit the slot. */
function distanceFits(
  { kind, target }: Slot,
  { written: { distance, size } }: NasmImmediate | NasmMemory,
): boolean {
  if (kind === 'many') return true;
  if (kind === '*far') return distance === 'far';
  if (target === 'branch') return size === 0 && (!distance || distance === 'short');
  return !distance || (distance === 'near' && (target === 'near' || kind === '*rm'));
}

/** Whether the operand is of the right kind, whatever its value and the operation's size. */
export function kindFits(slot: Slot, operand: NasmOperand): boolean {
  if (operand.written.selector !== (slot.immediate === 'selector')) return false;
  if (operand.kind === 'register') return registerFits(slot, operand.register);
  if (operand.kind === 'immediate')
    return (slot.immediate ?? slot.target) !== undefined && distanceFits(slot, operand);
  const { memorySize, kind } = slot;
  if (memorySize === undefined || !distanceFits(slot, operand)) return false;
  return (
    operand.size === 0 ||
    operand.size === memorySize ||
    memorySize === OPERATION ||
    kind === 'many' ||
    kind === '*far'
  );
}

export function kindsFit({ slots }: Form, operands: readonly NasmOperand[]): boolean {
  if (slots.length !== operands.length) return false;
  for (let index = 0; index < slots.length; index++)
    if (!kindFits(slots[index], operands[index])) return false;
  return true;
}

/** A short form is tried while the value is unknown, so that the passes start from the smallest program. */
function fitsShortForm(kind: string, { value, strict }: NasmImmediate, size: number): boolean {
  if (value.unknown) return !strict;
  if (!isNumber(value)) return false;
  if (kind === '1') return value.number === 1n;
  if (strict) return false;
  if (kind === 'u32') return value.number >= 0n && value.number <= 0xffffffffn;
  if (kind === 's32') return fitsSignedDword(value.number);
  return fitsSignedByte(BigInt.asIntN(size === 2 ? 16 : 32, value.number));
}

function immediateFits({ traits }: Form, { kind }: Slot, operand: NasmImmediate, size: number): boolean {
  const stated = operand.size;
  const agrees = stated === 0 || stated === size || (stated === 4 && size === 8 && traits.has('dword'));
  switch (kind) {
    case 's8':
      return stated === 1 || (agrees && fitsShortForm(kind, operand, size));
    case 'u32':
    case 's32':
      return agrees && fitsShortForm(kind, operand, size);
    case '1':
      return stated === 0 && fitsShortForm(kind, operand, size);
    case 'i8':
    case 'i16':
      return stated === 0 || (stated === (kind === 'i8' ? 1 : 2) && !traits.has('sizeless'));
    case 'short':
      return stated === 0;
    default:
      return agrees;
  }
}

/** The size from words that stand elsewhere than on the sized operand: `mov [bx], word 1`, `jmp dword 8:start`. */
function sizeFromWords(form: Form, operands: readonly NasmOperand[], bits: Bits): number {
  let size = 0;
  for (let index = 0; index < operands.length; index++) {
    const { kind } = form.slots[index];
    const operand = operands[index];
    if (operand.kind === 'register' || operand.size === 0) continue;
    if (kind === 's8' && operand.size === 1 && !form.sizedByOperand) continue;
    if (!['i', 's8', 'selector', 'near', '*far'].includes(kind)) continue;
    if (size !== 0) return -1;
    size = operand.size;
  }
  if (form.sizedByOperand) return size === 8 ? 0 : size;
  return size === 4 && bits === 64 && form.traits.has('dword') ? 8 : size;
}

/** The operation's size as the source states it: 0 if it does not, -1 if the form does not have it. */
function statedSize(form: Form, mnemonic: Mnemonic, operands: readonly NasmOperand[], bits: Bits): number {
  const size = sizeOfOperands(form, operands) || mnemonic.size || sizeFromWords(form, operands, bits);
  if (size <= 0) return size < 0 ? size : form.fixedSize;
  const has = form.sizes.length > 0 ? form.sizes.includes(size) : size > 1 && form.sizedByOperand;
  return has ? size : -1;
}

/** The size of a form for which none is stated: that of the mode, for a pushed number or a far pointer. */
function impliedSize({ slots, traits }: Form, operands: readonly NasmOperand[], bits: Bits): number {
  if (traits.has('dword') && (operands[0] as NasmImmediate).size === 0) return bits / 8;
  return bits === 64 && slots[0]?.kind === '*far' ? 8 : 0;
}

/** The size that the form would give to memory that states none; 0 if it gives none, -1 if it has several. */
function guessedSize(form: Form, operands: readonly NasmOperand[], size: number): number {
  const index = operands.findIndex((operand) => operand.kind === 'memory' && operand.size === 0);
  if (index < 0) return 0;
  const { memorySize, indirect } = form.slots[index];
  if (memorySize !== OPERATION) return memorySize!;
  if (size !== 0 || indirect) return 0;
  return form.sizes.length === 1 ? form.sizes[0] : -1;
}

function valuesFit(form: Form, { operands, addressSize }: Instruction, size: number): boolean {
  for (let index = 0; index < operands.length; index++) {
    const slot = form.slots[index];
    const operand = operands[index];
    const fits =
      operand.kind === 'immediate'
        ? immediateFits(form, slot, operand, size)
        : slot.kind !== 'moffs' || isBareAddress(operand as NasmMemory, addressSize);
    if (!fits) return false;
  }
  return true;
}

const isWordJump = ({ slots: [slot] }: Form, size: number): boolean =>
  size === 2 && (slot?.target === 'near' || slot?.kind === '*rm');

function processorFor({ processor, levelIsFinal }: Form, size: number): number {
  if (levelIsFinal || size < 4) return processor;
  return Math.max(processor, PROCESSORS[size === 4 ? 386 : 'x64'].level);
}

/**
 * The first form that fits. Memory of no stated size takes the size of its form, if only one size would fit.
 * `reaches` says whether a jump may be short.
 */
export function findMatch(
  mnemonic: Mnemonic,
  instruction: Instruction,
  { bits, cpu, optimization }: InstructionContext,
  reaches: () => boolean,
): Match | Failure {
  const { operands } = instruction;
  const failure: Failure = {};
  let guess: (Match & { memorySize: number }) | undefined;
  for (const form of mnemonic.forms) {
    if (!kindsFit(form, operands) || (optimization !== undefined && form.traits.has('optimized'))) continue;
    const stated = statedSize(form, mnemonic, operands, bits);
    if (stated < 0) continue;
    const memorySize = guessedSize(form, operands, stated);
    failure.sizeMissing ||= memorySize < 0 || (guess && memorySize !== 0 && memorySize !== guess.memorySize);
    const size = stated || (form.sizedByOperand ? memorySize : impliedSize(form, operands, bits));
    if (size < 0 || !valuesFit(form, instruction, size)) continue;
    if (form.slots[0]?.target === 'branch' && !reaches()) continue;
    if (!existsInMode(form, size, bits) || (bits === 64 && isWordJump(form, size))) failure.wrongMode = true;
    else if (processorFor(form, size) > cpu) failure.processor ??= processorFor(form, size);
    else if (memorySize === 0 || form.traits.has('usual')) return { form, size };
    else guess ??= { form, size, memorySize };
  }
  return guess && !failure.sizeMissing ? guess : failure;
}
