import { quote, type Repair, SourceError, textOf } from '../../diagnostics';
import type { Form } from '../../encode/forms';
import { addressSizeInMode, type Mode, sizeInMode, type Warn } from '../../encode/instruction';
import { alternatives } from '../../encode/mismatch';
import { existsInMode } from '../../encode/operands';
import { ADDRESS_SIZE, OPERAND_SIZE } from '../../encode/prefixes';
import { OPERATION } from '../../encode/slots';
import { INTEL_SIZES } from '../parse/intel-words';
import { readingOf } from './immediates';
import { operandsFit, sizesAgree, statedSize } from './match';
import { forgottenNoprefix } from './slips';
import type { Instruction } from './types';

/** The sizes that memory could have in the forms that fit. */
function possibleSizes(instruction: Instruction, mode: Mode): number[] {
  const { mnemonic, operands } = instruction;
  const reading = readingOf(instruction, mode);
  const index = operands.findIndex((operand) => operand.kind === 'memory');
  const sizes = mnemonic.forms
    .filter(
      (form) =>
        operandsFit(form, operands, reading) &&
        sizesAgree(form, instruction) &&
        existsInMode(form, 0, mode.bits),
    )
    .flatMap((form) => {
      const memorySize = form.slots[index]?.memorySize ?? OPERATION;
      if (memorySize !== OPERATION) return [memorySize];
      return (
        statedSize(form, instruction) || form.sizes.filter((size) => existsInMode(form, size, mode.bits))
      );
    });
  return [...new Set(sizes)].sort((a, b) => a - b);
}

/** Intel syntax never guesses. */
function refuseIfAmbiguous(instruction: Instruction, mode: Mode): void {
  const sizes = possibleSizes(instruction, mode);
  if (sizes.length < 2) return;
  const slip = forgottenNoprefix(instruction);
  if (slip) throw slip;
  const { operands, word } = instruction;
  const site = operands.find((operand) => operand.kind === 'memory')?.site;
  if (!site) throw new SourceError(`${quote(word.name)} needs a size: add b, w or d to its name`, word);
  const words = sizes.map((size) => `${[...INTEL_SIZES].find(([, bytes]) => bytes === size)![0]} ptr`);
  const repairs = words.map((words): Repair => ({ site, text: `${words} ${textOf(site)}` }));
  const message = `the size of this operation is not stated; write ${alternatives(words)} before ${textOf(site)}`;
  throw new SourceError(message, site, undefined, repairs);
}

/** Where several forms differ only in the size of their memory, the first is taken. */
function checkFixedMemory(form: Form, instruction: Instruction, mode: Mode, warn: Warn): void {
  const { operands, mnemonic, word, intel } = instruction;
  if (mnemonic.suffix || !operands.some((operand) => operand.kind === 'memory' && operand.size === 0)) return;
  if (intel) return refuseIfAmbiguous(instruction, mode);
  if (form.traits.has('extends') && statedSize(form, instruction) > 2 && form.suffixes === 'b')
    warn(`${quote(word.name)} does not say how much to read; taking a byte`, word);
  else if (form.suffixes === 's')
    warn(`${quote(word.name)} has no size suffix; taking '${mnemonic.name}s'`, word);
}

/** The size of an operation that states none. */
function defaultSize(form: Form, instruction: Instruction, mode: Mode, warn: Warn): number {
  const { prefixes, word, mnemonic, intel } = instruction;
  const { traits, suffixes } = form;
  const prefixed = prefixes.has('operand-size');
  const wide = prefixes.hasRexW;
  const size = mode.bits === 64 && traits.has('d64') && !prefixed ? 8 : sizeInMode(mode.bits, prefixed);
  if (!suffixes || prefixed || wide || traits.has('stack') || traits.has('plain')) return size;
  if (intel) refuseIfAmbiguous(instruction, mode);
  const taken = `${mnemonic.name}${size === 2 ? 'w' : 'l'}`;
  const repairs = [...suffixes]
    .filter((_, index) => existsInMode(form, form.sizes[index], mode.bits))
    .map((suffix): Repair => ({ site: word, text: word.name + suffix }));
  warn(`${quote(word.name)} has no size suffix and no register operand; taking '${taken}'`, word, repairs);
  return size;
}

/** Settles the operand size, in bytes, and adds the prefix that it needs. */
export function chooseOperandSize(form: Form, instruction: Instruction, mode: Mode, warn: Warn): number {
  const { prefixes, word } = instruction;
  const { traits, sizes } = form;
  if (sizes.length === 1) checkFixedMemory(form, instruction, mode, warn);
  let size = statedSize(form, instruction);
  if (size === 0 && sizes.length === 1) size = sizes[0];
  if (size === 0 && traits.has('stack') && mode.wideStack) size = 4;
  if (size === 0) return defaultSize(form, instruction, mode, warn);
  if (traits.has('counted')) {
    if (size === addressSizeInMode(mode.bits, true)) prefixes.add('address-size', ADDRESS_SIZE, word);
  } else if (size === sizeInMode(mode.bits, true) && !traits.has('unsized')) {
    prefixes.add('operand-size', OPERAND_SIZE, word);
  }
  return size;
}
