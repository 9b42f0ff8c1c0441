import { isDeepStrictEqual } from 'node:util';
import { isSamePath } from '../../adapter/common/paths';
import type { Assembly, AssemblySymbol, SourceSpan } from '../../assembler';
import { occurrences, type Program } from './symbols';

/** Assembles the program again, taking a file from `readChanged` where that gives one. */
export type Reassemble = (readChanged: (path: string) => Uint8Array | undefined) => Assembly;

/** Throws an Error with the reason if the symbol cannot be renamed. */
export function checkRename(symbol: AssemblySymbol): void {
  if (symbol.numeric) throw new Error('A numeric label has no name of its own to change.');
  if (symbol.generated) throw new Error(`${symbol.name} is pieced together by a macro.`);
  if (!symbol.definition) throw new Error(`${symbol.name} is defined by the build, not in the source.`);
}

/** Where to write the new name. Throws an Error with the reason if that would change the program. */
export function planRename(
  program: Program,
  symbol: AssemblySymbol,
  newName: string,
  reassemble: Reassemble,
): SourceSpan[] {
  checkRename(symbol);
  const legal = symbol.kind === 'define' ? /^[a-z_]\w*$/i : /^(?!\.$)[\p{L}_.][\p{L}\d_.$]*$/u;
  if (!legal.test(newName)) throw new Error(`"${newName}" is not a valid name.`);
  if (program.assembly.symbols.some((other) => other !== symbol && other.name === newName)) {
    throw new Error(`${newName} is already defined.`);
  }

  const spans = occurrences(program, symbol);
  const assembleWith = (name: string) =>
    reassemble((path) => {
      const own = spans.filter(({ file }) => isSamePath(file, path));
      return own.length > 0
        ? new TextEncoder().encode(replaceAll(program.textOf(path).text, own, name))
        : undefined;
    });
  const outcome = ({ bytes, diagnostics }: Assembly) => [bytes, diagnostics.length];
  if (!isDeepStrictEqual(outcome(assembleWith(newName)), outcome(assembleWith(symbol.name)))) {
    throw new Error(
      `Renaming ${symbol.name} to ${newName} would change the program. A macro may build the name from parts, or the new name may mean something else.`,
    );
  }
  return spans;
}

function replaceAll(text: string, spans: SourceSpan[], name: string): string {
  const lines = text.split('\n');
  for (const { line, column, length } of spans.toSorted((a, b) => b.column - a.column)) {
    lines[line - 1] =
      lines[line - 1].slice(0, column - 1) + name + lines[line - 1].slice(column - 1 + length);
  }
  return lines.join('\n');
}
