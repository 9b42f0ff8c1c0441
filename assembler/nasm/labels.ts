import { quote, type Site, SourceError } from '../diagnostics';
import { suggest } from '../spelling';
import type { NamedSymbol } from '../symbols/symbol-table';
import type { SymbolVersion } from '../symbols/values';
import type { Unit } from '../unit';
import { symbolName, type SymbolUse } from './expression';
import type { Names } from './names';
import { numberSum, sameSum, type Sum } from './sum';
import type { Token } from './tokens';

/** Every base of a sum is one of these: the linker gives `symbol` its address. */
export interface Anchor {
  symbol: SymbolVersion;
}

export const addressAt = (base: Anchor, offset: bigint): Sum => numberSum(offset, [{ base, factor: 1n }]);

export interface Label {
  name: string;
  named: NamedSymbol;
  /** From this pass, or else from the last. It is the same object for as long as the value is the same. */
  value: Sum | undefined;
  /** The last pass that defined it; 0 if none has. */
  pass: number;
  /** Where `extern` names it. */
  external: Token | undefined;
  firstUse: Site | undefined;
}

const isLocal = (name: string): boolean => name[0] === '.' && name[1] !== '.';

/** The values of labels and constants from pass to pass. */
export class Labels {
  readonly all = new Map<string, Label>();
  /** The last label that is not local. */
  scope = '';
  /** The first whose value this pass has changed. */
  changed: { label: Label; site: Site } | undefined;

  constructor(
    private readonly unit: Unit,
    private readonly names: Names,
  ) {}

  named(name: string): Label {
    let label = this.all.get(name);
    if (label) return label;
    const named = this.unit.symbols.named(name);
    this.all.set(
      name,
      (label = { name, named, value: undefined, pass: 0, external: undefined, firstUse: undefined }),
    );
    return label;
  }

  private written(token: Token): Label {
    const name = symbolName(token);
    return this.named(isLocal(name) ? this.scope + name : name);
  }

  mention(token: Token): Label {
    const label = this.written(token);
    this.names.mention(label.named.record, token);
    return label;
  }

  find(use: SymbolUse): Label {
    if (use.found) return use.found as Label;
    const label = (use.found = this.mention(use.token));
    label.firstUse ??= use.site;
    return label;
  }

  /** The label that a statement defines. */
  declare(token: Token): Label {
    const label = this.written(token);
    this.names.noteDefinition(label.named.record, token);
    return label;
  }

  /** Until the source defines it, an `extern` is an address that only a linker knows. */
  declareExternal(token: Token): void {
    const label = this.mention(token);
    label.external ??= token;
    label.value ??= addressAt({ symbol: label.named.current }, 0n);
  }

  /** NASM takes a second definition if it gives the same value. */
  define(label: Label, value: Sum, pass: number, site: Site): void {
    const isSame = label.value !== undefined && (label.value === value || sameSum(label.value, value));
    if (label.pass === pass && !isSame) return this.unit.reporter.error(this.definedTwice(label, site), site);
    label.pass = pass;
    if (isSame) return;
    label.value = value;
    this.changed ??= { label, site };
  }

  private definedTwice({ name, named }: Label, site: Site): string {
    const { reporter } = this.unit;
    const [first, second] = [reporter.spanOf(named.record.definition ?? site), reporter.spanOf(site)];
    if (first.file === second.file && first.line === second.line && site.calls.length > 0)
      return `${quote(name)} is defined by each use of this macro; write %%${name}`;
    const where = first.file === second.file ? `line ${first.line}` : `${first.file}:${first.line}`;
    return `${quote(name)} is already defined, at ${where}`;
  }

  /** After a missing include, undefined symbols are its consequence, and are not listed. */
  reportUndefined(use: SymbolUse): void {
    const { reporter } = this.unit;
    if (reporter.diagnostics.some(({ cause }) => cause?.kind === 'missing-include')) return;
    const { message, site, reason, repairs } = this.notDefined(use, false);
    reporter.error(message, site, reason, repairs);
  }

  /** `early`: it may yet be defined, but too late. */
  notDefined(use: SymbolUse, early: boolean): SourceError {
    const { name } = this.find(use);
    const cause = { kind: 'undefined-symbol', name } as const;
    if (early) return new SourceError(`${quote(name)} must be defined before this line`, use.site, cause);
    const { hint, repairs } = suggest(use.name, this.spellings(use.name), use.site);
    const number = /^[a-f][\da-f]*h$/i.test(name) ? `; a number starts with a digit: 0${name}` : '';
    if (number) repairs.splice(0, Infinity, { site: use.site, text: `0${name}` });
    const isWritten = use.token.shown === use.token;
    return new SourceError(
      `${quote(name)} is not defined${number || hint}`,
      use.site,
      cause,
      isWritten ? repairs : [],
    );
  }

  /** The names that could be written here. A local label of another routine takes its full name. */
  private *spellings(written: string): Generator<string> {
    for (const { name, value } of this.all.values()) {
      if (!value || name.startsWith('..@')) continue;
      yield isLocal(written) && name.startsWith(`${this.scope}.`) ? name.slice(this.scope.length) : name;
    }
    for (const { name, definition } of this.names.defines.values()) if (definition) yield name;
  }

  /** Gives a function that puts the values back as they are now. */
  checkpoint(): () => void {
    const saved = new Map([...this.all.values()].map((label) => [label, [label.value, label.pass] as const]));
    return () => {
      for (const label of this.all.values()) [label.value, label.pass] = saved.get(label) ?? [undefined, 0];
    };
  }
}
