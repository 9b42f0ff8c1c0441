import type { CodeMarks } from '../../../emulator';
import type { Restorable } from '../../common/restorable';
import type { Launch } from '../../launch';
import { chainOf, type LineEntry } from '../../program/debug-info';
import type { LoggedInput } from '../time/inputs';
import { Paused } from '../time/replayer';
import { ReversibleMachine } from '../time/reversible-machine';
import { StatementCounts } from './statement-counts';

export interface LineCount {
  file: string;
  line: number;
  count: number;
}

const HISTORY_BUDGET = 32 * 1024 * 1024;

/**
 * Counts how often each line has run. Counting slows a machine down, so it is done on a second one,
 * which follows the first through time only when it is asked.
 */
export class LineCounter implements CodeMarks, Restorable<Float64Array> {
  private readonly target: ReversibleMachine;
  private readonly slots = new Map<LineEntry, number>();
  private readonly slotAt = new Map<number, number>();
  private counts: Float64Array;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(launch: Launch, bios?: string) {
    this.target = new ReversibleMachine(launch, { bios, historyBudget: HISTORY_BUDGET });
    for (const { debugInfo } of this.target.sourceMap.listings) {
      for (const entry of debugInfo.lines) this.slots.set(entry, this.slots.size);
    }
    this.counts = new Float64Array(this.slots.size);
    this.target.history.track(this);
    this.target.machine.cpu.marks = this;
    this.target.scheduler.begin();
  }

  /** The lines that ran before the moment `steps`. */
  countsAt(steps: number, inputs: readonly LoggedInput[]): Promise<LineCount[]> {
    const result = this.queue.then(async () => {
      this.target.history.adoptInputs(inputs);
      try {
        await this.target.replayer.seek(steps);
      } catch (error) {
        if (error instanceof Paused) return [];
        throw error;
      }
      return this.byLine();
    });
    this.queue = result;
    return result;
  }

  async close(): Promise<void> {
    this.target.scheduler.pause();
    await Promise.allSettled([this.queue]);
    this.target.machine.release();
  }

  isMarked(address: number): boolean {
    const located = this.target.sourceMap.locatePhysical(address);
    const slot =
      located?.offset === located?.entry.offset && located ? this.slots.get(located.entry) : undefined;
    if (slot !== undefined) this.slotAt.set(address, slot);
    return slot !== undefined;
  }

  arrive(address: number): boolean {
    const slot = this.slotAt.get(address);
    if (slot !== undefined) this.counts[slot]++;
    return false;
  }

  save(): Float64Array {
    return this.counts.slice();
  }

  restore(counts: Float64Array): void {
    this.counts = counts.slice();
  }

  private byLine(): LineCount[] {
    const { machine, sourceMap } = this.target;
    // The next instruction has been reached, and has not run.
    const here = machine.cpu.inRep ? undefined : sourceMap.locate(machine.cpu.linearPc);
    const next = here?.entry.offset === here?.offset ? here?.entry : undefined;
    const lines = new Map<string, LineCount>();
    const statements = new StatementCounts();
    for (const listing of sourceMap.listings) {
      for (const entry of listing.debugInfo.lines) {
        const start = listing.instructionStart(entry);
        const count = this.counts[this.slots.get(start) ?? 0] - Number(start === next);
        if (count <= 0) continue;
        if (entry.compiled) {
          if (entry.compiled.isStatement) statements.add(listing, entry, count);
          continue;
        }
        for (const { file, line } of chainOf(entry).slice(listing.openingLevel(entry))) {
          const known = lines.get(`${line}:${file}`);
          // Statements of one line run together; the expansions of a macro's line add up.
          const total =
            entry.expandedFrom.length > 0 ? (known?.count ?? 0) + count : Math.max(known?.count ?? 0, count);
          lines.set(`${line}:${file}`, { file, line, count: total });
        }
      }
    }
    return [...lines.values(), ...statements.byLine()];
  }
}
