import { isSamePath } from '../../adapter/common/paths';
import { type Assembly, type InstructionSyntax, type LineEntry, listRegisters } from '../../assembler';
import type { SourceText } from './source-text';
import type { Statement } from './statement';

/** An assembly with the texts it was made from. */
export interface Program {
  assembly: Assembly;
  textOf: (path: string) => SourceText;
}

/** `position` counts from 0, `line` from 1. */
export interface Cursor {
  file: string;
  line: number;
  position: number;
}

/** What the statement on the cursor's line assembled to: in a macro, for its first call. */
export function instructionAt(
  { assembly }: Program,
  { file, line }: Cursor,
  statement: Statement,
): LineEntry | undefined {
  return assembly.lines.find(
    ({ kind, location }) =>
      kind === 'code' &&
      location.line === line &&
      location.column > statement.start &&
      location.column <= statement.end &&
      isSamePath(location.file, file),
  );
}

/** A GAS source may change between AT&T's syntax and Intel's, and an include starts in that of its includer. */
export function instructionSyntaxAt(
  { assembly, textOf }: Program,
  { file, line }: Cursor,
): InstructionSyntax {
  if (assembly.syntax === 'nasm') return 'nasm';
  const source = textOf(file);
  for (let at = line; at >= 1; at--) {
    const chosen = /\.(att|intel)_syntax\b/i.exec(source.code(at))?.[1].toLowerCase();
    if (chosen) return chosen === 'att' ? 'att' : 'intel';
  }
  const first = assembly.lines.find(
    ({ kind, location }) => kind === 'code' && isSamePath(location.file, file),
  );
  return first?.intel && first.location.line <= line ? 'intel' : 'att';
}

/** The register that a word names, in lower case and without `%`. */
export function registerIn(word: string, syntax: InstructionSyntax): string | undefined {
  const isMarked = syntax !== 'nasm' && word.startsWith('%');
  if (syntax === 'att' && !isMarked) return undefined;
  const name = word.slice(isMarked ? 1 : 0).toLowerCase();
  return listRegisters(syntax).includes(name) ? name : undefined;
}
