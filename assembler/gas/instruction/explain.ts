import { quote, SourceError, textOf } from '../../diagnostics';
import { describeWanted, differInSize, notInMode, sizedOperands, wrongCount } from '../../encode/mismatch';
import { hasForm } from '../../encode/mnemonics';
import { sizeOfOperands } from '../../encode/operands';
import { processorTitle } from '../../encode/processors';
import { hex } from '../../hex';
import { constant } from '../../symbols/values';
import type { Reading } from './immediates';
import { type Failure, operandFits, operandsFit, sizesAgree } from './match';
import { findSlip, forgottenNoprefix } from './slips';
import type { GasMode, Instruction } from './types';

function wrongSize(
  { mnemonic, operands, word, site }: Instruction,
  reading: Reading,
): SourceError | undefined {
  const shaped = mnemonic.forms.find(
    (form) => operandsFit(form, operands, reading) && form.suffixes.includes(mnemonic.suffix),
  );
  const sized = shaped ? sizedOperands(shaped, operands) : [];
  if (shaped && sizeOfOperands(shaped, operands) < 0) return differInSize(sized, site);
  if (sized.length === 0) return undefined;
  return new SourceError(
    `${textOf(sized[0].site)} has the wrong size for ${quote(word.name)}`,
    sized[0].site,
  );
}

function tooLarge(instruction: Instruction, reading: Reading): SourceError | undefined {
  const { mnemonic, operands } = instruction;
  for (const [index, operand] of operands.entries()) {
    if (operand.kind !== 'immediate' || operand.value.symbol) continue;
    const small = operands.with(index, { ...operand, value: constant(0n) });
    if (mnemonic.forms.some((form) => operandsFit(form, small, reading) && sizesAgree(form, instruction)))
      return new SourceError(
        `${hex(operand.value.addend)} is too large for this operand of '${mnemonic.name}'`,
        operand.site,
      );
  }
  return undefined;
}

function commonReason({ mnemonic, operands, intel }: Instruction): string | undefined {
  if (operands.length !== 2) return undefined;
  const [source, destination] = intel ? operands.toReversed() : operands;
  if (source.kind === 'memory' && destination.kind === 'memory')
    return `both are in memory (${intel ? 'the address of a label needs offset' : 'a number needs $, and a register %'})`;
  if (destination.kind === 'immediate' && source.kind !== 'immediate' && mnemonic.name !== 'out')
    return intel ? 'in Intel syntax the destination comes first' : 'in AT&T syntax the source comes first';
  if (mnemonic.name === 'mov' && destination.kind === 'register' && destination.register.class === 'segment')
    return 'a segment register is loaded from a 16-bit general register or from memory';
  return undefined;
}

export function explainFailure(
  failure: Failure,
  instruction: Instruction,
  mode: GasMode,
  reading: Reading,
): SourceError {
  const { mnemonic, operands, word, site, intel } = instruction;
  const { name, forms } = mnemonic;
  if (failure.processor)
    return new SourceError(
      `this instruction needs ${processorTitle(failure.processor)}, but .arch names an older processor`,
      site,
    );
  if (failure.wrongMode) return notInMode(quote(textOf(site)), mode.bits, '.code64', site);
  if (!hasForm(mnemonic))
    return new SourceError(`'${name}' does not take the suffix '${word.name.slice(-1)}'`, word);
  const specific =
    (intel ? forgottenNoprefix(instruction) : undefined) ??
    wrongCount(name, forms, operands.length, site) ??
    wrongSize(instruction, reading) ??
    tooLarge(instruction, reading) ??
    findSlip(instruction, mode);
  if (specific) return specific;
  const reason =
    commonReason(instruction) ??
    describeWanted(forms, operands, (slot, operand) => operandFits(slot, operand, reading), intel ? '' : '%');
  return new SourceError(
    `${quote(word.name)} has no form with these operands${reason ? `: ${reason}` : ''}`,
    site,
  );
}
