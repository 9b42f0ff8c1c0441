import { FatalError, siteAt } from './diagnostics';
import { GasFrontEnd } from './gas/front-end';
import { DEFAULT_ORIGIN, link, type Linked } from './link/linker';
import { recogniseOtherSyntax } from './other-syntaxes';
import { type SourceFile, UnreadableFile } from './source/source-set';
import { StepBudget } from './symbols/evaluate';
import type { AssembleOptions, Assembly, Diagnostic } from './types';
import { createUnit } from './unit';

/** By file, then by the line that the user would look at. */
function inReadingOrder(diagnostics: Diagnostic[], files: string[]): Diagnostic[] {
  const place = ({ span, related }: Diagnostic) => related?.at(-1)?.location ?? span;
  return diagnostics.toSorted((a, b) => {
    const [first, second] = [place(a), place(b)];
    return files.indexOf(first.file) - files.indexOf(second.file) || first.line - second.line;
  });
}

/** Source text to a flat binary, as `as --32` and `ld -N --oformat binary` make it. Bad input never throws. */
export function assemble(options: AssembleOptions): Assembly {
  const start = siteAt(0, 1);
  const budget = new StepBudget();
  const unit = createUnit(options, start);
  const { sources, reporter, crossReference } = unit;
  const frontEnd = new GasFrontEnd(options, unit, budget, start);
  let main: SourceFile | undefined;
  let linked: Linked | undefined;
  let unreadable: Diagnostic | undefined;
  try {
    main = sources.load(options.path);
    frontEnd.read(main);
    linked = reporter.attempt(() => link(options, unit, budget, start));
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
  const otherSyntax = main && reporter.failed ? recogniseOtherSyntax(main) : undefined;
  if (otherSyntax) reporter.replaceAll(otherSyntax);
  else if (main && reporter.failed) frontEnd.explainFailure(main);
  return {
    syntax: 'gas',
    ok: !reporter.failed && !unreadable,
    bytes: linked?.image.bytes ?? new Uint8Array(),
    origin: linked?.image.origin ?? options.origin ?? DEFAULT_ORIGIN,
    diagnostics: inReadingOrder(
      [...(unreadable ? [unreadable] : []), ...reporter.diagnostics],
      sources.paths,
    ),
    lines: linked?.image.lines ?? [],
    symbols: frontEnd.describeSymbols(linked),
    openPlaces: [],
    inactive: crossReference.inactive(),
    files: sources.paths,
  };
}
