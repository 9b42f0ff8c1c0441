import { isSamePath, pathKey } from '../../adapter/common/paths';
import type { AssemblySymbol, SourceSpan } from '../../assembler';
import { macroAround } from './dialects/nasm';
import type { Cursor, Program } from './program';

/** A symbol as the source shows it. One label in a macro's body is a symbol of its own in each call. */
export interface WrittenSymbol extends AssemblySymbol {
  /** Set if the one definition made several. Then there is no `value`. */
  copies?: number;
}

/** NASM's name for a label that belongs to one call of a macro, or to one context. */
const MADE_UP_PREFIX = /^\.\.@\d+\./;

/** Whether the name means this symbol wherever it is written. */
export function isKnownEverywhere({ name, numeric }: AssemblySymbol): boolean {
  return !numeric && !MADE_UP_PREFIX.test(name) && !name.startsWith('%');
}

function spanOf(file: string, line: number, { start, end }: { start: number; end: number }): SourceSpan {
  return { file, line, column: start + 1, length: end - start };
}

function isAt(span: SourceSpan | undefined, { file, line, column }: SourceSpan): boolean {
  return span?.line === line && span.column === column && isSamePath(span.file, file);
}

export function textAt({ textOf }: Program, { file, line, column, length }: SourceSpan): string {
  return textOf(file)
    .line(line)
    .slice(column - 1, column - 1 + length);
}

export function symbolAt(program: Program, { file, line, position }: Cursor): WrittenSymbol | undefined {
  const source = program.textOf(file);
  const word = source.wordAt(line, position);
  if (!word) return undefined;
  if (word.text.startsWith('%%')) return macroLabel(program, file, line, word.text);
  const here = spanOf(file, line, word);
  const { symbols } = program.assembly;
  const name = source.dialect.fullName(source, line, word.text);
  const symbol =
    symbols.find(
      ({ definition, references }) => isAt(definition, here) || references.some((span) => isAt(span, here)),
    ) ?? symbols.find((each) => source.dialect.canName(each, word, name));
  return symbol && asWritten(program, symbol);
}

function asWritten(program: Program, symbol: AssemblySymbol): WrittenSymbol {
  const { definition } = symbol;
  if (!definition || symbol.generated) return symbol;
  const copies = program.assembly.symbols.filter((other) => isAt(other.definition, definition));
  const written = textAt(program, definition);
  if (copies.length <= 1) return MADE_UP_PREFIX.test(symbol.name) ? { ...symbol, name: written } : symbol;
  const references = copies.flatMap((copy) => copy.references);
  return { ...symbol, name: written, value: undefined, offset: undefined, references, copies: copies.length };
}

/** `%%name` is known in its macro alone, so the text says all, even if nothing calls the macro. */
function macroLabel(program: Program, file: string, line: number, name: string): WrittenSymbol | undefined {
  const source = program.textOf(file);
  const uses = macroAround(source, line).flatMap((at) =>
    source
      .words(at)
      .filter(({ text }) => text === name)
      .map((word) => ({ role: word.role, span: spanOf(file, at, word) })),
  );
  const label = uses.find(({ role }) => role === 'label');
  const definition = (label ?? uses.at(0))?.span;
  if (!definition) return undefined;
  const made = program.assembly.symbols.find((symbol) => isAt(symbol.definition, definition));
  const references = uses.map(({ span }) => span).filter((span) => span !== definition);
  return {
    kind: label ? 'label' : 'define',
    ...(made && asWritten(program, made)),
    name,
    definition,
    references,
    generated: false,
  };
}

/** The name without what says where it is known: `loop` for NASM's `.loop` in `main`, and for `%%loop`. */
export function ownName(program: Program, { name, definition, references }: AssemblySymbol): string {
  const { dialect } = program.textOf(program.assembly.files[0]);
  const spellings = [definition ?? [], references].flat().map((span) => textAt(program, span));
  const local = spellings.find((text) => text.startsWith('.') && name.endsWith(text));
  return dialect.ownName.exec(local ?? name)?.[0] ?? name;
}

/** Every place where the name is written, in inactive branches and uncalled macros too. */
export function occurrences(program: Program, symbol: AssemblySymbol): SourceSpan[] {
  const name = ownName(program, symbol).toLowerCase();
  const spans = [symbol.definition ?? [], symbol.references]
    .flat()
    .filter((span) => symbol.numeric || textAt(program, span).toLowerCase().endsWith(name));
  for (const file of isKnownEverywhere(symbol) ? program.assembly.files : []) {
    const source = program.textOf(file);
    const { dialect } = source;
    // A file with NUL bytes came through .incbin.
    if (source.text.includes('\0')) continue;
    for (let line = 1; line <= source.lineCount; line++) {
      if (!source.code(line).toLowerCase().includes(name)) continue;
      const words = source
        .words(line)
        .filter((word) => dialect.canName(symbol, word, dialect.fullName(source, line, word.text)));
      spans.push(...words.map((word) => spanOf(file, line, word)));
    }
  }
  return [
    ...new Map(spans.map((span) => [`${pathKey(span.file)}:${span.line}:${span.column}`, span])).values(),
  ];
}

/** The file that an include on this line brought in. */
export function includedFile({ assembly, textOf }: Program, { file, line }: Cursor): string | undefined {
  const source = textOf(file);
  const written = source.dialect.include.exec(source.line(line))?.[1];
  if (!written) return undefined;
  const tail = `/${written.replaceAll('\\', '/').replace(/^(\.\.?\/)+/, '')}`;
  return assembly.files.find((path) => `/${path.replaceAll('\\', '/')}`.endsWith(tail));
}
