import { detectSyntax, firstSignOf, mayBeGas } from './detect-syntax';
import { FatalError, type Site, siteAt, unsupported } from './diagnostics';
import { GasFrontEnd } from './gas/front-end';
import { DEFAULT_ORIGIN, type Linked } from './link/linker';
import { NasmFrontEnd } from './nasm/front-end';
import { type SourceFile, SourceSet, UnreadableFile } from './source/source-set';
import { StepBudget } from './symbols/evaluate';
import type { AssembleOptions, Assembly, Diagnostic, Syntax } from './types';
import { createUnit, type FrontEnd, type Unit } from './unit';

/** By file, then by the line that the user would look at. */
function inReadingOrder(diagnostics: Diagnostic[], files: string[]): Diagnostic[] {
  const place = ({ span, related }: Diagnostic) => related?.at(-1)?.location ?? span;
  return diagnostics.toSorted((a, b) => {
    const [first, second] = [place(a), place(b)];
    return files.indexOf(first.file) - files.indexOf(second.file) || first.line - second.line;
  });
}

const FRONT_ENDS: Record<
  Syntax,
  new (options: AssembleOptions, unit: Unit, budget: StepBudget, start: Site) => FrontEnd
> = {
  gas: GasFrontEnd,
  nasm: NasmFrontEnd,
};

/** `foreign` is the other assembler that the source seems to be for; if it fails, that is the one error. */
function assembleAs(syntax: Syntax, options: AssembleOptions, foreign?: 'fasm' | 'masm'): Assembly {
  const start = siteAt(0, 1);
  const unit = createUnit(options, syntax, start);
  const { sources, reporter, crossReference } = unit;
  const frontEnd = new FRONT_ENDS[syntax](options, unit, new StepBudget(), start);
  let main: SourceFile | undefined;
  let linked: Linked | undefined;
  let unreadable: Diagnostic | undefined;
  const betterFormat = () => (options.format ? undefined : frontEnd.betterFormat?.());
  try {
    main = sources.load(options.path);
    frontEnd.read(main);
    if (!betterFormat()) linked = reporter.attempt(() => frontEnd.link());
  } catch (error) {
    if (error instanceof FatalError) reporter.fatal(error);
    else if (!(error instanceof UnreadableFile)) throw error;
    else
      unreadable = {
        severity: 'error',
        message: error.message,
        span: { file: options.path, line: 1, column: 1, length: 1 },
      };
  }
  const format = main && !linked ? betterFormat() : undefined;
  if (format) return assembleAs(syntax, { ...options, format }, foreign);
  if (main && reporter.failed && foreign) {
    const { index, length } = firstSignOf(foreign, main.text);
    reporter.replaceAll(unsupported(`${foreign.toUpperCase()} syntax`, siteAt(main.base + index, length)));
  } else if (main && reporter.failed) frontEnd.explainFailure?.(main);
  return {
    syntax,
    ok: !reporter.failed && !unreadable,
    bytes: linked?.image.bytes ?? new Uint8Array(),
    origin: linked?.image.origin ?? frontEnd.defaultOrigin ?? options.origin ?? DEFAULT_ORIGIN,
    diagnostics: inReadingOrder(
      [...(unreadable ? [unreadable] : []), ...reporter.diagnostics],
      sources.paths,
    ),
    lines: linked?.image.lines ?? [],
    symbols: frontEnd.describeSymbols(linked),
    openPlaces: linked?.openPlaces ?? [],
    inactive: crossReference.inactive(),
    files: sources.paths,
  };
}

/** The main source, read once however often it is tried. Its text is empty if it cannot be read. */
function readMain(options: AssembleOptions): [text: string, AssembleOptions] {
  const sources = new SourceSet(options.files);
  try {
    const { text } = sources.load(options.path);
    const read = (path: string) =>
      path === options.path ? sources.readBytes(path) : options.files.read(path);
    return [text, { ...options, files: { read } }];
  } catch (error) {
    if (!(error instanceof UnreadableFile)) throw error;
    return ['', options];
  }
}

/**
 * Source text to a flat binary, as `nasm -f bin` makes it, or `as --32` and `ld -N --oformat binary`.
 * Bad input never throws.
 */
export function assemble(given: AssembleOptions): Assembly {
  if (given.syntax) return assembleAs(given.syntax, given);
  const [text, options] = readMain(given);
  const detected = detectSyntax(text);
  if (detected === 'gas') return assembleAs('gas', options);
  if (detected === undefined) {
    // With no sign of either, and an error as GAS, the name is the only hint.
    const asGas = assembleAs('gas', options);
    return asGas.ok || /\.sx?$/i.test(options.path) ? asGas : assembleAs('nasm', options);
  }
  const asNasm = assembleAs('nasm', options, detected === 'nasm' ? undefined : detected);
  // What misled the count may have been a GAS source's comments, or its own macros.
  const asGas = !asNasm.ok && mayBeGas(text) ? assembleAs('gas', options) : undefined;
  return asGas?.ok ? asGas : asNasm;
}
