import type { Site } from '../diagnostics';
import {
  type MacroCalls,
  type MappedText,
  type Position,
  TextBuilder,
  verbatim,
} from '../source/mapped-text';
import { readable } from './strings';

export type TokenKind =
  | 'name'
  | 'number'
  | 'float'
  /** With its quotes. Each character stands for one byte. */
  | 'string'
  /** An operator or a bracket, `$` or `$$`. */
  | 'other'
  | 'space'
  /** `%define`, `%strlen` */
  | 'directive'
  /** `%$name` */
  | 'context-local'
  /** `%%name` */
  | 'macro-local'
  /** `%1`, `%-1`, `%{1:3}` */
  | 'parameter'
  /** `%[...]`; the text is what stands in the brackets. */
  | 'indirect'
  /** `%+`, `%,`, `%?` and its family, `%!name` */
  | 'special'
  /** In the body of a define, one of its parameters. */
  | 'slot'
  /** A string or a bracket that is not closed. */
  | 'broken';

/** The position of a token that is written in no file. */
export const NOWHERE: Position = -1;

export class Token {
  /** What messages point to: itself, or the token in whose place the preprocessor put it. */
  readonly shown: Token;
  private lowerCase: string | undefined = undefined;

  /** `length` characters at `position` spell it. */
  constructor(
    readonly kind: TokenKind,
    readonly text: string,
    readonly position: Position,
    readonly length: number,
    use?: Token,
  ) {
    this.shown = use ? use.shown : this;
  }

  /** A name in lower case; empty for any other token. */
  get word(): string {
    return (this.lowerCase ??= this.kind === 'name' ? this.text.toLowerCase() : '');
  }

  /** A name that is written here in short, such as `%%skip`, under its full text. */
  renamed(text: string): Token {
    return new Token('name', text, this.position, this.length, this);
  }

  standingFor(use: Token): Token {
    return this.kind === 'space' ? this : new Token(this.kind, this.text, this.position, this.length, use);
  }
}

export class Slot extends Token {
  /** `number` counts the define's parameters from 0. */
  constructor(
    name: Token,
    readonly number: number,
  ) {
    super('slot', name.text, name.position, name.length, name);
  }
}

export const SPACE = new Token('space', ' ', NOWHERE, 1);

/** A token that the preprocessor makes in place of `use`. */
export const madeFor = (use: Token, kind: TokenKind, text: string): Token =>
  new Token(kind, text, NOWHERE, text.length, use);

export const isOther = (token: Token | undefined, text: string): boolean =>
  token !== undefined && token.text === text && token.kind === 'other';

/** Each statement keeps such an array, so it is made at its exact length. */
export function withoutSpaces(tokens: readonly Token[]): Token[] {
  let count = 0;
  for (const token of tokens) if (token !== SPACE) count++;
  const kept = new Array<Token>(count);
  count = 0;
  for (const token of tokens) if (token !== SPACE) kept[count++] = token;
  return kept;
}

/** The index of the first token from `index` on that is no space. */
export function skipSpaces(tokens: readonly Token[], index: number): number {
  while (index < tokens.length && tokens[index] === SPACE) index++;
  return index;
}

export function trimmed(tokens: readonly Token[], from = 0, to = tokens.length): Token[] {
  while (from < to && tokens[from] === SPACE) from++;
  while (to > from && tokens[to - 1] === SPACE) to--;
  return tokens.slice(from, to);
}

export const spell = (token: Token): string => (token.kind === 'indirect' ? `%[${token.text}]` : token.text);

export const textOfTokens = (tokens: readonly Token[]): string => tokens.map(spell).join('');

function writtenText(token: Token): string {
  const { text, length } = token;
  return text.length === length ? text : readable(spell(token)).padEnd(length).slice(0, length);
}

/** Some tokens as a site. Most sites are never looked at, so the text is put together on demand. */
export class TokenSite implements Site {
  readonly index = 0;
  private text: MappedText | undefined;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly from: number,
    private readonly to: number,
    readonly calls: MacroCalls,
  ) {}

  get source(): MappedText {
    return (this.text ??= this.build());
  }

  get length(): number {
    return this.source.text.length;
  }

  private build(): MappedText {
    if (this.to === this.from + 1)
      return verbatim(writtenText(this.tokens[this.from].shown), this.tokens[this.from].shown.position);
    const builder = new TextBuilder();
    let previous: Token | undefined;
    for (const { shown } of withoutSpaces(this.tokens.slice(this.from, this.to))) {
      if (shown === previous) continue;
      const { position } = shown;
      if (previous && previous.position + previous.length !== position) builder.extend(' ');
      builder.append(writtenText(shown), { position });
      previous = shown;
    }
    return builder.build();
  }
}

export const siteOf = (token: Token, calls: MacroCalls): Site => new TokenSite([token], 0, 1, calls);
