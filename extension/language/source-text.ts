// A forgiving reader of single lines. It works where the assembler does not look: in half-typed lines,
// inactive branches and macros that nothing calls. Lines count from 1; `start` and `end` from 0.
import type { Syntax } from '../../assembler';
import type { Dialect } from './dialects/dialect';
import { GAS } from './dialects/gas';
import { NASM } from './dialects/nasm';
import { type Statement, token, touches, type Word } from './statement';

const DIALECTS: Record<Syntax, Dialect> = { gas: GAS, nasm: NASM };

export class SourceText {
  readonly dialect: Dialect;
  private readonly lines: string[];
  /** The same lines with comments blanked, and quoted text replaced by quotes. */
  private readonly masked: string[];

  constructor(
    readonly text: string,
    syntax: Syntax,
  ) {
    const plain = text.replaceAll('\r\n', '\n');
    this.dialect = DIALECTS[syntax];
    this.lines = plain.split('\n');
    this.masked = this.dialect.maskText(plain).split('\n');
  }

  get lineCount(): number {
    return this.lines.length;
  }

  line(line: number): string {
    return this.lines[line - 1] ?? '';
  }

  /** The line without its comment and the contents of its quotes. */
  code(line: number): string {
    return this.masked[line - 1] ?? '';
  }

  /** The whole text in that form. */
  get allCode(): string {
    return this.masked.join('\n');
  }

  /** Where the line's last statement ends, before any comment. */
  endOfCode(line: number): number {
    return this.code(line).trimEnd().length;
  }

  /** Whether typing at `position` would go into a comment or quoted text. */
  isInText(line: number, position: number): boolean {
    const before = this.line(line).slice(0, position).trimEnd();
    const last = before.length - 1;
    return last >= 0 && before[last] !== this.code(line)[last] && !before.endsWith('*/');
  }

  statements(line: number): Statement[] {
    return this.dialect.statements(this.code(line));
  }

  words(line: number): Word[] {
    return this.statements(line).flatMap((statement): Word[] => {
      const { labels, prefixes, operation, operands } = statement;
      return [
        ...labels.map((label) => ({ ...label, role: 'label' as const, statement })),
        ...prefixes.map((prefix) => ({ ...prefix, role: 'prefix' as const, statement })),
        ...(operation ? [{ ...operation, role: 'operation' as const, statement }] : []),
        ...operands.flatMap((operand) =>
          [...operand.text.matchAll(this.dialect.word)].map((match) => ({
            ...token(match[0], operand.start + match.index),
            role: 'operand' as const,
            statement,
            operand,
          })),
        ),
      ];
    });
  }

  /** The word under the pointer, or else the one that ends just before it. */
  wordAt(line: number, position: number): Word | undefined {
    return this.words(line).findLast((word) => touches(word, position));
  }
}
