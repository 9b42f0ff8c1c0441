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
  const site = cursor.siteFrom(start);
  if (/^[\da-f]+h$/i.test(text)) {
    const meant = `0x${text.slice(0, -1)}`;
    throw new SourceError(`${quote(text)} is not a number; write ${meant}`, site, undefined, [
      { site, text: meant },
    ]);
  }
  const hint = /^0\d+$/.test(text) ? '; a leading 0 means octal' : '';
  throw new SourceError(`${quote(text)} is not a number${hint}`, site);
}

/** What another syntax adds to expressions. */
export interface Extension {
  /** Reads an operand of a kind that AT&T syntax lacks, if one is next. */
  readOperand(cursor: Cursor, depth: number): Expression | undefined;
  /** Reads an operator that is written as a word, if one is next. */
  readOperator(cursor: Cursor): BinaryOperator | undefined;
  /** Reads the `[bx]` of `4[bx]`, if that is next. It is added, and binds looser than any operator. */
  readIndex(cursor: Cursor, depth: number): Expression | undefined;
}

function parsePlainOperand(cursor: Cursor, depth: number, extension: Extension | undefined): Expression {
  const character = cursor.peek();
  const start = cursor.index;
  if (isDigit(character.charCodeAt(0))) return parseNumber(cursor);
  const word = cursor.symbolName();
  if (word) return { kind: 'name', word };
  if (cursor.accept('(') || cursor.accept('[')) {
    const inner = parseBinary(cursor, 0, depth + 1, extension);
    cursor.expect(character === '(' ? ')' : ']');
    return inner;
  }
  if (cursor.accept('+')) return parseOperand(cursor, depth + 1, extension);
  if (character !== '-' && character !== '~' && character !== '!')
    throw cursor.expected('a number or a symbol');
  cursor.index++;
  const operand = parseOperand(cursor, depth + 1, extension);
  return { kind: 'unary', operator: character, operand, site: cursor.siteFrom(start) };
}

export function parseOperand(cursor: Cursor, depth: number, extension: Extension | undefined): Expression {
  checkDepth(cursor, depth);
  return extension?.readOperand(cursor, depth) ?? parsePlainOperand(cursor, depth, extension);
}

function readOperator(cursor: Cursor): BinaryOperator | undefined {
  const written = cursor.match(OPERATOR)?.[0];
  return (written && written.length > 2 ? written[0] + written.at(-1) : written) as
    BinaryOperator | undefined;
}

/** Reads operators that bind tighter than `floor`. */
export function parseBinary(
  cursor: Cursor,
  floor: number,
  depth: number,
  extension: Extension | undefined,
): Expression {
  const start = cursor.mark();
  let left = parseOperand(cursor, depth, extension);
  while (!cursor.atEnd && cursor.peek() !== ',') {
    const before = cursor.index;
    const index = floor === 0 ? extension?.readIndex(cursor, depth + 1) : undefined;
    if (index) {
      left = { kind: 'binary', operator: '+', left, right: index, site: cursor.siteFrom(start) };
      depth++;
      continue;
    }
    const operator = readOperator(cursor) ?? extension?.readOperator(cursor);
    if (!operator || PRECEDENCE[operator] <= floor) {
      cursor.index = before;
      break;
    }
    const right = parseBinary(cursor, PRECEDENCE[operator], ++depth, extension);
    left = { kind: 'binary', operator, left, right, site: cursor.siteFrom(start) };
  }
  return left;
}

export const parseExpression = (cursor: Cursor, extension?: Extension): Expression =>
  parseBinary(cursor, 0, 0, extension);
