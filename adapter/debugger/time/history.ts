import type { Machine, RunResult } from '../../../emulator';
import type { Restorable } from '../../common/restorable';
import { type Checkpoint, Checkpoints } from './checkpoints';
import { applyInput, type Input, type LoggedInput, withLostReleases } from './inputs';

export const DEFAULT_HISTORY_BUDGET = 128 * 1024 * 1024;
/** Some milliseconds of replay. */
export const CHECKPOINT_INTERVAL = 2_000_000;

/**
 * The machine's past and known future. The machine is deterministic, so any moment is a checkpoint plus a
 * replay of the logged inputs. A moment is a step count, with the inputs made at that count applied.
 */
export class History {
  /** Counts the times that an input in the past has discarded the future. */
  branch = 0;
  /** The furthest moment reached on this branch. */
  frontier = 0;
  private log: LoggedInput[] = [];
  private inputCount = 0;
  private readonly observers: Restorable[] = [];
  private readonly checkpoints: Checkpoints;
  private nextCheckpoint = 0;

  constructor(
    private readonly machine: Machine,
    budget = DEFAULT_HISTORY_BUDGET,
  ) {
    this.checkpoints = new Checkpoints(budget);
  }

  get inputs(): readonly LoggedInput[] {
    return this.log;
  }

  get usage(): { checkpoints: number; bytes: number } {
    return { checkpoints: this.checkpoints.count, bytes: this.checkpoints.bytes };
  }

  track<T>(observer: Restorable<T>): void {
    if (this.checkpoints.count > 0) throw new Error('An observer must be tracked before the first step.');
    this.observers.push(observer);
  }

  /** Runs forward; it may do fewer steps than asked and still answer `limit`. */
  run(maxSteps: number): RunResult {
    const { machine } = this;
    if (machine.steps >= this.nextCheckpoint) this.checkpointIfFar();
    const nextInput = this.inputCount < this.log.length ? this.log[this.inputCount].steps : Infinity;
    const result = machine.run(Math.min(maxSteps, nextInput - machine.steps));
    if (machine.steps > this.frontier) this.frontier = machine.steps;
    if (machine.steps < nextInput) return result;
    this.applyDueInputs();
    // The input may be what ended a wait or a dead end.
    return result.kind === 'requested' || result.kind === 'reboot' ? result : { kind: 'limit' };
  }

  /** Applies and logs an input. In the past, that starts a new future. */
  input(input: Input): void {
    this.keepPowerOn();
    const isInPast = this.machine.steps < this.frontier;
    for (const each of isInPast ? withLostReleases(this.machine, input) : [input]) this.record(each);
  }

  /** The present, to come back to for as long as no input changes its past. */
  bookmark(): Checkpoint {
    return {
      steps: this.machine.steps,
      machine: this.machine.save(),
      observers: this.observers.map((observer) => observer.save()),
      inputCount: this.inputCount,
    };
  }

  restore(checkpoint: Checkpoint): void {
    this.machine.restore(checkpoint.machine);
    this.observers.forEach((observer, index) => observer.restore(checkpoint.observers[index]));
    this.machine.cpu.forgetDecodedCode();
    this.inputCount = checkpoint.inputCount;
    this.nextCheckpoint = 0;
    this.applyDueInputs();
  }

  checkpoint(): void {
    this.checkpoints.add(this.bookmark());
  }

  checkpointBy(steps: number): Checkpoint {
    this.keepPowerOn();
    return this.checkpoints.atOrBefore(steps);
  }

  lastCheckpointBy(steps: number): number {
    return this.checkpointBy(steps).steps;
  }

  /** Gets as near to `steps` as can be done without running, and never past it. */
  approach(steps: number): void {
    const now = this.machine.steps;
    if (this.lastCheckpointBy(steps) > now || now > steps) this.restore(this.checkpoints.atOrBefore(steps));
  }

  /** Goes to power-on and forgets what observers have saved since, for one that must see it all again. */
  startOver(): void {
    this.keepPowerOn();
    this.checkpoints.dropWhere(() => true);
    this.restore(this.checkpoints.atOrBefore(0));
  }

  /** Follows another history of the same launch. */
  adoptInputs(inputs: readonly LoggedInput[]): void {
    this.keepPowerOn();
    let shared = 0;
    while (shared < this.log.length && this.log[shared] === inputs[shared]) shared++;
    const parting = Math.min(this.log.at(shared)?.steps ?? Infinity, inputs.at(shared)?.steps ?? Infinity);
    this.log = [...inputs];
    this.checkpoints.dropWhere((checkpoint) => checkpoint.steps >= parting);
    if (this.machine.steps >= parting) this.restore(this.checkpoints.atOrBefore(parting));
  }

  private record(input: Input): void {
    const { steps } = this.machine;
    applyInput(this.machine, input);
    if (steps < this.frontier) {
      this.branch++;
      this.frontier = steps;
      this.log.length = this.inputCount;
      this.checkpoints.dropWhere((checkpoint) => checkpoint.steps > steps);
    }
    this.inputCount = this.log.push({ steps, input });
  }

  private keepPowerOn(): void {
    if (this.checkpoints.count === 0) this.checkpoint();
  }

  private checkpointIfFar(): void {
    const { steps } = this.machine;
    if (steps - this.lastCheckpointBy(steps) >= CHECKPOINT_INTERVAL) this.checkpoint();
    this.nextCheckpoint = this.lastCheckpointBy(steps) + CHECKPOINT_INTERVAL;
  }

  private applyDueInputs(): void {
    while (this.inputCount < this.log.length && this.log[this.inputCount].steps === this.machine.steps) {
      applyInput(this.machine, this.log[this.inputCount++].input);
    }
  }
}
