import type { MachineSnapshot } from '../../../emulator';
import { countWhile } from '../../common/search';

export interface Checkpoint {
  steps: number;
  machine: MachineSnapshot;
  observers: unknown[];
  /** How many logged inputs it includes. */
  inputCount: number;
}

const MOST_CHECKPOINTS = 256;
/** A generous guess at a snapshot's registers, devices and page table. */
const CHECKPOINT_OVERHEAD = 96 * 1024;

/** Checkpoints in order of time, kept within a budget: dense near the present, sparse far from it. */
export class Checkpoints {
  private readonly list: Checkpoint[] = [];
  private readonly holders = new Map<Uint8Array, number>();
  private bufferBytes = 0;

  constructor(private readonly budget: number) {}

  get count(): number {
    return this.list.length;
  }

  get bytes(): number {
    return this.bufferBytes + this.list.length * CHECKPOINT_OVERHEAD;
  }

  atOrBefore(steps: number): Checkpoint {
    return this.list[this.indexAfter(steps) - 1];
  }

  add(checkpoint: Checkpoint): void {
    this.list.splice(this.indexAfter(checkpoint.steps), 0, checkpoint);
    this.hold(checkpoint, 1);
    // Power-on and the newest checkpoint stay whatever the budget.
    while (this.count > 2 && (this.count > MOST_CHECKPOINTS || this.bytes > this.budget)) {
      this.removeAt(this.leastUseful(checkpoint));
    }
  }

  /** Never drops power-on. */
  dropWhere(isStale: (checkpoint: Checkpoint) => boolean): void {
    for (let index = this.count - 1; index > 0; index--) {
      if (isStale(this.list[index])) this.removeAt(index);
    }
  }

  /** The one whose loss leaves the smallest gap for its distance from the present. */
  private leastUseful(newest: Checkpoint): number {
    let best = -1;
    let bestCost = Infinity;
    for (let index = 1; index < this.count; index++) {
      const checkpoint = this.list[index];
      if (checkpoint === newest) continue;
      const gap = (this.list.at(index + 1) ?? checkpoint).steps - this.list[index - 1].steps;
      const cost = gap / (Math.abs(checkpoint.steps - newest.steps) + 1);
      if (cost < bestCost) [best, bestCost] = [index, cost];
    }
    return best;
  }

  private removeAt(index: number): void {
    this.hold(this.list.splice(index, 1)[0], -1);
  }

  private hold(checkpoint: Checkpoint, change: 1 | -1): void {
    for (const buffer of checkpoint.machine.buffers()) {
      const before = this.holders.get(buffer) ?? 0;
      const after = before + change;
      if (after === 0) this.holders.delete(buffer);
      else this.holders.set(buffer, after);
      if (before === 0 || after === 0) this.bufferBytes += change * buffer.length;
    }
  }

  private indexAfter(steps: number): number {
    return countWhile(this.list, (checkpoint) => checkpoint.steps <= steps);
  }
}
