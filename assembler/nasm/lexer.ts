import type { Position } from '../source/mapped-text';
import { toByteString } from './strings';
import { madeFor, NOWHERE, SPACE, Token, type TokenKind } from './tokens';

const NAME_START = 1;
const NAME_PART = 2;
const DIGIT = 4;
const BLANK = 8;

const CLASSES = Uint8Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code);
  if (/[A-Za-z_.?@]/.test(character)) return NAME_START | NAME_PART;
  if (/\d/.test(character)) return DIGIT | NAME_PART;
  if (/[$#~]/.test(character)) return NAME_PART;
  return /\s/.test(character) || code === 0x1a ? BLANK : 0;
});

/** What text pasted from a web page brings along: invisible spaces, curly quotes and dashes. */
const INVISIBLE = /[\u00a0\u2000-\u200d\u202f\u2060\u3000\ufeff]/;
const TYPOGRAPHIC = /[\u2010-\u2015\u2018-\u201f\u2212]/;

function classAt(text: string, index: number): number {
  if (index >= text.length) return 0;
  const code = text.charCodeAt(index);
  if (code < 128) return CLASSES[code];
  if (INVISIBLE.test(text[index])) return BLANK;
  return TYPOGRAPHIC.test(text[index]) ? 0 : NAME_START | NAME_PART;
}

function endOfRun(text: string, index: number, wanted: number): number {
  while (classAt(text, index) & wanted) index++;
  return index;
}

const LONG_OPERATOR = /<<<|>>>|<=>|<<|>>|<=|>=|<>|==|!=|&&|\|\||\^\^|\/\//y;
const STARTS_LONG_OPERATOR = '<>=!&|^/';
const PLAIN_NUMBER = /(?:0x[\da-f]+|\d[\da-f]*h|\d+)(?![\w.])/iy;

function endOfMatch(pattern: RegExp, text: string, index: number): number {
  pattern.lastIndex = index;
  return pattern.test(text) ? pattern.lastIndex : index;
}

/** The index after the closing quote, or -1. */
function endOfString(text: string, start: number): number {
  const mark = text[start];
  if (mark !== '`') return text.indexOf(mark, start + 1) + 1 || -1;
  for (let index = start + 1; index < text.length; index++) {
    if (text[index] === '`') return index + 1;
    if (text[index] === '\\') index++;
  }
  return -1;
}

/** The index after the `]` that closes a `%[`, or -1. */
function endOfIndirect(text: string, start: number): number {
  let depth = 0;
  for (let index = start; index >= 0 && index < text.length;) {
    if (text[index] === '[') depth++;
    else if (text[index] === ']' && --depth === 0) return index + 1;
    index = `'"\``.includes(text[index]) ? endOfString(text, index) : index + 1;
  }
  return -1;
}

/** What a token that starts with `%` is, by the text after it. */
function percentKind(rest: string): TokenKind {
  if (/^(\d|-|\+.)/.test(rest)) return 'parameter';
  if (/^(\+|,|\*?\?\??|!.+)$/.test(rest)) return 'special';
  if (/^%./.test(rest)) return 'macro-local';
  if (rest[0] === '$') return 'context-local';
  return classAt(rest, 0) & NAME_PART ? 'directive' : 'other';
}

const PERCENT_SYMBOL = /%(?:[-+]?\d+|[-+,]|\*?\?\??|!(?:'[^']*'|"[^"]*"))/y;

/** Tokens are gathered here and then copied, since an array that grows takes room for many more. */
const gathered: Token[] = [];
const LONG_LINE = 200;

class Lexer {
  private index = 0;
  private kind: TokenKind = 'other';

  constructor(private readonly text: string) {}

  read(position: Position, isBytes: boolean): Token[] {
    const { text } = this;
    let count = 0;
    while (this.index < text.length && text[this.index] !== ';') {
      const start = this.index;
      if (classAt(text, start) & BLANK) {
        this.index = endOfRun(text, start, BLANK);
        if (this.index < text.length && text[this.index] !== ';') gathered[count++] = SPACE;
        continue;
      }
      this.index = this.endOfToken(start);
      const at = position === NOWHERE ? NOWHERE : position + start;
      const length = this.index - start;
      let written = text.slice(start, this.index);
      if (this.kind === 'string' && !isBytes) written = toByteString(written);
      else if (this.kind === 'indirect') written = written.slice(2, -1);
      else if (written[0] === '%' && written[1] === '{' && this.kind !== 'broken')
        written = `%${written.slice(2, -1)}`;
      gathered[count++] = new Token(this.kind, written, at, length);
    }
    const tokens = gathered.slice(0, count);
    if (count > LONG_LINE) gathered.length = 0;
    return tokens;
  }

  /** Sets `kind`. */
  private endOfToken(start: number): number {
    const { text } = this;
    const character = text[start];
    const first = classAt(text, start);
    const second = classAt(text, start + 1);
    this.kind = 'other';
    if (character === '?' && !(second & NAME_PART)) return start + 1;
    if (first & NAME_START || (character === '$' && second & NAME_START)) {
      this.kind = 'name';
      return endOfRun(text, start + 1, NAME_PART);
    }
    if (first & DIGIT || (character === '$' && second & DIGIT)) return this.endOfNumber(start);
    if (character === '%') return this.endOfPercent(start);
    if (character === '"' || character === "'" || character === '`')
      return this.closed('string', endOfString(text, start));
    if (character === '$' && text[start + 1] === '$') return start + 2;
    if (!STARTS_LONG_OPERATOR.includes(character)) return start + 1;
    return Math.max(endOfMatch(LONG_OPERATOR, text, start), start + 1);
  }

  private closed(kind: TokenKind, end: number): number {
    this.kind = end > 0 ? kind : 'broken';
    return end > 0 ? end : this.text.length;
  }

  /** `1e5` is a float and `1e5h` is not, so the kind is known only at the end. */
  private endOfNumber(start: number): number {
    const { text } = this;
    this.kind = 'number';
    const plainEnd = endOfMatch(PLAIN_NUMBER, text, start);
    if (plainEnd > start) return plainEnd;
    let hex = text[start] === '$';
    let exponent = false;
    let index = start + 1;
    for (; index < text.length; index++) {
      const character = text[index].toLowerCase();
      const signed = text[index + 1] === '+' || text[index + 1] === '-';
      if (character === 'p' || (character === 'e' && !hex)) {
        exponent = true;
        if (signed || character === 'p') this.kind = 'float';
        if (signed) index++;
      } else if (character === '.') {
        // `1.nolist` is a number and a name.
        const goesOn = hex ? /^_*([\da-fp]|\W|$)/i : /^_*([\dep]|\W|$)/i;
        if (!goesOn.test(text.slice(index + 1, index + 20))) break;
        this.kind = 'float';
      } else if (character === 'h' || character === 'x') hex = true;
      else if (!/\w/.test(character)) break;
    }
    if (exponent && !hex) this.kind = 'float';
    return index;
  }

  private endOfPercent(start: number): number {
    const { text } = this;
    const next = text[start + 1];
    if (next === '[') return this.closed('indirect', endOfIndirect(text, start));
    if (next === '{') {
      const end = text.indexOf('}', start) + 1;
      return this.closed(percentKind(text.slice(start + 2, end - 1)), end);
    }
    let end = endOfMatch(PERCENT_SYMBOL, text, start);
    if (end === start) end = endOfRun(text, start + (next === '%' || next === '!' ? 2 : 1), NAME_PART);
    this.kind = percentKind(text.slice(start + 1, end));
    return end;
  }
}

/** The tokens of one line, without its comment. `isBytes`: each character already stands for one byte. */
export const tokenize = (text: string, position: Position, isBytes: boolean): Token[] =>
  new Lexer(text).read(position, isBytes);

/** The tokens of text that the preprocessor made in place of `use`. */
export const tokenizeFor = (use: Token, text: string): Token[] =>
  tokenize(text, NOWHERE, true).map((token) =>
    token === SPACE ? token : madeFor(use, token.kind, token.text),
  );
