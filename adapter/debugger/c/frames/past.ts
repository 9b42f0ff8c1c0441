import type { Machine } from '../../../../emulator';
import { History } from '../../time/history';
import { Unavailable } from '../values/place';

/** The editor waits while it runs. */
export const LONGEST_REPLAY = 100_000_000;
export const TOO_FAR_BACK = 'its call is too far back to replay';
const HISTORY_BUDGET = 32 * 1024 * 1024;
const WORTH_A_CHECKPOINT = 100_000;

/** Looks at earlier moments on a second machine, so that the first is never disturbed, even while it runs. */
export class Past {
  private copy?: { machine: Machine; history: History };
  private remembered = new Map<string, unknown>();
  private rememberedFor = '';

  constructor(
    private readonly original: History,
    private readonly createMachine: () => Machine,
  ) {}

  /** The second machine, at that moment until it is asked for another. */
  at(steps: number): Machine {
    const { machine, history } = this.follow();
    const checkpoint = this.original.checkpointBy(steps);
    const own = Math.max(history.lastCheckpointBy(steps), machine.steps <= steps ? machine.steps : 0);
    if (steps - Math.max(own, checkpoint.steps) > LONGEST_REPLAY) throw new Unavailable(TOO_FAR_BACK);
    if (checkpoint.steps > own) history.restore(checkpoint);
    else history.approach(steps);
    const distance = steps - machine.steps;
    this.runTo(steps);
    if (distance > WORTH_A_CHECKPOINT) history.checkpoint();
    return machine;
  }

  /** Calls back at each moment after `start`, up to `end`, at which the instruction at `linear` is next. */
  visitArrivals(linear: number, start: number, end: number, visit: (machine: Machine) => void): void {
    const machine = this.at(start);
    const { cpu } = machine;
    cpu.marks = {
      // Paging may put it on any page.
      isMarked: (physical) => ((physical ^ linear) & 0xfff) === 0,
      arrive() {
        if (cpu.linearPc === linear) visit(machine);
        return false;
      },
    };
    try {
      this.runTo(end);
    } finally {
      cpu.marks = undefined;
    }
  }

  /** The latest moment, up to this one, that can be reached without running. */
  lastCheckpointBy(steps: number): number {
    return this.original.lastCheckpointBy(steps);
  }

  /** Keeps what was learned of the past, until the user changes it. */
  remember<T>(key: string, learn: () => T): T {
    const version = `${this.original.branch} ${this.original.inputs.length}`;
    if (version !== this.rememberedFor || this.remembered.size > 1000) this.remembered = new Map();
    this.rememberedFor = version;
    if (!this.remembered.has(key)) this.remembered.set(key, learn());
    return this.remembered.get(key) as T;
  }

  close(): void {
    this.copy?.machine.release();
  }

  private follow(): { machine: Machine; history: History } {
    if (!this.copy) {
      const machine = this.createMachine();
      this.copy = { machine, history: new History(machine, HISTORY_BUDGET) };
    }
    this.copy.history.adoptInputs(this.original.inputs);
    return this.copy;
  }

  private runTo(steps: number): void {
    const { machine, history } = this.follow();
    while (machine.steps < steps) {
      const before = machine.steps;
      const { kind } = history.run(steps - before);
      if (machine.steps === before && !['limit', 'requested', 'idle', 'reboot'].includes(kind)) {
        throw new Unavailable('its call could not be replayed');
      }
    }
  }
}
