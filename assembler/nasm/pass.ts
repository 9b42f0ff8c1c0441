import { appended } from '../arrays';
import { quote, type Site, SourceError } from '../diagnostics';
import { suggest } from '../spelling';
import type { StepBudget } from '../symbols/evaluate';
import type { LineEntry } from '../types';
import type { Unit } from '../unit';
import { assembleBody } from './bodies';
import type { Encoded } from './encodings';
import { Evaluator, type Scope } from './evaluate';
import { type Expression, symbolName, type SymbolUse } from './expression';
import { DEFAULT_FLOAT_MODE, type FloatMode } from './floats';
import { cpuLevel, listNasmMnemonics } from './instruction';
import { addressAt, type Labels } from './labels';
import { Output, relocatable } from './output';
import type { Sections, Space } from './sections';
import type { Operand } from './operand';
import type { Statement } from './statement';
import { isNumber, numberSum, type Sum, UNKNOWN } from './sum';
import { type Warn, Warnings } from './warnings';

/** What lasts from one pass to the next. */
export interface Program {
  readonly unit: Unit;
  readonly budget: StepBudget;
  readonly labels: Labels;
  readonly sections: Sections;
  readonly firstBits: LineEntry['bits'];
  readonly optimization: 0 | 1 | undefined;
  /** The top of the main source. */
  readonly start: Site;
}

const ANY_CPU = cpuLevel('default')!;

/** One walk through the statements. A label that lies ahead has the value that the walk before gave it. */
export class Pass implements Scope {
  readonly unit: Unit;
  readonly labels: Labels;
  readonly sections: Sections;
  readonly warnings: Warnings;
  readonly output = new Output(this);
  bits: LineEntry['bits'];
  cpu = ANY_CPU;
  defaultRel: boolean;
  private chosenFloatMode: FloatMode;
  /** What `org` has said. */
  origin: bigint | undefined;
  space: Space;
  /** Set while an instruction is encoded. */
  recording: Encoded | undefined;
  /** Grows whenever a symbol or `$` is read. */
  layoutReads = 0;
  /** Grows whenever a symbol is read that has no value. */
  blindReads = 0;
  /** Steps that are charged to the budget at the end. */
  work = 0;
  private readonly evaluator = new Evaluator(this);
  /** The offset of the current statement, which `$` keeps through a `times`. */
  private lineOffset = 0;

  /** Only the last pass writes bytes and warns. */
  constructor(
    readonly program: Program,
    readonly number: number,
    readonly isFinal: boolean,
    before: Pass | undefined,
  ) {
    // NASM starts a pass with these two as the last one left them.
    this.defaultRel = before?.defaultRel ?? false;
    this.chosenFloatMode = before?.floatMode ?? DEFAULT_FLOAT_MODE;
    ({ unit: this.unit, labels: this.labels, sections: this.sections, firstBits: this.bits } = program);
    this.warnings = new Warnings(this.unit.reporter);
    this.sections.rewind();
    this.space = this.sections.named('.text', program.start);
    this.labels.scope = '';
    this.labels.changed = undefined;
  }

  readonly warn: Warn = (...warning) => {
    if (this.recording) (this.recording.warnings ??= []).push(warning);
    else if (this.isFinal) this.warnings.warn(...warning);
  };

  get floatMode(): FloatMode {
    if (this.recording) this.recording.onlyForThisPass = true;
    return this.chosenFloatMode;
  }

  set floatMode(mode: FloatMode) {
    this.chosenFloatMode = mode;
  }

  spend(steps: number, site: Site): void {
    this.program.budget.spend(steps, site);
  }

  addressAt(offset: number): Sum {
    const { number, bases } = this.space.origin;
    return numberSum(number === 0n ? BigInt(offset) : BigInt.asIntN(64, number + BigInt(offset)), bases);
  }

  here(): Sum {
    this.layoutReads++;
    if (this.recording) this.recording.offset = this.space.offset;
    return this.addressAt(this.lineOffset);
  }

  start(): Sum {
    this.layoutReads++;
    if (this.recording) this.recording.readsPlace = true;
    return numberSum(0n, this.space.origin.bases);
  }

  valueOf(use: SymbolUse, critical: boolean): Sum {
    const { labels, recording } = this;
    const label = labels.find(use);
    this.layoutReads++;
    this.work++;
    if (recording) recording.reads = appended(recording.reads, { label, value: label.value });
    if (label.value) return label.value;
    this.blindReads++;
    if (recording) recording.onlyForThisPass = true;
    if (critical) throw labels.notDefined(use, true);
    // The statement goes on, and keeps the size that it had in the pass before.
    if (this.isFinal) labels.reportUndefined(use);
    return UNKNOWN;
  }

  evaluate(expression: Expression, critical = false): Sum {
    return this.evaluator.evaluate(expression, critical);
  }

  /** The value of what is no operand of an instruction. */
  evaluateWithoutRegisters({ value, site }: Operand): Sum {
    const sum = this.evaluate(value);
    if (sum.registers.length > 0) throw new SourceError('a register cannot be used here', site);
    return sum;
  }

  /** For what must be known in the first pass: an origin, an alignment. */
  criticalNumber({ value, site }: Operand): bigint {
    const sum = this.evaluate(value, true);
    if (isNumber(sum)) return sum.number;
    throw new SourceError('this must be a number, not an address or a register', site);
  }

  /** Carries out a statement, and reports what is wrong with it. */
  run(statement: Statement): void {
    const { label, body, error } = statement;
    this.work++;
    try {
      if (label) this.defineLabel(statement, label);
      if (error) throw error;
      if (body?.kind === 'directive') body.obey(this);
      else if (body && body.kind !== 'equ') assembleBody(statement, body, this);
    } catch (fault) {
      if (!(fault instanceof SourceError)) throw fault;
      this.unit.reporter.error(fault.message, fault.site, fault.reason, fault.repairs);
    }
    this.lineOffset = this.space.offset;
  }

  private defineLabel({ body, operation, error }: Statement, label: NonNullable<Statement['label']>): void {
    const { labels } = this;
    const { token, site, hasColon } = label;
    const found = (label.found ??= labels.declare(token));
    if (operation === 'equ') {
      // Should its value be in error, its uses still are not.
      found.value ??= body?.kind === 'equ' ? undefined : numberSum(0n);
      if (body?.kind === 'equ') labels.define(found, this.constantOf(body.operand), this.number, site);
      return;
    }
    if (symbolName(token)[0] !== '.') labels.scope = found.name;
    labels.define(found, this.addressAt(this.space.offset), this.number, site);
    if (!hasColon && !body && !error && this.isFinal) this.warnOfOrphan(token.text, site);
  }

  /** What has no value yet counts as 0. NASM also forgets an address that is subtracted. */
  private constantOf(operand: Operand): Sum {
    const value = this.unit.reporter.attempt(() => {
      const sum = this.evaluateWithoutRegisters(operand);
      const { number, added } = relocatable(sum.bases, sum.number, operand.site, this);
      return added ? addressAt(added, number) : numberSum(number);
    });
    return value ?? numberSum(0n);
  }

  private warnOfOrphan(name: string, site: Site): void {
    const { hint, repairs } = suggest(name, listNasmMnemonics(), site);
    const colon = { site, text: `${name}:`, title: 'Add a colon' };
    const message = `${quote(name)} is alone on its line without a colon, and is taken as a label${hint}`;
    this.warn('label-orphan', message, site, [...repairs, colon]);
  }
}
