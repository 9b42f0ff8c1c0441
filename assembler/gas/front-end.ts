import { type Site, siteAt, SourceError } from '../diagnostics';
import { ANY_PROCESSOR } from '../encode/processors';
import { link, type Linked } from '../link/linker';
import { Conditionals } from '../parse/conditionals';
import type { Cursor } from '../parse/cursor';
import { linesOf, type SourceFile } from '../source/source-set';
import type { StepBudget } from '../symbols/evaluate';
import type { AssembleOptions, AssemblySymbol } from '../types';
import type { FrontEnd, Unit } from '../unit';
import { Binder } from './binder';
import { blameComment } from './comments';
import { describeSymbols } from './describe';
import { Input } from './expand/input';
import { Macros } from './expand/macros';
import { StatementSplitter } from './parse/statements';
import { Defines } from './preprocess/defines';
import { preprocess } from './preprocess/preprocessor';
import { readStatement } from './read-statement';
import { adviseOnName } from './undefined-names';
import type { GasUnit } from './unit';

function createGasUnit(unit: Unit, budget: StepBudget): GasUnit {
  const { sources, reporter, crossReference, symbols, output } = unit;
  const conditionals = new Conditionals('.', crossReference, reporter);
  const mode = Object.assign(unit.mode, { processor: ANY_PROCESSOR, strictArch: false });
  const dialect = { intel: false, bareRegisters: false };
  return {
    ...unit,
    conditionals,
    input: new Input(
      (lines, calls) => new StatementSplitter(lines, calls, { sources, reporter, conditionals }),
      ({ kind, conditionalDepth }) => {
        if (kind === 'macro') conditionals.expectDepth(conditionalDepth);
      },
    ),
    macros: new Macros(),
    binder: new Binder(symbols, output, reporter, budget, mode, dialect),
    mode,
    dialect,
  };
}

/** Reads a source in the language of GNU as into a unit's sections and symbols. */
export class GasFrontEnd implements FrontEnd {
  private readonly unit: GasUnit;
  private readonly defines: Defines;
  private readonly preprocessed: boolean;

  /** `start` is the top of the main source. */
  constructor(
    private readonly options: AssembleOptions,
    unit: Unit,
    private readonly budget: StepBudget,
    private readonly start: Site,
  ) {
    this.unit = createGasUnit(unit, budget);
    if (options.format === 'elf64') unit.mode.bits = 64;
    unit.symbols.adviseOn = (site, misspelt) => adviseOnName(site, misspelt, unit.sources);
    this.defines = new Defines(unit.crossReference, unit.reporter);
    this.preprocessed = options.preprocess ?? /\.(S|sx)$/.test(options.path);
  }

  read(main: SourceFile): void {
    const { options, unit, preprocessed } = this;
    const { input, sources, conditionals } = unit;
    const given = Object.entries({ ...(preprocessed ? {} : options.defines), ...options.symbols });
    const settings = given.map(([name, value]) => `.set ${name}, ${value || 1}`).join('\n');
    const lines = preprocessed ? preprocess(main, options.defines ?? {}, unit, this.defines) : linesOf(main);
    const rounds = [linesOf(sources.addUnwritten(settings)), lines];
    input.push({
      kind: 'file',
      calls: [],
      site: this.start,
      conditionalDepth: 0,
      round: (number) => rounds.at(number),
    });
    for (let cursor = input.next(); cursor; cursor = input.next()) this.readOrReport(cursor);
    conditionals.expectDepth(0);
  }

  link(): Linked {
    return link(this.options, this.unit, this.budget, this.start);
  }

  private readOrReport(cursor: Cursor): void {
    const { reporter, sources } = this.unit;
    try {
      readStatement(cursor, this.unit);
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      const { message, site, reason, repairs } = blameComment(error, cursor.source, sources);
      reporter.error(message, site, reason, repairs);
    }
  }

  /** Adds a note to a source that failed to assemble without the C preprocessor, and seems to expect it. */
  explainFailure({ text, base }: SourceFile): void {
    const match = this.preprocessed ? null : /^#(?:define|include)\b/m.exec(text);
    if (!match) return;
    const message = `${match[0]} is only a comment here: the C preprocessor runs on files named .S, with a capital`;
    this.unit.reporter.note(message, siteAt(base + match.index, match[0].length));
  }

  describeSymbols(linked: Linked | undefined): AssemblySymbol[] {
    return describeSymbols(this.unit, this.defines, linked, this.start);
  }
}
