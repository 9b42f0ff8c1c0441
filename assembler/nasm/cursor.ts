import { quote, type Site, SourceError, textOf } from '../diagnostics';
import type { MacroCalls } from '../source/mapped-text';
import { isOther, type Token, TokenSite } from './tokens';

const LOOKALIKES: readonly [RegExp, string][] = [
  [/[\u2018-\u201f]/, 'a curly quote; use a straight one'],
  [/[\u2010-\u2015\u2212]/, 'a dash; use a minus sign'],
];

/** Reads the tokens of one statement from left to right. There is at least one, and none is a space. */
export class TokenCursor {
  constructor(
    readonly tokens: readonly Token[],
    readonly calls: MacroCalls,
    public index = 0,
  ) {}

  get atEnd(): boolean {
    return this.index >= this.tokens.length;
  }

  peek(ahead = 0): Token | undefined {
    return this.index + ahead < this.tokens.length ? this.tokens[this.index + ahead] : undefined;
  }

  next(): Token | undefined {
    return this.atEnd ? undefined : this.tokens[this.index++];
  }

  /** A name in lower case; empty if no name stands there. */
  peekWord(ahead = 0): string {
    return this.peek(ahead)?.word ?? '';
  }

  /** Whether this operator or bracket comes next. */
  sees(text: string): boolean {
    return isOther(this.peek(), text);
  }

  accept(text: string): boolean {
    if (!this.sees(text)) return false;
    this.index++;
    return true;
  }

  acceptWord(lowerCase: string): boolean {
    if (this.peekWord() !== lowerCase) return false;
    this.index++;
    return true;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.expected(`'${text}'`);
  }

  expectEnd(): void {
    if (this.atEnd) return;
    const rest = this.rest();
    throw this.mistyped() ?? new SourceError(`unexpected ${quote(textOf(rest))}${this.hint()}`, rest);
  }

  /** From the token numbered `start` to the last one read; that token alone if none was read since. */
  siteFrom(start: number): Site {
    const from = Math.min(start, this.tokens.length - 1);
    return new TokenSite(this.tokens, from, Math.max(this.index, from + 1), this.calls);
  }

  /** What is left, or the last token. */
  rest(): Site {
    const { length } = this.tokens;
    return new TokenSite(this.tokens, Math.min(this.index, length - 1), length, this.calls);
  }

  expected(what: string): SourceError {
    const rest = this.rest();
    if (this.atEnd) return new SourceError(`expected ${what} at the end of the line`, rest);
    const message = `expected ${what}, found ${quote(textOf(rest))}${this.hint()}`;
    return this.mistyped() ?? new SourceError(message, rest);
  }

  private hint(): string {
    return this.sees('#') || this.sees('//') ? '; here a comment starts with ;' : '';
  }

  /** A fault in the next token itself, which says more than what was expected in its place. */
  private mistyped(): SourceError | undefined {
    const { kind, text } = this.tokens[this.index];
    const site = this.siteFrom(this.index);
    if (kind === 'broken')
      return new SourceError(`this ${text[0] === '%' ? text.slice(0, 2) : 'string'} is not closed`, site);
    const lookalike = kind === 'other' && LOOKALIKES.find(([pattern]) => pattern.test(text));
    return lookalike ? new SourceError(`${quote(text)} is ${lookalike[1]}`, site) : undefined;
  }
}
