import { type Fixup, Section } from '../layout/sections';
import { type Evaluator, isSymbol } from '../symbols/evaluate';
import type { SymbolVersion } from '../symbols/values';
import type { OpenPlace } from '../types';
import type { Placement } from './place';

/** Numeric labels and `.L` names never come from another file. */
const PRIVATE = /^(\d|\.L)/;

/** For `leaveOpen`: finds the fields that linking with other files would fill in or change. */
export class OpenPlaces {
  /** The symbols of other files that the bytes need. */
  readonly needed = new Set<SymbolVersion>();
  private readonly external: OpenPlace[] = [];
  private readonly own: OpenPlace[] = [];

  constructor(
    private readonly placement: Placement,
    private readonly evaluator: Evaluator,
  ) {}

  /** Notes a field of `section`, at `offset` in the binary. True if it cannot be filled in. */
  isOpen({ value, size, relative, site }: Fixup, section: Section, offset: number): boolean {
    const { base, subtracted } = this.evaluator.evaluate(value, site);
    if (isSymbol(base) && !this.placement.symbols.has(base.name) && !PRIVATE.test(base.name)) {
      this.needed.add(base);
      this.external.push({ offset, size, name: base.name });
      return true;
    }
    const from = relative ? section : subtracted;
    const named = base ?? from;
    if (base !== from && (named instanceof Section || isSymbol(named)))
      this.own.push({ offset, size, name: named.name });
    return false;
  }

  /** `movable`: the source's own sections may be linked elsewhere than we put them. */
  list(movable: boolean): OpenPlace[] {
    return [...this.external, ...(movable ? this.own : [])].sort((a, b) => a.offset - b.offset);
  }
}
