import type { Repair, Reporter, Site } from '../diagnostics';

/** `warningClass` is NASM's name for the kind of warning, as `[warning -zeroing]` takes it. */
export type Warn = (warningClass: string, message: string, site: Site, repairs?: readonly Repair[]) => void;

const OLD_NAMES: Readonly<Record<string, string | undefined>> = {
  'orphan-labels': 'label-orphan',
  'macro-params': 'pp-macro-params',
  'macro-defaults': 'pp-macro-defaults',
};

interface Rule {
  /** A class, or the start of several up to a hyphen; empty for all. */
  stem: string;
  /** Whether it is about being an error, not about being shown. */
  promotes: boolean;
  on: boolean;
}

/** Reports warnings as the `[warning]` directives so far want them. */
export class Warnings {
  private rules: readonly Rule[] = [];
  private readonly saved: (readonly Rule[])[] = [];

  constructor(private readonly reporter: Reporter) {}

  /** Takes what follows `[warning`. */
  control(argument: string): void {
    if (argument === 'push') return void this.saved.push(this.rules);
    if (argument === 'pop') return void (this.rules = this.saved.pop() ?? []);
    const [, sign, error, name] = /^([-+*]|no-|)(error(?:=|$))?(.*)$/.exec(argument)!;
    const stem = name === 'all' ? '' : (OLD_NAMES[name] ?? name);
    const on = sign !== '-' && sign !== 'no-';
    if (error || sign === '*') this.add({ stem, promotes: true, on: on && sign !== '*' });
    if (!error || (on && name !== '')) this.add({ stem, promotes: false, on });
  }

  private add(rule: Rule): void {
    const others = this.rules.filter(
      ({ stem, promotes }) => stem !== rule.stem || promotes !== rule.promotes,
    );
    this.rules = [...others.slice(-100), rule];
  }

  readonly warn: Warn = (warningClass, message, site, repairs) => {
    const setting = (promotes: boolean) =>
      this.rules.findLast(
        (rule) =>
          rule.promotes === promotes && (!rule.stem || `${warningClass}-`.startsWith(`${rule.stem}-`)),
      )?.on;
    if (setting(false) === false) return;
    if (setting(true)) this.reporter.error(message, site, undefined, repairs);
    else this.reporter.warning(message, site, repairs);
  };
}
