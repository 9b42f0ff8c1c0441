import type { Site } from '../diagnostics';
import type { Register } from '../encode/registers';
import type { Fragment } from '../layout/sections';
import type { BinaryOperator, Expression } from '../parse/expression';

/** A number, or a symbol plus a number. Any other expression gets a nameless symbol of its own. */
export interface Value {
  symbol: SymbolVersion | undefined;
  addend: bigint;
}

export interface Place {
  fragment: Fragment;
  offset: number;
}

export type Definition =
  | ({ kind: 'place' } & Place)
  | { kind: 'value'; value: Value; site: Site }
  | { kind: 'operation'; operator: BinaryOperator; left: Value; right: Value; site: Site }
  | { kind: 'register'; register: Register };

/** One meaning of a name. Each `.set` makes a new one, and what was assembled before keeps the old. */
export interface SymbolVersion {
  name: string;
  definition: Definition | undefined;
  /** For `.eqv`: the expression, to be read afresh at each use. */
  formula?: Expression;
  redefinable?: boolean;
  /** Its value was worked out from a label or `.`. */
  measured?: boolean;
  binding?: 'global' | 'weak' | 'local';
  /** Where it was used before it had a definition. */
  earlyUses?: Site[];
}

export const constant = (addend: bigint): Value => ({ symbol: undefined, addend });

export const nameless = (definition: Definition): Value => ({ symbol: { name: '', definition }, addend: 0n });

/** GNU as computes in 64 bits. */
export const wrap = (value: bigint): bigint => BigInt.asIntN(64, value);

/** True is all ones. */
const truth = (condition: boolean): bigint => (condition ? -1n : 0n);

/** The divisor must not be zero. */
export function calculate(operator: BinaryOperator, left: bigint, right: bigint): bigint {
  switch (operator) {
    case '+':
      return wrap(left + right);
    case '-':
      return wrap(left - right);
    case '*':
      return wrap(left * right);
    case '/':
      return wrap(left / right);
    case '%':
      return left % right;
    case '<<':
      return right < 0n || right > 63n ? 0n : wrap(left << right);
    case '>>':
      return right < 0n || right > 63n ? 0n : wrap(BigInt.asUintN(64, left) >> right);
    case '|':
      return left | right;
    case '&':
      return left & right;
    case '^':
    case '!!':
      return left ^ right;
    case '!':
      return left | ~right;
    case '==':
      return truth(left === right);
    case '!=':
    case '<>':
      return truth(left !== right);
    case '<':
      return truth(left < right);
    case '<=':
      return truth(left <= right);
    case '>':
      return truth(left > right);
    case '>=':
      return truth(left >= right);
    case '&&':
      return left !== 0n && right !== 0n ? 1n : 0n;
    case '||':
      return left !== 0n || right !== 0n ? 1n : 0n;
  }
}

/** The value of an expression that is made of numbers alone. */
export function constantOf(expression: Expression): bigint | undefined {
  if (expression.kind === 'number') return expression.value;
  if (expression.kind === 'unary') {
    const operand = constantOf(expression.operand);
    return operand === undefined
      ? undefined
      : { '-': -operand, '~': ~operand, '!': operand ? 0n : 1n }[expression.operator];
  }
  if (expression.kind !== 'binary') return undefined;
  const [left, right] = [constantOf(expression.left), constantOf(expression.right)];
  if (left === undefined || right === undefined || (right === 0n && '/%'.includes(expression.operator)))
    return undefined;
  return calculate(expression.operator, left, right);
}

/** Whether GNU as stores the value in so many bytes without a word: it or its negation must fit. */
export function fitsIn(size: number, value: bigint): boolean {
  const limit = 1n << BigInt(size * 8);
  return value < limit && value > -limit;
}

export function littleEndian(value: bigint, size: number): number[] {
  const bytes: number[] = [];
  if (size <= 4) {
    const low = Number(BigInt.asIntN(32, value));
    for (let index = 0; index < size; index++) bytes.push((low >> (index * 8)) & 0xff);
  } else {
    for (let index = 0; index < size; index++) bytes.push(Number((value >> BigInt(index * 8)) & 0xffn));
  }
  return bytes;
}
