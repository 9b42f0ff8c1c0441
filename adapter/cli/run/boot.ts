import type { Machine, RunResult } from '../../../emulator';
import { hex, plural } from '../../common/format';
import type { Image } from '../../launch';
import { SourceMap } from '../../sourcemap/source-map';
import type { Place } from './places';
import { TextWatch } from './text-watch';

const STEPS_PER_SLICE = 1_000_000;
/** An MBR that has not reached the program by then never will. */
const MAX_STEPS_BEFORE_ENTRY = 100_000_000;
/** In the guest's time, and longer than any boot menu's timeout. */
const KEY_WAIT_MILLISECONDS = 60_000;
const SLEEP_MILLISECONDS = 600_000;

export interface Goals {
  until?: Place;
  untilText?: string;
  maxInstructions: number;
}

export interface Stop {
  reason: 'until' | 'halt' | 'key-wait' | 'loop' | 'limit' | 'fault' | 'reboot' | 'no-boot';
  message: string;
}

export interface Outcome {
  stop: Stop;
  /** Since the program's first. */
  instructions: number;
  /** The program faulted, or never got to run. */
  failed: boolean;
}

/** One boot at full speed, with no history, and with waits on the clock skipped. */
export class Boot {
  private entrySteps: number | undefined;
  private hasArrived = false;
  private readonly textWatch: TextWatch | undefined;

  constructor(
    private readonly machine: Machine,
    images: readonly Image[],
    private readonly goals: Goals,
  ) {
    const isGoal = goals.until && this.recogniserFor(goals.until, images);
    this.textWatch = goals.untilText === undefined ? undefined : new TextWatch(machine, goals.untilText);
    const { cpu } = machine;
    machine.on('program-entry', () => {
      if (this.entrySteps !== undefined) return;
      this.entrySteps = machine.steps;
      machine.requestStop();
      if (!isGoal) return;
      // Until now an MBR ran at the program's addresses.
      const arrive = (address: number) => (this.hasArrived = isGoal(address));
      cpu.marks = { isMarked: isGoal, arrive };
      cpu.forgetDecodedCode();
      arrive(cpu.linearPc);
    });
  }

  run(): Outcome {
    for (;;) {
      const result = this.machine.run(Math.min(STEPS_PER_SLICE, this.stepsLeft));
      const stop = this.reachedGoal() ?? this.stopFor(result) ?? this.reachedLimit();
      if (!stop) continue;
      const failed = stop.reason === 'fault' || (this.entrySteps === undefined && stop.reason !== 'until');
      return { stop, instructions: this.machine.steps - (this.entrySteps ?? this.machine.steps), failed };
    }
  }

  private get stepsLeft(): number {
    const end =
      this.entrySteps === undefined ? MAX_STEPS_BEFORE_ENTRY : this.entrySteps + this.goals.maxInstructions;
    return end - this.machine.steps;
  }

  private recogniserFor({ address, label }: Place, images: readonly Image[]): (address: number) => boolean {
    if (!label) return (candidate) => candidate === address;
    const sourceMap = new SourceMap(this.machine, images);
    return (candidate) => {
      const found = sourceMap.locatePhysical(candidate);
      return found?.image === label.image && found.offset === label.offset;
    };
  }

  private reachedGoal(): Stop | undefined {
    const { until, untilText } = this.goals;
    if (until && this.hasArrived) {
      const address = hex(this.machine.cpu.linearPc);
      return {
        reason: 'until',
        message: `Reached ${until.name}${until.name === address ? '' : ` at ${address}`}.`,
      };
    }
    return this.textWatch?.hasAppeared()
      ? { reason: 'until', message: `The text "${untilText}" appeared.` }
      : undefined;
  }

  private reachedLimit(): Stop | undefined {
    if (this.stepsLeft > 0) return undefined;
    const message =
      this.entrySteps === undefined
        ? 'The code before the program never passed control to it.'
        : `Still running at the limit of ${plural(this.goals.maxInstructions, 'instruction')}.`;
    return { reason: 'limit', message };
  }

  private stopFor(result: RunResult): Stop | undefined {
    const keyWait: Stop = { reason: 'key-wait', message: 'Waiting for a key. Type some with --keys.' };
    switch (result.kind) {
      case 'limit':
      case 'requested':
        return undefined;
      case 'key-wait':
        return keyWait;
      case 'idle':
        if (result.pollsKeyboard)
          return result.quietMilliseconds >= KEY_WAIT_MILLISECONDS ? keyWait : undefined;
        if (result.quietMilliseconds < SLEEP_MILLISECONDS) return undefined;
        return {
          reason: 'halt',
          message: 'Asleep: it has done nothing but wait on the clock for ten minutes.',
        };
      default:
        return { reason: result.kind, message: result.message };
    }
  }
}
