import { isSamePath, pathKey } from '../../adapter/common/paths';
import type { Assembly, AssemblySymbol, SourceSpan } from '../../assembler';
import type { SourceText, Word } from './source-text';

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

function spanOf(file: string, line: number, { start, end }: { start: number; end: number }): SourceSpan {
  return { file, line, column: start + 1, length: end - start };
}

function canName(symbol: AssemblySymbol, word: Word): boolean {
  // GNU as matches macro names, and no others, without regard to case.
  if (symbol.kind === 'macro' && word.role === 'operation')
    return symbol.name.toLowerCase() === word.text.toLowerCase();
  if (symbol.numeric || symbol.name !== word.text) return false;
  const { operation, operands } = word.statement;
  if (operation?.text === '.macro' && word.role === 'operand') return word.start === operands[0].start;
  return symbol.kind === 'define' || word.role === 'label' || word.role === 'operand';
}

export function symbolAt(
  { assembly, textOf }: Program,
  { file, line, position }: Cursor,
): AssemblySymbol | undefined {
  const word = textOf(file).wordAt(line, position);
  if (!word) return undefined;
  const isHere = (span?: SourceSpan) =>
    span?.line === line && span.column === word.start + 1 && isSamePath(span.file, file);
  return (
    assembly.symbols.find(({ definition, references }) => isHere(definition) || references.some(isHere)) ??
    assembly.symbols.find((symbol) => canName(symbol, word))
  );
}

/** Every place where the name is written, in inactive branches and uncalled macros too. */
export function occurrences({ assembly, textOf }: Program, symbol: AssemblySymbol): SourceSpan[] {
  const spans = symbol.numeric ? [symbol.definition ?? [], symbol.references].flat() : [];
  const name = symbol.name.toLowerCase();
  for (const file of symbol.numeric ? [] : assembly.files) {
    const source = textOf(file);
    // A file with NUL bytes came through .incbin.
    if (source.text.includes('\0')) continue;
    for (let line = 1; line <= source.lineCount; line++) {
      if (!source.line(line).toLowerCase().includes(name)) continue;
      const words = source.words(line).filter((word) => canName(symbol, word));
      spans.push(...words.map((word) => spanOf(file, line, word)));
    }
  }
  return [
    ...new Map(spans.map((span) => [`${pathKey(span.file)}:${span.line}:${span.column}`, span])).values(),
  ];
}

/** The file that an include on this line brought in. */
export function includedFile({ assembly, textOf }: Program, { file, line }: Cursor): string | undefined {
  const written = /^\s*(?:#\s*include|\.include|\.incbin)\s*["<]([^">]+)/i.exec(textOf(file).line(line))?.[1];
  if (!written) return undefined;
  const tail = `/${written.replaceAll('\\', '/').replace(/^(\.\.?\/)+/, '')}`;
  return assembly.files.find((path) => `/${path.replaceAll('\\', '/')}`.endsWith(tail));
}
