import { quote, SourceError } from '../../diagnostics';
import { isDigit } from '../../parse/characters';
import type { Cursor } from '../../parse/cursor';
import { type BinaryOperator, checkDepth, type Expression } from '../../parse/expression';

/** Not C's order: shifts bind like `*`, and the bitwise operators tighter than `+`. */
const PRECEDENCE: Readonly<Record<BinaryOperator, number>> = {
  ...{ '*': 6, '/': 6, '%': 6, '<<': 6, '>>': 6 },
  ...{ '|': 5, '&': 5, '^': 5, '!': 5, '!!': 5 },
  ...{ '+': 4, '-': 4 },
  ...{ '==': 3, '!=': 3, '<>': 3, '<': 3, '<=': 3, '>': 3, '>=': 3 },
  ...{ '&&': 2, '||': 1 },
};

const OPERATOR = /<\s*[<=>]|>\s*[>=]|[=!]\s*=|!\s*!|&\s*&|\|\s*\||[-+*/%|&^!<>]/y;
const NUMBER_LIKE = /\w+/y;
const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)u?l{0,2}$/i;
/** Enough for the 128 bits of `.octa` in binary. */
const MAX_DIGITS = 160;

function parseNumber(cursor: Cursor): Expression {
  const start = cursor.index;
  const text = cursor.match(NUMBER_LIKE)![0];
  const digits = text.length <= MAX_DIGITS ? INTEGER.exec(text)?.[1] : undefined;
  if (digits) return { kind: 'number', value: BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits) };
  if (/^\d+[bf]$/.test(text)) {
    return {
      kind: 'numeric-label',
      word: cursor.wordAt(start, cursor.index - 1),
      forward: text.endsWith('f'),
    };
  }
  let hint = '';
  if (/^[\da-f]+h$/i.test(text)) hint = `; write 0x${text.slice(0, -1)}`;
  else if (/^0\d+$/.test(text)) hint = '; a leading 0 means octal';
  throw new SourceError(`${quote(text)} is not a number${hint}`, cursor.siteFrom(start));
}

function parseOperand(cursor: Cursor, depth: number): Expression {
  checkDepth(cursor, depth);
  const character = cursor.peek();
  const start = cursor.index;
  if (isDigit(character.charCodeAt(0))) return parseNumber(cursor);
  const word = cursor.symbolName();
  if (word) return { kind: 'name', word };
  if (cursor.accept('(') || cursor.accept('[')) {
    const inner = parseBinary(cursor, 0, depth + 1);
    cursor.expect(character === '(' ? ')' : ']');
    return inner;
  }
  if (cursor.accept('+')) return parseOperand(cursor, depth + 1);
  if (character !== '-' && character !== '~' && character !== '!')
    throw cursor.expected('a number or a symbol');
  cursor.index++;
  const operand = parseOperand(cursor, depth + 1);
  return { kind: 'unary', operator: character, operand, site: cursor.siteFrom(start) };
}

function parseBinary(cursor: Cursor, floor: number, depth: number): Expression {
  const start = cursor.mark();
  let left = parseOperand(cursor, depth);
  while (!cursor.atEnd && cursor.peek() !== ',') {
    const before = cursor.index;
    const written = cursor.match(OPERATOR)?.[0];
    const operator = (written && written.length > 2 ? written[0] + written.at(-1) : written) as
      BinaryOperator | undefined;
    if (!operator || PRECEDENCE[operator] <= floor) {
      cursor.index = before;
      break;
    }
    const right = parseBinary(cursor, PRECEDENCE[operator], ++depth);
    left = { kind: 'binary', operator, left, right, site: cursor.siteFrom(start) };
  }
  return left;
}

export const parseExpression = (cursor: Cursor): Expression => parseBinary(cursor, 0, 0);
