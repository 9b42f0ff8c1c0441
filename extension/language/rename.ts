import { isDeepStrictEqual } from 'node:util';
import { isSamePath } from '../../adapter/common/paths';
import type { Assembly, AssemblySymbol, SourceSpan } from '../../assembler';
import type { Program } from './program';
import { occurrences, ownName, textAt } from './symbols';

/** Assembles the program again, taking a file from `readChanged` where that gives one. */
export type Reassemble = (readChanged: (path: string) => Uint8Array | undefined) => Assembly;

/** Throws an Error with the reason if the symbol cannot be renamed. */
export function checkRename(symbol: AssemblySymbol): void {
  if (symbol.numeric) throw new Error('A numeric label has no name of its own to change.');
  if (symbol.generated) throw new Error(`${symbol.name} is pieced together by a macro.`);
  if (!symbol.definition) throw new Error(`${symbol.name} is defined by the build, not in the source.`);
}

/**
 * What to write, and where. A label keeps its scope: NASM's `.`, `%%` or `%$` stays, typed or not.
 * Throws an Error with the reason if the program would change.
 */
export function planRename(
  program: Program,
  symbol: AssemblySymbol,
  typed: string,
  reassemble: Reassemble,
): { spans: SourceSpan[]; newName: string } {
  checkRename(symbol);
  const { dialect } = program.textOf(program.assembly.files[0]);
  const oldName = ownName(program, symbol);
  const scope = symbol.name.slice(0, -oldName.length);
  const newName = scope ? (dialect.ownName.exec(typed)?.[0] ?? typed) : typed;
  if (!dialect.isLegalName(newName, symbol)) throw new Error(`"${typed}" is not a valid name.`);
  if (newName !== oldName && program.assembly.symbols.some(({ name }) => name === scope + newName)) {
    throw new Error(`${scope}${newName} is already defined.`);
  }

  const { length } = oldName;
  const spans = [
    ...occurrences(program, symbol).map((span) => ({
      ...span,
      column: span.column + span.length - length,
      length,
    })),
    ...inDerivedNames(program, symbol).map((span) => ({ ...span, length })),
  ];
  const assembleWith = (name: string) =>
    reassemble((path) => {
      const own = spans.filter(({ file }) => isSamePath(file, path));
      return own.length > 0
        ? new TextEncoder().encode(replaceAll(program.textOf(path).text, own, name))
        : undefined;
    });
  const outcome = ({ bytes, diagnostics }: Assembly) => [bytes, diagnostics.length];
  if (!isDeepStrictEqual(outcome(assembleWith(newName)), outcome(assembleWith(oldName)))) {
    throw new Error(
      `Renaming ${oldName} to ${newName} would change the program. A macro may build the name from parts, or the new name may mean something else.`,
    );
  }
  return { spans, newName };
}

/** Where the name starts another that NASM makes from it: `main.loop` for `.loop`, and a `struc`'s `Point_size`. */
function inDerivedNames(program: Program, { name }: AssemblySymbol): SourceSpan[] {
  const isDerived = (other: AssemblySymbol) =>
    (other.name.startsWith(`${name}.`) && other.name === `${name}.${ownName(program, other)}`) ||
    (other.name === `${name}_size` && other.generated);
  return program.assembly.symbols
    .filter(isDerived)
    .flatMap((other) => occurrences(program, other).filter((span) => textAt(program, span) === other.name));
}

function replaceAll(text: string, spans: SourceSpan[], name: string): string {
  const lines = text.split('\n');
  for (const { line, column, length } of spans.toSorted((a, b) => b.column - a.column)) {
    lines[line - 1] =
      lines[line - 1].slice(0, column - 1) + name + lines[line - 1].slice(column - 1 + length);
  }
  return lines.join('\n');
}
