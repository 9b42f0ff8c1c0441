import { quote, type Site, SourceError } from '../diagnostics';
import { LIMITS } from '../limits';
import type { SourceFile } from '../source/source-set';
import type { Expression } from './expression';
import { KnownInstructions } from './known-instructions';
import { addressAt } from './labels';
import type { Names } from './names';
import { Pass, type Program } from './pass';
import { pushFile } from './preprocess/files';
import { addFunctions } from './preprocess/functions';
import { preprocess } from './preprocess/preprocessor';
import { addStandardDefines } from './preprocess/standard-defines';
import { addStandardMacros, STANDARD_MACROS } from './preprocess/standard-macros';
import { type Host, State } from './preprocess/state';
import { parseStatement, type Statement } from './statement';
import { sameSum, type Sum } from './sum';

/** A statement, or something that the preprocessor did between two. It gives false if that would now differ. */
type Step = Statement | ((pass: Pass) => boolean);

/** Nearly every source settles in fewer. */
const FEW_PASSES = 8;

function evaluatesTo(expression: Expression, value: Sum, pass: Pass): boolean {
  try {
    return sameSum(pass.evaluate(expression, true), value);
  } catch (error) {
    if (error instanceof SourceError) return false;
    throw error;
  }
}

/**
 * Repeats the source until no label moves, and then once more for the bytes. NASM preprocesses in every pass.
 * We keep the statements, and do so again only if a symbol that the preprocessor read has changed.
 */
export class Passes {
  /** As the source last left it. */
  preprocessor: State | undefined;
  private steps: Step[] | undefined;
  private last: Pass | undefined;
  private readsLayout = false;
  private readsPassNumber = false;
  private readonly now = new Date();

  /** `files` are read in this order. */
  constructor(
    private readonly program: Program,
    private readonly names: Names,
    private readonly format: string,
    private readonly files: SourceFile[],
  ) {}

  /** Gives the last pass. */
  run(): Pass {
    const { labels, unit } = this.program;
    let number = 1;
    this.walk(number, false);
    this.defineSectionStarts();
    const layouts = new Set<string>();
    do this.walk(++number, false);
    while (labels.changed && (number < FEW_PASSES || this.mayYetSettle(number, layouts)));
    const final = this.walk(number + 1, true);
    if (labels.changed && !unit.reporter.failed) {
      const { label, site } = labels.changed;
      unit.reporter.error(
        `${quote(label.name)} has another value in each pass, so the layout never settles`,
        site,
      );
    }
    return final;
  }

  /** Not after an error, when the passes are only for the editor's sake, nor once a layout has come round again. */
  private mayYetSettle(number: number, earlier: Set<string>): boolean {
    const { labels, unit } = this.program;
    const layout = Array.from(labels.all.values(), ({ value }) => value?.number).join();
    if (unit.reporter.failed || number >= LIMITS.passes || earlier.has(layout)) return false;
    earlier.add(layout);
    return true;
  }

  /** `section.NAME.start` and its `vstart` get their addresses when the sections are placed. */
  private defineSectionStarts(): void {
    const { sections, labels } = this.program;
    for (const name of sections.isElf ? [] : sections.byName.keys()) {
      for (const label of [labels.named(`section.${name}.start`), labels.named(`section.${name}.vstart`)])
        label.value ??= addressAt({ symbol: label.named.current }, 0n);
    }
  }

  private walk(number: number, isFinal: boolean): Pass {
    const { program } = this;
    const rewind = this.readsLayout ? program.labels.checkpoint() : undefined;
    let pass = new Pass(program, number, isFinal, this.last);
    if (!this.replay(pass)) {
      rewind?.();
      pass = new Pass(program, number, isFinal, this.last);
      this.read(pass);
    }
    program.budget.spend(pass.work, program.labels.changed?.site ?? program.start);
    return (this.last = pass);
  }

  private replay(pass: Pass): boolean {
    if (!this.steps || (pass.isFinal && this.readsPassNumber)) return false;
    for (let index = 0; index < this.steps.length; index++) {
      const step = this.steps[index];
      // The last pass writes as it goes, so it cannot start over; but it follows one in which nothing moved.
      if (typeof step !== 'function') pass.run(step);
      else if (!step(pass) && !pass.isFinal) return false;
    }
    return true;
  }

  private read(pass: Pass): void {
    const { unit } = this.program;
    const steps: Step[] = (this.steps = []);
    unit.includes.startOver();
    unit.crossReference.forgetBranches();
    const state = (this.preprocessor = new State(unit, this.names, this.hostFor(pass, steps)));
    addStandardDefines(state, this.now);
    addStandardMacros(STANDARD_MACROS, state);
    addFunctions(state);
    for (const file of this.files.toReversed()) pushFile(file, state);
    const surroundings = { known: new KnownInstructions(), macroNames: () => state.macros.names() };
    let { bits, cpu } = pass;
    preprocess(state, (line) => {
      if (bits !== pass.bits || cpu !== pass.cpu)
        [bits, cpu, surroundings.known] = [pass.bits, pass.cpu, new KnownInstructions()];
      const statement = parseStatement(line, surroundings);
      const { body, times, head } = statement;
      const isNew = body?.kind === 'instruction' && !body.last && !times;
      steps.push(statement);
      pass.run(statement);
      if (isNew && !body.parsed) surroundings.known.add(line.tokens.slice(line.tokens.indexOf(head)), body);
    });
    pass.work += 4 * steps.length + state.tokensMade;
  }

  private hostFor(pass: Pass, steps: Step[]): Host {
    const inEachPass = (action: (later: Pass) => void) => {
      action(pass);
      steps.push((later) => (action(later), true));
    };
    return {
      format: this.format,
      get bits() {
        return pass.bits;
      },
      passNumber: () => {
        this.readsPassNumber = true;
        return pass.isFinal ? 2 : 1;
      },
      evaluate: (expression) => {
        const { layoutReads } = pass;
        const value = pass.evaluate(expression, true);
        if (pass.layoutReads === layoutReads) return value;
        this.readsLayout = true;
        steps.push((later) => evaluatesTo(expression, value, later));
        return value;
      },
      warn: (...warning) => inEachPass((later) => later.warn(...warning)),
      lateError: (message: string, site: Site) =>
        inEachPass(({ isFinal, unit }) => isFinal && unit.reporter.error(message, site)),
    };
  }
}
