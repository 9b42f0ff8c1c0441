import { quote, SourceError } from '../../diagnostics';
import { type CExpression, givesTruth, parseCExpression } from '../../parse/c-expression';
import { SIMPLE_ESCAPES } from '../../parse/characters';
import { Cursor } from '../../parse/cursor';
import type { MappedText } from '../../source/mapped-text';
import { calculate, wrap } from '../../symbols/values';

/** `#if` computes in 64 bits, signed unless an operand is unsigned. */
interface Integer {
  value: bigint;
  unsigned: boolean;
}

const NUMBER = /^(0x[\da-f]{1,32}|0b[01]{1,64}|0[0-7]{0,32}|[1-9]\d{0,32})(u?l{0,2}|l{1,2}u)$/i;
const CHARACTER = /'(?:\\([0-7]{1,3})|\\x([\da-f]{1,2})|\\(.)|([^\\']))'/iy;

const make = (value: bigint, unsigned: boolean): Integer => ({
  value: unsigned ? BigInt.asUintN(64, value) : wrap(value),
  unsigned,
});
const truth = (condition: boolean): Integer => make(condition ? 1n : 0n, false);

function readLeaf(cursor: Cursor): Integer {
  const start = cursor.mark();
  const character = cursor.match(CHARACTER);
  if (character) {
    const [, octal, hex, escaped, plain] = character;
    const code = octal
      ? parseInt(octal, 8)
      : hex
        ? parseInt(hex, 16)
        : (SIMPLE_ESCAPES[escaped] ?? (escaped ?? plain).charCodeAt(0));
    return make(BigInt.asIntN(8, BigInt(code)), false);
  }
  const text = cursor.match(/\w+/y)?.[0];
  if (!text) throw cursor.expected('a number or a name');
  // A name that is no macro counts as zero.
  if (!/^\d/.test(text)) return truth(false);
  const [, digits, suffix] = NUMBER.exec(text) ?? [];
  if (!digits) throw new SourceError(`${quote(text)} is not a number`, cursor.siteFrom(start));
  const value = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
  return make(value, /u/i.test(suffix) || value >= 2n ** 63n);
}

/** `live` is false in the side of `&&`, `||` or `?:` that is passed over, where dividing by zero is no error. */
function evaluate(expression: CExpression<Integer>, live: boolean): Integer {
  if (expression.kind === 'leaf') return expression.leaf;
  if (expression.kind === 'unary') {
    const { value, unsigned } = evaluate(expression.operand, live);
    if (expression.operator === '!') return truth(value === 0n);
    return make({ '+': value, '-': -value, '~': ~value }[expression.operator], unsigned);
  }
  if (expression.kind === 'choice') {
    const chosen = evaluate(expression.condition, live).value !== 0n;
    const [yes, no] = [
      evaluate(expression.whenTrue, live && chosen),
      evaluate(expression.whenFalse, live && !chosen),
    ];
    return make((chosen ? yes : no).value, yes.unsigned || no.unsigned);
  }
  const { operator } = expression;
  const left = evaluate(expression.left, live);
  const right = evaluate(expression.right, live && operator !== (left.value === 0n ? '&&' : '||'));
  if (operator === '<<' || operator === '>>') {
    const count = operator === '<<' ? right.value : -right.value;
    return make(left.value << (count > 64n ? 64n : count < -64n ? -64n : count), left.unsigned);
  }
  const unsigned = left.unsigned || right.unsigned;
  if ((operator === '/' || operator === '%') && right.value === 0n) {
    if (live) throw new SourceError('division by zero', expression.site);
    return make(0n, unsigned);
  }
  const result = calculate(operator, make(left.value, unsigned).value, make(right.value, unsigned).value);
  return givesTruth(operator) ? truth(result !== 0n) : make(result, unsigned);
}

/** The expression of an `#if`, with its macros and `defined` already replaced. */
export function evaluateCondition(text: MappedText): boolean {
  const cursor = new Cursor(text, []);
  const expression = parseCExpression(cursor, readLeaf);
  cursor.expectEnd();
  return evaluate(expression, true).value !== 0n;
}
