import { quote, type Site, SourceError } from '../diagnostics';
import { LIMITS } from '../limits';
import type { TokenCursor } from './cursor';
import { parseInteger } from './numbers';
import { isUnicodeFunction, transcode, unquote } from './strings';
import { numberSum, type Sum } from './sum';
import type { Token } from './tokens';
import { isKeyword, isRegister } from './words';

export interface SymbolUse {
  kind: 'symbol';
  /** As written, without a `$` before it. */
  name: string;
  token: Token;
  site: Site;
  /** The symbol table keeps here what it found. */
  found: object | undefined;
}

export interface FloatLiteral {
  negative: boolean;
  /** Digits, or the name of an infinity or a NaN. */
  text: string;
  site: Site;
}

export type Expression =
  /** `tooLarge` is where it is written, if it has more than 64 bits. */
  | { kind: 'number'; value: Sum; tooLarge: Site | undefined }
  | { kind: 'characters'; bytes: string; site: Site }
  | SymbolUse
  | { kind: 'register'; name: string }
  /** `$` and `$$` */
  | { kind: 'here' | 'start' }
  | { kind: 'unary'; operator: string; operand: Expression; site: Site }
  | { kind: 'binary'; operator: string; left: Expression; right: Expression; site: Site }
  | { kind: 'choice'; condition: Expression; ifTrue: Expression; ifFalse: Expression; site: Site }
  /** `__?float32?__(1.5)`; the format is the part between the question marks. */
  | { kind: 'float'; format: string; literal: FloatLiteral };

/** From the loosest to the tightest. */
const LEVELS = [
  '||',
  '^^',
  '&&',
  '= == != <> < <= > >= <=>',
  '|',
  '^',
  '&',
  '<< >> <<< >>>',
  '+ -',
  '* / // % %%',
];
const PRECEDENCE = new Map(
  LEVELS.flatMap((level, index) => level.split(' ').map((text) => [text, index + 1])),
);

const FLOAT_FUNCTION = /^__\?(float(?:8|16|32|64|80[me]|128[lh])|bfloat16)\?__$/;
const FLOAT_NAME = /^__\?(infinity|[qs]?nan)\?__$/i;
const LOGARITHM = /^__\?(ilog2(?:[ewfc]|cw))\?__$/;

export const isFloat = (token: Token | undefined): boolean =>
  token?.kind === 'float' || (token?.kind === 'name' && token.text[0] === '_' && FLOAT_NAME.test(token.text));

/** A float, with the sign before it if there is one. Reads nothing if something else stands there. */
export function parseFloatLiteral(cursor: TokenCursor): FloatLiteral | undefined {
  const start = cursor.index;
  const negative = cursor.sees('-');
  const signs = negative || cursor.sees('+') ? 1 : 0;
  const token = cursor.peek(signs);
  if (!token || !isFloat(token)) return undefined;
  cursor.index += signs + 1;
  return { negative, text: token.text, site: cursor.siteFrom(start) };
}

/** The bytes of a string, or of `__?utf16?__('text')` and its family. Reads nothing if neither stands there. */
export function parseString(cursor: TokenCursor): string | undefined {
  const start = cursor.index;
  const first = cursor.peek();
  if (first?.kind === 'string') return unquote(cursor.next()!.text);
  if (first?.kind !== 'name' || first.text[0] !== '_' || !isUnicodeFunction(first.text)) return undefined;
  cursor.index++;
  const bracketed = cursor.accept('(');
  if (cursor.peek()?.kind !== 'string') throw cursor.expected('a string');
  const bytes = transcode(first.text, unquote(cursor.next()!.text));
  if (bracketed) cursor.expect(')');
  if (bytes === undefined) throw new SourceError('this string is not UTF-8', cursor.siteFrom(start));
  return bytes;
}

/** Most numbers in a source are small and decimal. */
const SMALL_NUMBERS: ReadonlyMap<string, Expression> = new Map(
  Array.from({ length: 256 }, (_, value) => [
    String(value),
    { kind: 'number', value: numberSum(BigInt(value)), tooLarge: undefined },
  ]),
);

function parseNumber(cursor: TokenCursor): Expression {
  const start = cursor.index;
  const { text } = cursor.next()!;
  const small = SMALL_NUMBERS.get(text);
  if (small) return small;
  const value = parseInteger(text);
  if (value === undefined) {
    const hint = /^[\da-f]+$/i.test(text) ? `; in hexadecimal it is written 0x${text}` : '';
    throw new SourceError(`${quote(text)} is not a number${hint}`, cursor.siteFrom(start));
  }
  const tooLarge = text.length > 16 && value >> 64n ? cursor.siteFrom(start) : undefined;
  return { kind: 'number', value: numberSum(BigInt.asIntN(64, value)), tooLarge };
}

const HERE: Expression = { kind: 'here' };
const START: Expression = { kind: 'start' };

class Parser {
  private depth = 0;

  constructor(private readonly cursor: TokenCursor) {}

  choice(): Expression {
    const { cursor } = this;
    const start = cursor.index;
    const condition = this.binary(1);
    if (!cursor.accept('?')) return condition;
    this.descend();
    const ifTrue = this.choice();
    cursor.expect(':');
    const ifFalse = this.choice();
    this.depth--;
    return { kind: 'choice', condition, ifTrue, ifFalse, site: cursor.siteFrom(start) };
  }

  private descend(): void {
    if (++this.depth <= LIMITS.expressionDepth) return;
    const message = `operators are nested more than ${LIMITS.expressionDepth} deep`;
    throw new SourceError(message, this.cursor.siteFrom(this.cursor.index));
  }

  private binary(loosest: number): Expression {
    const { cursor, depth } = this;
    const start = cursor.index;
    let left = this.unary();
    for (;;) {
      const token = cursor.peek();
      const precedence = token?.kind === 'other' ? PRECEDENCE.get(token.text) : undefined;
      if (!precedence || precedence < loosest) break;
      cursor.index++;
      this.descend();
      const right = this.binary(precedence + 1);
      left = { kind: 'binary', operator: token!.text, left, right, site: cursor.siteFrom(start) };
    }
    this.depth = depth;
    return left;
  }

  private unary(): Expression {
    const { cursor } = this;
    const token = cursor.peek();
    if (token?.kind === 'number') return parseNumber(cursor);
    if (token?.kind === 'string') return this.characters();
    if (token?.kind === 'name') return this.named(token);
    if (token?.kind === 'other' && '-+~!'.includes(token.text)) return this.applied(token.text);
    if (cursor.accept('$')) return HERE;
    if (cursor.accept('$$')) return START;
    if (token?.kind === 'float') {
      const message = `a float can only be data; here write __?float32?__(${token.text}) or the like`;
      throw new SourceError(message, cursor.siteFrom(cursor.index));
    }
    if (!cursor.accept('(')) throw cursor.expected('an expression');
    this.descend();
    const inner = this.choice();
    this.depth--;
    cursor.expect(')');
    return inner;
  }

  private applied(operator: string): Expression {
    const start = this.cursor.index++;
    this.descend();
    const operand = this.unary();
    this.depth--;
    return { kind: 'unary', operator, operand, site: this.cursor.siteFrom(start) };
  }

  private characters(): Expression {
    const start = this.cursor.index;
    return { kind: 'characters', bytes: parseString(this.cursor)!, site: this.cursor.siteFrom(start) };
  }

  private named(token: Token): Expression {
    const { cursor } = this;
    const word = cursor.peekWord();
    const special = word.startsWith('__?') ? this.special(word) : undefined;
    if (special) return special;
    if (word === 'seg') return this.applied(word);
    if (isKeyword(word) || isFloat(token)) throw cursor.expected('an expression');
    const start = cursor.index++;
    if (isRegister(word)) return { kind: 'register', name: word };
    return { kind: 'symbol', name: symbolName(token), token, site: cursor.siteFrom(start), found: undefined };
  }

  private special(word: string): Expression | undefined {
    const { cursor } = this;
    if (isUnicodeFunction(word)) return this.characters();
    const logarithm = LOGARITHM.exec(word)?.[1];
    if (logarithm) return this.applied(logarithm);
    const format = FLOAT_FUNCTION.exec(word)?.[1];
    if (!format) return undefined;
    cursor.index++;
    cursor.expect('(');
    const literal = parseFloatLiteral(cursor);
    if (!literal) throw cursor.expected('a float');
    cursor.expect(')');
    return { kind: 'float', format, literal };
  }
}

/** `$ax` is the symbol `ax`. */
export const symbolName = ({ text }: Token): string => (text[0] === '$' ? text.slice(1) : text);

/** Reads as much as is an expression. */
export function parseExpression(cursor: TokenCursor): Expression {
  const start = cursor.index;
  const left = new Parser(cursor).choice();
  if (!cursor.acceptWord('wrt')) return left;
  const right = new Parser(cursor).choice();
  return { kind: 'binary', operator: 'wrt', left, right, site: cursor.siteFrom(start) };
}
