import type { Folder } from './folder';
import { applyFunction, applyModifier } from './functions';
import { shellOutput } from './shell-output';
import { indexOutsideBrackets, splitOutsideBrackets, splitWords, UNKNOWN } from './words';

const MAX_DEPTH = 100;
/** In characters handled. FreeBSD's boot Makefiles, with all they include, take under 1% of it. */
const MAX_WORK = 20_000_000;
const WORK_PER_REFERENCE = 100;

export interface Assignment {
  name: string;
  operator: string;
  value: string;
}

/** Expanded values that hide the variables: `$@`, a loop's variable, a target's own flags. */
export type Locals = ReadonlyMap<string, string>;

/** A Makefile's variables, and the expansion of `$(...)` and `${...}` within a budget. */
export class Variables {
  private readonly values = new Map<string, string>();
  private readonly overridden = new Set<string>();
  private readonly expanding = new Set<string>();
  private depth = 0;
  private work = 0;

  constructor(private readonly folder: Folder) {}

  has(name: string): boolean {
    return this.values.has(name);
  }

  delete(name: string): void {
    this.values.delete(name);
  }

  /** Sets a value that is not to be expanded again. */
  setLiteral(name: string, value: string): void {
    this.values.set(name, value.split('$').join('$$'));
  }

  /** Sets a value from make's command line, which the Makefile cannot change. */
  override(name: string, value: string): void {
    this.setLiteral(name, value);
    this.overridden.add(name);
  }

  assign({ name, operator, value }: Assignment): void {
    if (this.overridden.has(name)) return;
    const old = this.values.get(name);
    if (operator === '!=') this.setLiteral(name, shellOutput(this.expand(value), this.folder));
    else if (operator === '+=') this.values.set(name, old ? `${old} ${value}` : value);
    else if (operator === '?=') this.values.set(name, old ?? value);
    else if (operator === '=') this.values.set(name, value);
    else this.setLiteral(name, this.expand(value));
  }

  valueOf(name: string, locals?: Locals): string | undefined {
    const local = locals?.get(name);
    const value = this.values.get(name);
    if (local !== undefined || value === undefined) return local;
    if (this.expanding.has(name)) throw new Error(`the variable ${name} refers to itself`);
    this.expanding.add(name);
    const expanded = this.expand(value, locals);
    this.expanding.delete(name);
    return expanded;
  }

  expand(text: string, locals?: Locals): string {
    if (++this.depth > MAX_DEPTH) throw new Error(`its variables nest more than ${MAX_DEPTH} deep`);
    this.spend(text.length);
    let result = '';
    let from = 0;
    for (let at; (at = text.indexOf('$', from)) >= 0;) {
      result += text.slice(from, at);
      const next = text.charAt(at + 1);
      const end = next === '(' || next === '{' ? indexOutsideBrackets(text, ')}', at + 2) : at + 1;
      from = end < 0 ? text.length : end + 1;
      const body = end === at + 1 ? next : text.slice(at + 2, end);
      const value = next === '$' ? '$' : end < 0 ? UNKNOWN : this.reference(body, locals);
      this.spend(value.length + WORK_PER_REFERENCE);
      result += value;
    }
    this.depth--;
    return result + text.slice(from);
  }

  /** Every walk over the Makefile pays here, so that none can run away. */
  spend(work: number): void {
    this.work += work;
    if (this.work > MAX_WORK) throw new Error('it expands to too much text');
  }

  private reference(body: string, locals?: Locals): string {
    const call = /^([a-z-]+)\s+/.exec(body);
    if (call)
      return this.callFunction(call[1], splitOutsideBrackets(body.slice(call[0].length), ','), locals);
    const [name, ...modifiers] = splitOutsideBrackets(body, ':').map((part) => this.expand(part, locals));
    let value = this.valueOf(name, locals);
    for (const modifier of modifiers) {
      this.spendOnPairs([modifier, value ?? '']);
      value = applyModifier(modifier, value);
    }
    return value ?? '';
  }

  private callFunction(name: string, written: string[], locals?: Locals): string {
    const including = (entries: [string, string][]) => new Map([...(locals ?? []), ...entries]);
    if (name === 'foreach') {
      const [variable, list = '', ...body] = written;
      const expandFor = (word: string) => {
        this.spend(WORK_PER_REFERENCE);
        return this.expand(body.join(','), including([[variable.trim(), word]]));
      };
      return splitWords(this.expand(list, locals)).map(expandFor).join(' ');
    }
    const values = written.map((argument) => this.expand(argument, locals));
    if (name === 'call') {
      return (
        this.valueOf(values[0].trim(), including(values.map((value, index) => [`${index}`, value]))) ?? ''
      );
    }
    this.spendOnPairs(values);
    return applyFunction(name, values, this.folder);
  }

  /** A function may pair each piece of one argument with the whole of another, so that is paid for first. */
  private spendOnPairs(values: string[]): void {
    const [longest = 0, second = 0] = values.map(({ length }) => length).sort((a, b) => b - a);
    this.spend((longest * second) / 8);
  }
}
