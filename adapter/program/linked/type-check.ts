/** A type as some format has it, with the types that it refers to. */
export interface TypeGraph<T> {
  /** The same for two readings of one type. */
  keyOf(type: T): unknown;
  kindOf(type: T): 'aggregate' | 'pointer' | 'other';
  partsOf(type: T): T[];
}

const DEEPEST = 100;

/**
 * A real type refers to itself only through both a structure and a pointer. A damaged one may do so directly, and
 * whoever spelled its name or listed its members would never finish.
 */
export class TypeCheck<T> {
  private readonly counts = { aggregate: new Map<unknown, number>(), pointer: new Map<unknown, number>() };

  constructor(private readonly graph: TypeGraph<T>) {}

  isFinite(type: T): boolean {
    return this.count(type, 'aggregate', 0) < 10_000 && this.count(type, 'pointer', 0) < 1_000_000;
  }

  /** How many types a walk from this one meets. A circle counts as infinitely many. */
  private count(type: T, stopsAt: 'aggregate' | 'pointer', depth: number): number {
    const { graph } = this;
    if (graph.kindOf(type) === stopsAt) return 1;
    const [counts, key] = [this.counts[stopsAt], graph.keyOf(type)];
    const known = counts.get(key);
    if (known !== undefined || depth > DEEPEST) return known ?? Infinity;
    counts.set(key, Infinity);
    const count = graph.partsOf(type).reduce((sum, part) => sum + this.count(part, stopsAt, depth + 1), 1);
    counts.set(key, count);
    return count;
  }
}
