import { byteCount, quote, type Reporter, type Site, SourceError, textOf, WAY_ROUND } from '../diagnostics';
import { toSigned32 } from '../encode/instruction';
import { hex } from '../hex';
import { type Fixup, Section } from '../layout/sections';
import { nearestNames, suggest, type Suggestion } from '../spelling';
import { type Base, type Evaluator, isSymbol, NotAbsolute } from '../symbols/evaluate';
import type { SymbolTable } from '../symbols/symbol-table';
import { fitsIn, type SymbolVersion, type Value } from '../symbols/values';
import { elf64Value } from './elf64';
import type { Placement } from './place';
import { addressOf } from './script-values';

const CALLED = /\bcall[lw]?\s+$/i;
/** Suggestions stop here, so that many undefined names among many labels stay quick. */
const MOST_COMPARISONS = 300_000;

/** Reports each symbol that the bytes need and nothing defines, where it is used. */
export class UndefinedSymbols {
  private readonly reported = new Set<SymbolVersion>();
  private namesCompared = 0;

  constructor(
    private readonly reporter: Reporter,
    private readonly symbols: SymbolTable,
  ) {}

  /** Like `Reporter.attempt`, but blames an undefined symbol where that is the cause. */
  readonly attempt = <T>(work: () => T): T | undefined =>
    this.reporter.attempt(() => {
      try {
        return work();
      } catch (error) {
        if (!(error instanceof NotAbsolute) || !error.undefinedSymbol) throw error;
        return void this.report(error.undefinedSymbol, error.site);
      }
    });

  /** For a symbol that is left open: warns if nothing declares it and it looks like a slip. */
  doubt({ name, binding, earlyUses = [] }: SymbolVersion): void {
    if (binding) return;
    const meant = this.nearest(name);
    for (const site of earlyUses) {
      const { hint, repairs } = this.advise(name, meant, site);
      const message = `${quote(name)} is not defined here, and is taken to be in another file${hint}`;
      if (hint) this.reporter.warning(message, site, repairs);
    }
  }

  private nearest(name: string): string[] {
    this.namesCompared += this.symbols.all.length;
    return this.namesCompared > MOST_COMPARISONS ? [] : nearestNames(name, this.symbols.definedNames());
  }

  private advise(name: string, meant: string[], site: Site): Suggestion {
    const { hint, repairs } = suggest(name, meant, site);
    if (textOf(site) !== name) return { hint, repairs: [] };
    return this.symbols.adviseOn?.(site, meant.length > 0) ?? { hint, repairs };
  }

  /** After a missing include, undefined symbols are its consequence, and are not listed. */
  private report(symbol: SymbolVersion, fallback: Site): void {
    const { reporter } = this;
    const { name, earlyUses = [fallback] } = symbol;
    if (
      this.reported.has(symbol) ||
      reporter.diagnostics.some(({ cause }) => cause?.kind === 'missing-include')
    )
      return;
    this.reported.add(symbol);
    const call = earlyUses.find(({ source, index }) =>
      CALLED.test(source.text.slice(Math.max(index - 40, 0), index)),
    );
    const meant = this.nearest(name);
    if (/^\d/.test(name)) {
      for (const site of earlyUses) reporter.error(`there is no label '${name}:' after this line`, site);
    } else if (symbol.binding === 'global' || (call && !this.advise(name, meant, call).hint)) {
      const reason = call ? 'a call into C or another file' : 'a symbol of another file';
      const message = `${quote(name)} is not defined here; with ${reason}, this source must be linked with other files: ${WAY_ROUND}`;
      reporter.error(message, call ?? earlyUses[0], { kind: 'undefined-symbol', name, external: true });
    } else {
      for (const site of earlyUses) {
        const { hint, repairs } = this.advise(name, meant, site);
        reporter.error(
          `${quote(name)} is not defined${hint}`,
          site,
          { kind: 'undefined-symbol', name },
          repairs,
        );
      }
    }
  }
}

/** Gives values their final addresses. */
export class Relocator {
  constructor(
    private readonly placement: Placement,
    private readonly evaluator: Evaluator,
    private readonly reporter: Reporter,
    private readonly elf64: boolean,
  ) {}

  private addressOf(base: Base | undefined, site: Site): bigint {
    if (base instanceof Section) {
      const place = this.placement.inputs.get(base);
      if (!place)
        throw new SourceError(
          `this is in section ${quote(base.name)}, which the linker script discards`,
          site,
        );
      return place.output.address + place.offset;
    }
    if (!isSymbol(base)) return 0n;
    const assigned = this.placement.symbols.get(base.name);
    if (!assigned && base.binding !== 'weak')
      throw new NotAbsolute(`${quote(base.name)} is not defined`, site, base);
    return assigned ? addressOf(assigned) : 0n;
  }

  /** The value of a symbol, with the section that it lies in. */
  resolve(value: Value, site: Site): { value: bigint; section?: Section; offset: bigint } {
    const { base, offset, subtracted } = this.evaluator.evaluate(value, site);
    const address = this.addressOf(base, site) - this.addressOf(subtracted, site) + offset;
    return { value: address, section: base instanceof Section && !subtracted ? base : undefined, offset };
  }

  /** What goes in a field of `section` whose link address is `address`. */
  fieldValue(fixup: Fixup, section: Section, address: number): bigint {
    const { value, size, relative, unchecked, site } = fixup;
    const { base, offset, subtracted } = this.evaluator.evaluate(value, site);
    const target = this.addressOf(base, site) - this.addressOf(subtracted, site) + offset;
    if (unchecked) return target;
    if (subtracted && (subtracted !== section || relative)) {
      throw new SourceError(
        'a label can be subtracted only from a label of its own section, or within that section',
        site,
      );
    }
    if (relative)
      return checkReach(BigInt.asIntN(this.elf64 ? 64 : 32, target - BigInt(address + size)), size, site);
    const linked = base !== undefined || subtracted !== undefined;
    if (this.elf64)
      return elf64Value(subtracted && size === 4 ? { ...fixup, wide: 'signed' } : fixup, target, linked);
    if (linked && size > 4) throw new SourceError(`an address has 4 bytes at most, not ${size}`, site);
    if (size > 4 && wrap32(target) !== target) {
      const cause = `GNU as keeps only 32 bits of a value that is not known at its line, so ${hex(target)}`;
      this.reporter.warning(`${cause} becomes ${hex(wrap32(target))}; define its symbols earlier`, site);
    }
    if (size === 4 || (!linked && fitsIn(size, wrap32(target)))) return wrap32(target);
    const tooLarge = `${quote(textOf(site))} is ${hex(target)}, which does not fit in ${byteCount(size)}`;
    if (!linked) throw new SourceError(tooLarge, site);
    // The object file holds the addend in the field itself, and ld reads it back as a signed number.
    const addend = wrap32(
      value.symbol?.binding === 'global' || value.symbol?.binding === 'weak' ? value.addend : offset,
    );
    const stored = BigInt.asIntN(32, target - addend + BigInt.asIntN(size * 8, addend));
    if (!fitsIn(size, stored) && stored !== -(1n << BigInt(size * 8))) throw new SourceError(tooLarge, site);
    if (!fitsIn(size, addend)) {
      const advice = 'subtract a label instead of a number';
      throw new SourceError(
        `${hex(addend)} is too much to add to an address in ${byteCount(size)}; ${advice}`,
        site,
      );
    }
    if (!fitsIn(size, wrap32(target))) this.reporter.warning(tooLarge, site);
    return target;
  }
}

const wrap32 = (value: bigint): bigint => BigInt(toSigned32(value));

/** A 16-bit distance wraps around within the segment. */
function checkReach(distance: bigint, size: number, site: Site): bigint {
  const reach = 1n << BigInt(size === 2 ? 16 : size * 8 - 1);
  const excess = distance < 0n ? -reach - distance : distance - reach + 1n;
  if (excess <= 0n) return distance;
  throw new SourceError(
    `${quote(textOf(site))} is ${byteCount(excess)} beyond the reach of this ${size * 8}-bit jump`,
    site,
  );
}
