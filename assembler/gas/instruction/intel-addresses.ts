import type { Site } from '../../diagnostics';
import { invalidAddress, SP } from '../../encode/addressing';
import type { Register } from '../../encode/registers';
import type { Expression } from '../../parse/expression';
import type { Value } from '../../symbols/values';
import type { GasMemory } from './types';

export interface Term {
  register: Register;
  /** Undefined if it is not multiplied. */
  scale: bigint | undefined;
}

/** A multiplied register is the index. Otherwise the first is the base, unless only the other can be. */
export function arrange(terms: Term[], site: Site): Pick<GasMemory, 'base' | 'index' | 'scale'> {
  const scaled = terms.filter(({ scale }) => scale !== undefined);
  if (terms.length > 2 || scaled.length > 1)
    throw invalidAddress({ site }, 'it can have two registers, and only one of them multiplied');
  let [base, index]: (Register | undefined)[] = terms
    .filter(({ scale }) => scale === undefined)
    .map(({ register }) => register);
  const scale = Number(scaled[0]?.scale ?? 1n);
  if (![1, 2, 4, 8].includes(scale)) throw invalidAddress({ site }, 'the scale must be 1, 2, 4 or 8');
  if (scaled[0]?.register.size === 2)
    throw invalidAddress({ site }, 'a 16-bit register cannot be multiplied');
  if (base && index && (index.size === 2 ? base.number > index.number : index.number === SP))
    [base, index] = [index, base];
  return { base, index: index ?? scaled[0]?.register, scale };
}

/** What GNU as makes of a value that has no brackets around it. */
export type Meaning = 'memory' | 'number' | 'unclear';

/** A label, or a name that is defined further down. */
const isAddress = ({ symbol }: Value): boolean =>
  symbol !== undefined && (symbol.definition?.kind ?? 'place') === 'place';

/** Enough for any expression that is written by hand. */
const MOST_STEPS = 100;

/**
 * A label plus a number is memory, and `end - start` is a number. With a label deep inside an expression,
 * as in `(label + 1) * 2`, it depends on how GNU as stores the parts.
 */
export function meaningOf(value: Value, work = { steps: 0 }): Meaning {
  const definition = value.symbol?.definition;
  if (!value.symbol) return 'number';
  if (isAddress(value)) return 'memory';
  if (++work.steps > MOST_STEPS) return 'unclear';
  if (definition?.kind === 'value' && value.symbol.name) return meaningOf(definition.value, work);
  if (definition?.kind !== 'operation') return 'unclear';
  const sides = [definition.left, definition.right];
  if ((definition.operator === '+' || definition.operator === '-') && sides.every(isAddress)) return 'number';
  const isPlain = (side: Value) =>
    isAddress(side) ? side.addend === 0n : meaningOf(side, work) === 'number';
  return sides.every(isPlain) ? 'number' : 'unclear';
}

type Binary = Extract<Expression, { kind: 'binary' }>;

export const isSum = (expression: Expression): expression is Binary & { operator: '+' | '-' } =>
  expression.kind === 'binary' && (expression.operator === '+' || expression.operator === '-');

/** Outside `covered`. GNU as reads memory for `offset a + (b + 2)`, and takes a number for `offset a + b`. */
export function addsInParentheses(expression: Expression, covered: Expression): boolean {
  if (expression === covered || expression.kind !== 'binary') return false;
  const { left, right } = expression;
  return (
    (right !== covered && isSum(right)) ||
    addsInParentheses(left, covered) ||
    addsInParentheses(right, covered)
  );
}
