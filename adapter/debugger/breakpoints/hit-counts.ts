import type { Machine } from '../../../emulator';
import type { Restorable } from '../../common/restorable';

const PROGRAM_ENTRY = 'program-entry';

/**
 * Hits are numbered from power-on, so that "the third hit" is one moment in both directions.
 * A breakpoint that is set later has missed some, and the past must be counted again.
 */
export class HitCounts implements Restorable<ReadonlyMap<string, number>> {
  isStale = false;
  private counts = new Map<string, number>();
  private counted = new Set<string>();

  constructor(machine: Machine) {
    machine.on('program-entry', () => this.count(PROGRAM_ENTRY));
  }

  /** The breakpoints that count from now on, each by a key that stays while it is unchanged. */
  follow(keys: string[]): void {
    if (keys.some((key) => !this.counted.has(key))) this.isStale = true;
    this.counted = new Set(keys);
  }

  get hasProgramStarted(): boolean {
    return this.counts.has(PROGRAM_ENTRY);
  }

  count(key: string): number {
    const count = (this.counts.get(key) ?? 0) + 1;
    this.counts.set(key, count);
    return count;
  }

  save(): ReadonlyMap<string, number> {
    return new Map(this.counts);
  }

  restore(counts: ReadonlyMap<string, number>): void {
    this.counts = new Map(counts);
  }
}
