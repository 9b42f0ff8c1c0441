import { AT, TAG } from './constants';
import type { Entry } from './entry';

const DEEPEST = 100;
const AGGREGATES = [TAG.structureType, TAG.classType, TAG.unionType];
const POINTERS = [TAG.pointerType, TAG.referenceType, TAG.rvalueReferenceType];
const PARTS = [TAG.member, TAG.inheritance, TAG.formalParameter];

/** Counts the types that a walk from one type meets. A circle counts as infinitely many. */
class Walk {
  private readonly counts = new Map<number, number>();

  constructor(private readonly stopsAt: readonly number[]) {}

  count(given: Entry | undefined, depth = 0): number {
    const entry = given?.reference(AT.signature) ?? given;
    if (!entry || this.stopsAt.includes(entry.tag)) return 1;
    const known = this.counts.get(entry.key);
    if (known !== undefined || depth > DEEPEST) return known ?? Infinity;
    this.counts.set(entry.key, Infinity);
    const parts = entry
      .children()
      .filter((child) => PARTS.includes(child.tag) && !child.flag(AT.declaration));
    const count = [entry, ...parts].reduce((sum, { type }) => sum + this.count(type, depth + 1), 1);
    this.counts.set(entry.key, count);
    return count;
  }
}

/**
 * A real type refers to itself only through both a structure and a pointer. A damaged one may do so directly, and
 * whoever spelled its name or listed its members would never finish.
 */
export class TypeCheck {
  private readonly spelling = new Walk(AGGREGATES);
  private readonly contents = new Walk(POINTERS);

  isFinite(entry: Entry): boolean {
    return this.spelling.count(entry) < 10_000 && this.contents.count(entry) < 1_000_000;
  }
}
