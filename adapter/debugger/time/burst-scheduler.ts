import type { Machine, RunResult } from '../../../emulator';
import { letOthersRun } from '../../common/turns';
import { History } from './history';

/** Asks to see each moment at which the call stack is no deeper than `depth`. Deeper code runs at full speed. */
export interface MomentFilter {
  depth: number;
  matches(): boolean;
  /** Another thread is running, which it has no interest in at any depth. */
  isAway?(): boolean;
}

/** Well inside the 50 ms in which Pause must be answered. */
const SLICE_MILLISECONDS = 8;
/** Steps between looks at the clock. */
const LONG_BURST = 32_768;
const SHORT_BURSTS_PER_LOOK = 64;
const SLICES_PER_CHECKPOINT = 3;

/**
 * Shares the host's one thread with the machine. It runs the machine in bursts, each as long as it can be
 * without missing a moment that a filter wants, and gives the thread back when a slice of time is used up.
 */
export class BurstScheduler {
  pauseRequested = false;
  private deadline = 0;
  private wakeSleeper?: () => void;
  private bursts = 0;
  private wasLong = false;
  private isAway = false;
  private lastCheckpoint = 0;
  private slicesSinceCheckpoint = 0;

  constructor(
    private readonly machine: Machine,
    private readonly history: History,
  ) {
    // Each of these can take as long as thousands of instructions.
    for (const kind of ['bios-call', 'string-transfer', 'fault'] as const) {
      machine.on(kind, () => {
        if (this.isSliceOver) machine.requestStop();
      });
    }
    machine.on('stack-switch', () => {
      if (this.isAway) machine.requestStop();
    });
  }

  /** Reading the clock costs as much as a step, so it is not done after each. */
  get mustYield(): boolean {
    return (this.wasLong || this.bursts % SHORT_BURSTS_PER_LOOK === 0) && this.isSliceOver;
  }

  /** Forgets an earlier wish to pause. */
  begin(): void {
    this.pauseRequested = false;
    this.startSlice();
  }

  burst(mostSteps: number, filter?: MomentFilter): RunResult {
    const { cpu } = this.machine;
    this.bursts++;
    this.isAway = filter?.isAway?.() ?? false;
    this.wasLong = !filter || this.isAway || cpu.callDepth > filter.depth;
    cpu.stopBelowDepth = filter && this.wasLong && !this.isAway ? filter.depth + 1 : 0;
    return this.history.run(this.wasLong ? Math.min(mostSteps, LONG_BURST) : 1);
  }

  isMatch(filter?: MomentFilter): boolean {
    return (
      filter !== undefined &&
      !filter.isAway?.() &&
      this.machine.cpu.callDepth <= filter.depth &&
      filter.matches()
    );
  }

  async yield(): Promise<void> {
    this.checkpointIfSlow();
    await letOthersRun();
    this.startSlice();
  }

  /** Without a time, until woken. */
  async sleep(milliseconds?: number): Promise<void> {
    if (this.pauseRequested) return;
    let timer: ReturnType<typeof setTimeout> | undefined;
    await new Promise<void>((resolve) => {
      this.wakeSleeper = resolve;
      if (milliseconds !== undefined) timer = setTimeout(resolve, milliseconds);
    });
    clearTimeout(timer);
    this.startSlice();
  }

  wake(): void {
    this.wakeSleeper?.();
  }

  pause(): void {
    this.pauseRequested = true;
    this.wake();
  }

  private get isSliceOver(): boolean {
    return performance.now() >= this.deadline;
  }

  private startSlice(): void {
    this.deadline = performance.now() + SLICE_MILLISECONDS;
  }

  /** Where steps are slow, checkpoints come sooner, so that no replay takes longer than a few slices. */
  private checkpointIfSlow(): void {
    const { history, machine } = this;
    const checkpoint = history.lastCheckpointBy(machine.steps);
    this.slicesSinceCheckpoint = checkpoint === this.lastCheckpoint ? this.slicesSinceCheckpoint + 1 : 0;
    this.lastCheckpoint = checkpoint;
    if (this.slicesSinceCheckpoint >= SLICES_PER_CHECKPOINT && machine.steps > checkpoint)
      history.checkpoint();
  }
}
