import type { Machine } from '../../../emulator';
import { BurstScheduler, type MomentFilter } from './burst-scheduler';
import type { History } from './history';

/** Looks for something in the past. It is shown stretches of time, the latest first, each run forward. */
export interface Search {
  filter?: MomentFilter;
  /** The machine is at the start of a stretch. */
  begin?(): void;
  /** The stretch has been run. Returns the moment found in it, if any, beside those the filter matched. */
  end?(): number | undefined;
}

/** Thrown out of a replay by Pause. The machine is left at a true moment. */
export class Paused extends Error {}

const FIRST_STRETCH = 64;
const LONGEST_STRETCH = 4_000_000;
/** A replay longer than twice this leaves a checkpoint so far before its end, for the next step back. */
const NEARBY = 4096;

/** Moves through history without side effects: no output, no waiting, no breakpoints. */
export class Replayer {
  constructor(
    private readonly machine: Machine,
    private readonly history: History,
    private readonly scheduler: BurstScheduler,
  ) {}

  /** Stops short if the machine cannot get there: at a dead end, or waiting for a key. */
  async seek(steps: number): Promise<void> {
    this.history.approach(steps);
    if (steps - this.machine.steps > 2 * NEARBY) {
      await this.replay(steps - NEARBY);
      this.history.checkpoint();
    }
    await this.replay(steps);
  }

  /** Goes to the last moment before now that the search finds. If there is none, it stays. */
  async goToLast(search: Search): Promise<boolean> {
    const { history, machine } = this;
    const origin = history.bookmark();
    let searchedFrom = origin;
    try {
      for (let size = FIRST_STRETCH; searchedFrom.steps > 0; size = Math.min(size * 16, LONGEST_STRETCH)) {
        await this.seek(this.stretchStart(searchedFrom.steps, size));
        const start = history.bookmark();
        const found = await this.scan(search, searchedFrom.steps);
        if (found !== undefined) {
          history.restore(start);
          await this.seek(found);
          return true;
        }
        searchedFrom = start;
      }
    } catch (error) {
      // From here a later search takes up where this one left off.
      history.restore(searchedFrom);
      throw error;
    }
    if (machine.steps !== origin.steps) history.restore(origin);
    return false;
  }

  /** Goes forward to the first moment that the filter matches, or to `end`. */
  async goToFirst(filter: MomentFilter, end: number): Promise<void> {
    await this.replay(end, filter, 'first');
  }

  private stretchStart(end: number, size: number): number {
    const start = Math.max(0, end - size);
    const checkpoint = this.history.lastCheckpointBy(start);
    return start - checkpoint <= size ? checkpoint : start;
  }

  private async scan(search: Search, end: number): Promise<number | undefined> {
    search.begin?.();
    let matched: number | undefined;
    let reported: number | undefined;
    try {
      matched = await this.replay(end, search.filter);
    } finally {
      reported = search.end?.();
    }
    return matched === undefined ? reported : Math.max(matched, reported ?? 0);
  }

  /** Returns the last moment before `end` that the filter matched, or stops at the first. */
  private async replay(end: number, filter?: MomentFilter, wanted?: 'first'): Promise<number | undefined> {
    const { machine, scheduler } = this;
    let matched: number | undefined;
    while (machine.steps < end) {
      const before = machine.steps;
      if (scheduler.isMatch(filter)) matched = before;
      if (matched === before && wanted === 'first') break;
      const { kind } = scheduler.burst(end - before, filter);
      if (machine.steps === before && !['limit', 'requested', 'idle', 'reboot'].includes(kind)) break;
      if (scheduler.mustYield) await scheduler.yield();
      if (scheduler.pauseRequested) throw new Paused();
    }
    return matched;
  }
}
