import type { CodeMarks, Machine, RunResult } from '../../../emulator';
import { hex, plural } from '../../common/format';
import { letOthersRun } from '../../common/turns';
import { mayBeAt } from '../../sourcemap/linked-code';
import type { SourceMap } from '../../sourcemap/source-map';
import type { LongWork } from '../long-work';
import type { Place } from './places';
import { TextWatch } from './text-watch';
import { KEY_WAIT, WaitJudge } from './waiting';

/** Few enough that Ctrl+C is answered soon, even if every fourth step is a slow BIOS call. */
const STEPS_PER_SLICE = 16_384;
/** How long the run keeps the thread before it looks for Ctrl+C and shows progress. */
const TURN_MILLISECONDS = 50;
/** An MBR that has not reached the program by then never will. */
const MAX_STEPS_BEFORE_ENTRY = 100_000_000;

export interface Goals {
  until?: Place;
  untilText?: string;
  maxInstructions: number;
  /** The user chose `maxInstructions`. */
  hasOwnLimit: boolean;
}

export interface Stop {
  reason: 'until' | 'halt' | 'key-wait' | 'loop' | 'limit' | 'fault' | 'reboot' | 'no-boot' | 'interrupted';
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
  private turnEnd = 0;
  private readonly waitJudge: WaitJudge;
  private readonly textWatch: TextWatch | undefined;

  constructor(
    private readonly machine: Machine,
    sourceMap: SourceMap | undefined,
    private readonly goals: Goals,
  ) {
    const marks = goals.until && this.marksFor(goals.until, sourceMap);
    this.textWatch = goals.untilText === undefined ? undefined : new TextWatch(machine, goals.untilText);
    const hasGoal = goals.until !== undefined || goals.untilText !== undefined;
    this.waitJudge = new WaitJudge(machine, { hasGoal, hasOwnLimit: goals.hasOwnLimit });
    // One step can print or read 64 KiB.
    for (const kind of ['output', 'disk-transfer'] as const) {
      machine.on(kind, () => this.isTurnOver && machine.requestStop());
    }
    const { cpu } = machine;
    machine.on('program-entry', () => {
      if (this.entrySteps !== undefined) return;
      this.entrySteps = machine.steps;
      machine.requestStop();
      if (!marks) return;
      // Until now an MBR ran at the program's addresses.
      const arrive = (address: number) => (this.hasArrived = marks.arrive(address));
      cpu.marks = { ...marks, arrive };
      cpu.forgetDecodedCode();
      arrive(cpu.linearPc);
    });
  }

  async run(work: LongWork): Promise<Outcome> {
    let stop = this.takeTurn();
    while (!stop) {
      const percent = Math.floor((100 * this.instructions) / this.goals.maxInstructions);
      work.showProgress(`Running: ${plural(this.instructions, 'instruction')}, ${percent}% of the limit`);
      await letOthersRun();
      stop = work.signal.aborted
        ? { reason: 'interrupted', message: 'Ctrl+C ended the run.' }
        : this.takeTurn();
    }
    const failed = stop.reason === 'fault' || (this.entrySteps === undefined && stop.reason !== 'until');
    return { stop, instructions: this.instructions, failed };
  }

  /** Where a turn ends depends on the host's clock, so nothing about the stop may depend on that. */
  private takeTurn(): Stop | undefined {
    const { machine } = this;
    this.turnEnd = performance.now() + TURN_MILLISECONDS;
    do {
      const result = machine.run(
        Math.min(STEPS_PER_SLICE - (machine.steps % STEPS_PER_SLICE), this.stepsLeft),
      );
      const ending = this.stopFor(result) ?? this.reachedLimit();
      this.textWatch?.afterRun(result, ending !== undefined);
      const stop = this.reachedGoal() ?? ending;
      if (stop) return stop;
    } while (!this.isTurnOver);
    return undefined;
  }

  private get isTurnOver(): boolean {
    return performance.now() >= this.turnEnd;
  }

  private get instructions(): number {
    return this.machine.steps - (this.entrySteps ?? this.machine.steps);
  }

  private get stepsLeft(): number {
    const end =
      this.entrySteps === undefined ? MAX_STEPS_BEFORE_ENTRY : this.entrySteps + this.goals.maxInstructions;
    return end - this.machine.steps;
  }

  private marksFor({ address, label }: Place, sourceMap?: SourceMap): CodeMarks {
    const { machine } = this;
    const listing = sourceMap?.listings.find(({ image }) => image === label?.image);
    if (!label || !sourceMap || !listing) {
      const isGoal = (candidate: number): boolean => candidate === address;
      return { isMarked: isGoal, arrive: isGoal };
    }
    const goal = { listing, offset: label.offset };
    return {
      isMarked: (candidate) =>
        listing.isLinked
          ? mayBeAt(machine, candidate, goal)
          : sourceMap.candidateAmong([listing], candidate)?.offset === goal.offset,
      arrive: () => sourceMap.isRunning(goal),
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
    return this.textWatch?.hasAppeared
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
    switch (result.kind) {
      case 'limit':
      case 'requested':
        return undefined;
      case 'key-wait':
        return KEY_WAIT;
      case 'idle':
        return this.waitJudge.stopFor(result);
      default:
        return { reason: result.kind, message: result.message };
    }
  }
}
