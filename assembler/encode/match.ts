import { quote, SourceError, textOf } from '../diagnostics';
import { hex } from '../hex';
import type { Value } from '../symbols/values';
import type { Form } from './forms';
import {
  fitsSignedByte,
  type Instruction,
  type Mode,
  sizeInMode,
  SUFFIX_SIZES,
  toSigned16,
  toSigned32,
} from './instruction';
import type { Operand } from './operands';

type AnyOperand = Operand<Value>;

const SIZED_KINDS = new Set(['r', 'a', 'rm', '*rm']);
const FIXED_SIZES: Readonly<Record<string, number | undefined>> = { r8: 1, rm8: 1, r16: 2, rm16: 2, r32: 4 };
const CLASS_KINDS = { segment: 'sreg', control: 'cr', debug: 'dr', test: 'tr', float: 'sti' };
const DIRECT_JUMPS = new Set(['short', 'near', 'branch']);

/**
 * The size against which immediates are read, before a form is chosen; 0 if there is none. With 2,
 * 0xffff is -1 and fits a sign-extended byte.
 */
export function immediateContext({ mnemonic, operands, prefixes }: Instruction, mode: Mode): number {
  if (mnemonic.suffix) return mnemonic.suffix === 's' ? 0 : SUFFIX_SIZES[mnemonic.suffix];
  let registers = false;
  for (let index = operands.length - 1; index >= 0; index--) {
    const operand = operands[index];
    if (operand.kind !== 'register') continue;
    if (operand.register.size) return operand.register.size;
    registers = true;
  }
  return !registers && sizeInMode(mode.bits, prefixes.has('operand-size')) === 2 ? 2 : 0;
}

export function immediateValue({ addend }: Value, context: number): number {
  return context === 1 || context === 2 ? toSigned16(toSigned32(addend)) : toSigned32(addend);
}

function immediateFits(kind: string, value: Value, context: number): boolean {
  if (value.symbol) return kind === 'i' || kind === 'i8' || kind === 'i16';
  const number = immediateValue(value, context);
  switch (kind) {
    case 'i':
      return true;
    case 's8':
      return fitsSignedByte(number);
    case 'i8':
      return context === 1 || (number >= -128 && number <= 255);
    case 'i16':
      return context === 1 || context === 2 || (number >= -0x8000 && number <= 0xffff);
    default:
      return kind === String(number);
  }
}

/** `(%dx)` is a port, not an address. */
function isPort(operand: AnyOperand): boolean {
  return (
    operand.kind === 'memory' &&
    operand.base?.name === 'dx' &&
    !operand.index &&
    !operand.displacement &&
    !operand.segment
  );
}

function fits(kind: string, operand: AnyOperand, context: number): boolean {
  if (operand.indirect && kind[0] !== '*') return false;
  if (operand.kind === 'immediate') return immediateFits(kind, operand.value, context);
  if (operand.kind === 'register') {
    const { register } = operand;
    if (kind === 'dx' && register.name === 'edx') return true;
    if (kind === register.name) return register.name !== 'si' && register.name !== 'di';
    if (register.class !== 'general') return kind === CLASS_KINDS[register.class];
    return kind === 'a'
      ? register.number === 0
      : SIZED_KINDS.has(kind) || FIXED_SIZES[kind] === register.size;
  }
  if (isPort(operand)) return kind === 'dx';
  const bare = !operand.parenthesised;
  if (kind === 'moffs' || DIRECT_JUMPS.has(kind)) return bare;
  if (kind === 'si' || kind === 'di') return operand.base !== undefined && !operand.index;
  // Without this, `jmpl label` would jump through the memory at the label.
  return kind.includes('m') && !(kind === '*rm' && bare && !operand.indirect);
}

/** The size that the registers give the operation: 0 if there are none, -1 if they disagree. */
export function registerSize(form: Form, operands: AnyOperand[]): number {
  let size = 0;
  for (let index = 0; index < operands.length; index++) {
    const operand = operands[index];
    if (operand.kind !== 'register' || !SIZED_KINDS.has(form.operands[index])) continue;
    if (size !== 0 && size !== operand.register.size) return -1;
    size = operand.register.size;
  }
  return size;
}

function sizesAgree(form: Form, { mnemonic: { suffix }, operands }: Instruction): boolean {
  const size = registerSize(form, operands);
  if (size < 0 || !form.suffixes.includes(suffix)) return false;
  if (form.traits.has('extends')) return size > 1;
  if (form.traits.has('widened') && suffix === 'b') return false;
  if (suffix) return size === 0 || size === SUFFIX_SIZES[suffix];
  if (size !== 0) return form.suffixes.includes(' bw l'[size]);
  return true;
}

function operandsFit(form: Form, operands: AnyOperand[], context: number): boolean {
  if (form.operands.length !== operands.length) return false;
  for (let index = 0; index < operands.length; index++) {
    if (!fits(form.operands[index], operands[index], context)) return false;
  }
  return true;
}

function explainMismatch(instruction: Instruction, context: number): SourceError {
  const { mnemonic, operands, word, site } = instruction;
  const { name, suffix, forms } = mnemonic;
  if (!forms.some((form) => form.suffixes.includes(suffix))) {
    return new SourceError(`'${name}' does not take the suffix '${suffix}'`, word);
  }
  const counts = [...new Set(forms.map((form) => form.operands.length))].sort();
  if (!counts.includes(operands.length)) {
    const wanted =
      counts.join(' or ') === '0'
        ? 'no operands'
        : `${counts.join(' or ')} operand${counts.at(-1) === 1 ? '' : 's'}`;
    return new SourceError(`'${name}' takes ${wanted}, not ${operands.length}`, site);
  }
  const [first, last] = [operands[0], operands[operands.length - 1]];
  const shaped = forms.find((form) => operandsFit(form, operands, context) && form.suffixes.includes(suffix));
  const sized = operands.filter(
    (operand, index) => operand.kind === 'register' && SIZED_KINDS.has(shaped?.operands[index] ?? ''),
  );
  if (shaped && registerSize(shaped, operands) < 0) {
    return new SourceError(
      `${sized.map((operand) => textOf(operand.site)).join(' and ')} differ in size`,
      site,
    );
  }
  if (sized.length > 0) {
    return new SourceError(
      `${textOf(sized[0].site)} has the wrong size for ${quote(word.name)}`,
      sized[0].site,
    );
  }
  for (const [index, operand] of operands.entries()) {
    if (operand.kind !== 'immediate') continue;
    const small = operands.with(index, { ...operand, value: { symbol: undefined, addend: 0n } });
    if (
      !operand.value.symbol &&
      forms.some((form) => operandsFit(form, small, context) && sizesAgree(form, instruction))
    ) {
      return new SourceError(
        `${hex(operand.value.addend)} is too large for this operand of '${name}'`,
        operand.site,
      );
    }
  }
  let reason = '';
  if (operands.length === 2 && first.kind === 'memory' && last.kind === 'memory') {
    reason = ': both are in memory (a number needs $, and a register %)';
  } else if (operands.length === 2 && last.kind === 'immediate' && first.kind !== 'immediate') {
    reason = ': in AT&T syntax the source comes first';
  } else if (name === 'mov' && last.kind === 'register' && last.register.class === 'segment') {
    reason = ': a segment register is loaded from a 16-bit general register or from memory';
  }
  return new SourceError(`${quote(word.name)} has no form with these operands${reason}`, site);
}

function needs386({ mnemonic, operands }: Instruction): boolean {
  const registers = operands.flatMap((operand) =>
    operand.kind === 'memory'
      ? [operand.segment, operand.base, operand.index]
      : operand.kind === 'register'
        ? operand.register
        : [],
  );
  return (
    mnemonic.suffix === 'l' ||
    registers.some((register) => register?.size === 4 || /^[fg]s$/.test(register?.name ?? ''))
  );
}

/** The first form that fits the operands, the suffix and the processor. */
export function chooseForm(instruction: Instruction, mode: Mode, context: number): Form {
  let tooNew: number | undefined;
  for (const form of instruction.mnemonic.forms) {
    if (!operandsFit(form, instruction.operands, context) || !sizesAgree(form, instruction)) continue;
    const needed =
      mode.processor < 386 && needs386(instruction) ? Math.max(form.processor, 386) : form.processor;
    if (needed <= mode.processor) return form;
    tooNew ??= needed;
  }
  if (!tooNew) throw explainMismatch(instruction, context);
  throw new SourceError(
    `this instruction needs an i${tooNew}, but .arch names an older processor`,
    instruction.site,
  );
}
