import { type MappedText, TextBuilder } from '../../source/mapped-text';
import { linesOf, type SourceFile } from '../../source/source-set';
import { type Token, tokenize } from './tokens';

/** Where a backslash joins the line to the next, or -1. gcc allows space after it. */
function spliceIndex({ text }: MappedText): number {
  const trimmed = text.trimEnd();
  return trimmed.endsWith('\\') ? trimmed.length - 1 : -1;
}

/** The lines of one file, with those that end in a backslash joined. */
export class LineReader {
  private readonly lines: MappedText[];
  private index = 0;

  constructor(readonly file: SourceFile) {
    this.lines = [...linesOf(file)];
  }

  next(): MappedText | undefined {
    let line = this.lines.at(this.index++);
    if (!line || spliceIndex(line) < 0) return line;
    const joined = new TextBuilder();
    for (; line && spliceIndex(line) >= 0; line = this.lines.at(this.index++))
      joined.copy(line, 0, spliceIndex(line));
    return (line ? joined.copy(line) : joined).build();
  }

  tokenize(line: MappedText): Token[] {
    return tokenize(line, () => this.next());
  }

  startsWithParenthesis(): boolean {
    let index = this.index;
    while (index < this.lines.length && this.lines[index].text.trim() === '') index++;
    return this.lines.at(index)?.text.trimStart().startsWith('(') ?? false;
  }
}
