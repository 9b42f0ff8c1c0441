import { type Reporter, SourceError } from '../../diagnostics';
import {
  describeTypographic,
  endOfString,
  isNamePart,
  isSpace,
  SIMPLE_ESCAPES,
} from '../../parse/characters';
import { type MacroCalls, type MappedText, originAt, slice, TextBuilder } from '../../source/mapped-text';
import type { SourceSet } from '../../source/source-set';
import { blameComment } from '../comments';

const NEEDS_A_LOOK = /[#;/"'\x91-\x97\u2010-\u2037\u2212]/g;

/**
 * Splits lines into statements without comments. Character constants become numbers here, before macros
 * are expanded, as in GNU as.
 */
export class StatementSplitter {
  /** Those of the current line; `taken` of them have been read. */
  private readonly statements: MappedText[] = [];
  private taken = 0;
  /** In the current line. */
  private statementStart = 0;
  private openComment: { source: MappedText; index: number } | undefined;

  constructor(
    private readonly lines: Iterator<MappedText>,
    private readonly calls: MacroCalls,
    private readonly context: { sources: SourceSet; reporter: Reporter; conditionals: { active: boolean } },
  ) {}

  next(): MappedText | undefined {
    while (this.taken === this.statements.length) {
      this.taken = this.statements.length = 0;
      const line = this.lines.next();
      if (line.done) return this.finish();
      NEEDS_A_LOOK.lastIndex = 0;
      if (this.openComment || NEEDS_A_LOOK.test(line.value.text)) this.splitLine(line.value);
      else if (line.value.text.trim() !== '') return line.value;
    }
    return this.statements[this.taken++];
  }

  private finish(): undefined {
    if (!this.openComment) return;
    this.context.reporter.warning('this comment is never closed', {
      ...this.openComment,
      length: 2,
      calls: this.calls,
    });
    this.openComment = undefined;
  }

  private splitLine(line: MappedText): void {
    const { text } = line;
    let rewritten: TextBuilder | undefined;
    let start = this.openComment ? this.skipComment(line, 0) : 0;
    let index = (this.statementStart = start);
    const upTo = (end: number) => rewritten?.copy(line, start, end).build() ?? slice(line, start, end);
    let lastRewritten = ':';
    const lastVisible = () => text.slice(start, index).trimEnd().at(-1) ?? lastRewritten;
    const replace = (end: number, replacement: string) => {
      lastRewritten = replacement === ' ' ? lastVisible() : '0';
      rewritten ??= new TextBuilder();
      rewritten.copy(line, start, index).generate(replacement, originAt(line, index));
      start = index = end;
    };
    for (;;) {
      NEEDS_A_LOOK.lastIndex = index;
      index = NEEDS_A_LOOK.test(text) ? NEEDS_A_LOOK.lastIndex - 1 : text.length;
      const character = text[index];
      if (index === text.length || character === '#') return this.add(upTo(index));
      if (character === ';') {
        this.add(upTo(index));
        rewritten = undefined;
        lastRewritten = ':';
        this.statementStart = start = ++index;
      } else if (character === '/' && text[index + 1] === '*') {
        this.openComment = { source: line, index };
        replace(this.skipComment(line, index + 2), ' ');
      } else if (character === '/') {
        // After nothing but labels, `/` starts a comment, as `#` does anywhere.
        if (lastVisible() === ':') return this.add(upTo(index));
        index++;
      } else if (character === '"') {
        const end = endOfString(text, index);
        if (end < 0) return this.reject('this string has no closing quote', line, index, text.length - index);
        index = end;
      } else if (character === "'") {
        const { code, end } = readCharacterConstant(text, index);
        if (
          code > 0x7f &&
          this.context.conditionals.active &&
          !this.context.sources.fileAt(originAt(line, index).position).singleByte
        ) {
          return this.reject(
            'this character takes more than one byte; write its code instead',
            line,
            index,
            end - index,
          );
        }
        replace(end, String(code));
      } else {
        const message = describeTypographic(character);
        if (message && this.context.conditionals.active) return this.reject(message, line, index, 1);
        index++;
      }
    }
  }

  private skipComment(line: MappedText, from: number): number {
    const end = line.text.indexOf('*/', from);
    if (end < 0) return line.text.length;
    this.openComment = undefined;
    return end + 2;
  }

  private add(statement: MappedText): void {
    if (statement.text.trim() !== '') this.statements.push(statement);
  }

  private reject(message: string, source: MappedText, index: number, length: number): void {
    const { reporter, sources } = this.context;
    const site = { source, index, length, calls: this.calls };
    const statement = slice(source, this.statementStart);
    const straight = /write a \w+ (.) instead$/.exec(message)?.[1];
    const fault = new SourceError(message, site, undefined, straight ? [{ site, text: straight }] : []);
    const error = blameComment(fault, statement, sources);
    reporter.error(error.message, error.site, undefined, error.repairs);
  }
}

/** `'a`, with or without a closing quote. A quote that ends the line stands for the newline. */
function readCharacterConstant(text: string, start: number): { code: number; end: number } {
  const escaped = text[start + 1] === '\\';
  const index = start + (escaped ? 2 : 1);
  if (index >= text.length) return { code: 10, end: text.length };
  const code = (escaped ? SIMPLE_ESCAPES[text[index]] : undefined) ?? text.charCodeAt(index);
  return { code, end: index + (text[index + 1] === "'" ? 2 : 1) };
}

const joinsWords = (character: string) =>
  isNamePart(character.charCodeAt(0)) || '*%-([{}"'.includes(character);

/**
 * The text from `start` with only the spaces that GNU as keeps in operands: one between two words. This
 * decides where macro arguments end: `a + b` is one, `a - b` is three.
 */
export function squeeze(source: MappedText, start: number): MappedText {
  const { text } = source;
  const result = new TextBuilder();
  let copied = start;
  // The space that ends the first word of a statement is always kept, as in `name(1) 2`.
  let inFirstWord = start > 0 && !isSpace(text.charCodeAt(start - 1)) && !isSpace(text.charCodeAt(start));
  for (let index = start; index < text.length;) {
    if (text[index] === '"') {
      index = Math.max(endOfString(text, index), index + 1);
    } else if (isSpace(text.charCodeAt(index))) {
      const first = index;
      while (isSpace(text.charCodeAt(index))) index++;
      const inside = first > start && index < text.length;
      const joined =
        joinsWords(text[first - 1] ?? '') && (joinsWords(text[index] ?? '') || text[index] === '\\');
      const kept = inside && (joined || inFirstWord);
      inFirstWord = false;
      if (kept && index === first + 1 && text[first] === ' ') continue;
      result.copy(source, copied, first);
      if (kept) result.append(' ', originAt(source, first));
      copied = index;
    } else {
      index++;
    }
  }
  return result.copy(source, copied).build();
}
