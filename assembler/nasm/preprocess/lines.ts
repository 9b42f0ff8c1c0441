import type { Position } from '../../source/mapped-text';
import type { SourceFile } from '../../source/source-set';
import { tokenize } from '../lexer';
import { SPACE, Token } from '../tokens';

/** A line as it is written, with those that a backslash joins to it. */
export interface SourceLine {
  /** There is at least one, and no space at either end. */
  tokens: readonly Token[];
  start: Position;
  end: Position;
  /** It has a `%1`, a `%%name`, a `%?` or a `%[...]`. */
  hasParameters: boolean;
  /** If it starts with a directive, that in lower case. */
  directive: string | undefined;
  /** It was obeyed at least once, so its names are known to the editor. */
  read: boolean;
  /** The standard macro, such as `align`, that made it. */
  madeBy: string | undefined;
}

export const isParameter = ({ kind, text }: Token): boolean =>
  kind === 'parameter' ||
  kind === 'macro-local' ||
  kind === 'indirect' ||
  (kind === 'special' && text[1] === '?');

export const directiveOf = ([first]: readonly Token[]): string | undefined =>
  first?.kind === 'directive' ? first.text.toLowerCase() : undefined;

export function lineOf(tokens: Token[], start: Position, end: Position, madeBy?: string): SourceLine {
  return {
    tokens,
    start,
    end,
    hasParameters: tokens.some(isParameter),
    directive: directiveOf(tokens),
    read: false,
    madeBy,
  };
}

/** Each backslash and line end that was taken out moves what follows by two characters. */
function tokenizeJoined(text: string, position: Position, isBytes: boolean): Token[] {
  const parts = text.split('\\\n');
  let [part, partEnd] = [0, position + parts[0].length];
  return tokenize(parts.join(''), position, isBytes).map((token) => {
    if (token === SPACE) return token;
    while (token.position >= partEnd) partEnd += parts[++part].length;
    return new Token(token.kind, token.text, token.position + 2 * part, token.length);
  });
}

/** What the C preprocessor leaves in its output: `# 12 "boot.asm"`. */
const LINE_MARKER = /^#[ \t]+\d/;

/** Lines, one after another. */
export interface LineReader {
  next(): SourceLine | undefined;
}

/** The lines of a file that hold anything but a comment. They are made as they are needed, so that few are kept. */
export class FileReader implements LineReader {
  private number = 0;

  constructor(private readonly file: SourceFile) {}

  next(): SourceLine | undefined {
    const { text, base, lineStarts, singleByte } = this.file;
    while (this.number < lineStarts.length) {
      const first = this.number++;
      while (this.number < lineStarts.length && text[lineStarts[this.number] - 2] === '\\') this.number++;
      const start = lineStarts[first];
      const end = this.number < lineStarts.length ? lineStarts[this.number] - 1 : text.length;
      const written = text.slice(start, end);
      const tokens = (this.number > first + 1 ? tokenizeJoined : tokenize)(written, base + start, singleByte);
      if (tokens.length === 0) continue;
      if (tokens[0] === SPACE) tokens.shift();
      if (written[0] === '#' && LINE_MARKER.test(written))
        tokens[0] = new Token('directive', '%line', base + start, 1);
      return lineOf(tokens, base + start, base + end);
    }
    return undefined;
  }
}

/** The body of a macro or a repeat, as many times as asked. */
export class BodyReader implements LineReader {
  private index = 0;

  constructor(
    private readonly lines: readonly SourceLine[],
    private rounds = 1,
  ) {}

  next(): SourceLine | undefined {
    if (this.index === this.lines.length && --this.rounds > 0) this.index = 0;
    return this.index < this.lines.length ? this.lines[this.index++] : undefined;
  }
}
