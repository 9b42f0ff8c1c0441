import { quote, type Site, SourceError, textOf } from '../diagnostics';
import type { Form } from './forms';
import type { Bits } from './instruction';
import { type Operand, sizeGivenBy } from './operands';
import type { Register } from './registers';
import { OPERATION, type Slot, toSlot } from './slots';

type AnyOperand = Operand<unknown>;

const ACCUMULATOR = toSlot('a');

/** "a, b or c" */
export const alternatives = (items: readonly (string | number)[]): string =>
  items.length > 1 ? `${items.slice(0, -1).join(', ')} or ${items.at(-1)}` : items.join('');

export function wrongCount(
  name: string,
  forms: readonly Form[],
  count: number,
  site: Site,
): SourceError | undefined {
  const counts = [...new Set(forms.map(({ slots }) => slots.length))].sort();
  if (counts.includes(count)) return undefined;
  const most = counts.at(-1);
  const wanted = most === 0 ? 'no operands' : `${counts.join(' or ')} operand${most === 1 ? '' : 's'}`;
  return new SourceError(`'${name}' takes ${wanted}, not ${count}`, site);
}

/** The operands that give a form its size. */
export const sizedOperands = <O extends AnyOperand>({ slots }: Form, operands: readonly O[]): O[] =>
  operands.filter((operand, index) => sizeGivenBy(slots[index], operand) > 0);

export const differInSize = (operands: readonly AnyOperand[], site: Site): SourceError =>
  new SourceError(`${operands.map((operand) => textOf(operand.site)).join(' and ')} differ in size`, site);

/** `directive` is how the syntax starts 64-bit code. */
export function notInMode(what: string, bits: Bits, directive: string, site: Site): SourceError {
  const reason =
    bits === 64 ? 'does not exist in 64-bit code' : `exists only in 64-bit code, after ${directive}`;
  return new SourceError(`${what} ${reason}`, site);
}

const CLASS_TITLES: Record<Register['class'], string> = {
  general: 'a general register',
  segment: 'a segment register',
  control: 'a control register',
  debug: 'a debug register',
  test: 'a test register',
  float: 'an x87 register',
  mmx: 'an MMX register',
  xmm: 'an XMM register',
  'instruction-pointer': 'the instruction pointer',
};

const withBits = (size: number): string => `${size === 1 ? 'an' : 'a'} ${size * 8}-bit`;

function describeRegister({ kind, registers, registerSize, registerNumber }: Slot, sigil: string): string[] {
  if (!registers) return [];
  if (kind === 'a') return ['al', 'ax', 'eax'].map((name) => sigil + name);
  if (kind === 'count') return ['cx', 'ecx'];
  if (kind === 'st0') return ['the top of the x87 stack'];
  if (registerNumber !== undefined) return [sigil + kind];
  return [registerSize > 0 ? `${withBits(registerSize)} register` : CLASS_TITLES[registers]];
}

function describeSlot(slot: Slot, sigil: string): string[] {
  const { memorySize, immediate, target } = slot;
  if (immediate || target) return [target ? 'a label' : 'a number'];
  if (memorySize === undefined) return describeRegister(slot, sigil);
  const memory = memorySize === OPERATION || memorySize === 0 ? 'memory' : `${memorySize * 8} bits of memory`;
  return [...describeRegister(slot, sigil), memory];
}

/** Where one operand alone is at fault: what could stand in its place. The text goes after a colon. */
export function describeWanted<O extends AnyOperand>(
  forms: readonly Form[],
  operands: readonly O[],
  fits: (slot: Slot, operand: O) => boolean,
  sigil: string,
): string | undefined {
  const wanted = operands.map(() => new Set<string>());
  for (const { slots, traits } of forms) {
    if (slots.length !== operands.length || traits.has('widened')) continue;
    const wrong = slots.flatMap((slot, index) => (fits(slot, operands[index]) ? [] : index));
    if (wrong.length === 1)
      describeSlot(slots[wrong[0]], sigil).forEach((text) => wanted[wrong[0]].add(text));
  }
  const clauses = wanted.flatMap((texts, index) => {
    if (texts.has(CLASS_TITLES.general))
      describeRegister(ACCUMULATOR, sigil).forEach((text) => texts.delete(text));
    return texts.size === 0
      ? []
      : `${quote(textOf(operands[index].site))} must be ${alternatives([...texts])}`;
  });
  return clauses.length > 0 ? clauses.join('; or ') : undefined;
}
