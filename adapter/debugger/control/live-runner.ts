import { IdleWatch, type RunResult } from '../../../emulator';
import type { Breakpoints } from '../breakpoints/breakpoints';
import type { MomentFilter } from '../time/burst-scheduler';
import { ReversibleMachine } from '../time/reversible-machine';
import type { Hit, Stop } from './stop';

export interface RunnerListener {
  log(message: string): void;
  /** The machine is running for the user, and not replaying. */
  live(isLive: boolean): void;
  /** The host has the thread for a while. */
  resting(): void;
  waitingForKey(waiting: boolean): void;
}

export interface Course {
  /** The run ends when this matches, with no stop of its own. */
  filter?: MomentFilter;
  /** Asked after every burst, however long. */
  hasArrived?(): boolean;
  ignores?(hit: Hit): boolean;
}

/** Timers are too coarse to sleep for less. */
const SHORTEST_SLEEP = 10;
/** A guest that has shown nothing new for this long, and takes keys, is said to wait for a key. */
const QUIET_MILLISECONDS = 1000;

/** Runs the machine forward for the user: breakpoints stop it, and waits take real time. */
export class LiveRunner {
  private owedMilliseconds = 0;
  private reportedFault = -1;

  constructor(
    private readonly target: ReversibleMachine,
    private readonly breakpoints: Breakpoints,
    private readonly listener: RunnerListener,
    private readonly realTime: boolean,
  ) {}

  /** Undefined when the course has been run to its end. */
  async run(course: Course = {}): Promise<Stop | undefined> {
    const { machine, replayer } = this.target;
    const origin = machine.steps;
    const hits: Hit[] = [];
    const onHit = (hit: Hit): void => {
      if (course.ignores?.(hit) || this.isRepeat(hit, origin)) return;
      if (hit.logOnly) return this.listener.log(hit.stop.message ?? '');
      hits.push(hit);
      machine.requestStop();
    };
    const stop = await this.breakpoints.armedDuring(onHit, () => this.advance(course, hits));
    if (hits.length === 0) return stop;
    const moment = Math.min(...hits.map((hit) => hit.forward));
    if (moment < machine.steps) await replayer.seek(moment);
    return this.report(hits.filter((hit) => hit.forward === moment));
  }

  /** One stop for all the hits of the present moment. */
  report(hits: Hit[]): Stop {
    const stops = hits.map((hit) => hit.stop);
    const fault = stops.find((stop) => stop.reason === 'fault');
    if (fault) this.reportedFault = this.target.machine.steps;
    const messages = new Set(stops.flatMap((stop) => stop.message ?? []));
    return {
      ...(fault ?? stops[0]),
      message: messages.size > 0 ? [...messages].join('\n') : undefined,
      breakpointIds: [...new Set(stops.flatMap((stop) => stop.breakpointIds ?? []))],
    };
  }

  /** Leaving an instruction must not stop on it again, unless to tell of its fault for the first time. */
  private isRepeat(hit: Hit, origin: number): boolean {
    return hit.forward === origin && (hit.stop.reason !== 'fault' || this.reportedFault === origin);
  }

  private async advance(course: Course, hits: readonly Hit[]): Promise<Stop | undefined> {
    const { machine, scheduler } = this.target;
    const idleWatch = new IdleWatch(machine, QUIET_MILLISECONDS);
    this.listener.live(true);
    try {
      for (;;) {
        const before = machine.steps;
        const result = scheduler.burst(Infinity, course.filter);
        if (hits.length > 0 || course.hasArrived?.()) return undefined;
        if (machine.steps > before && scheduler.isMatch(course.filter)) return undefined;
        if (result.kind === 'idle' || result.kind === 'key-wait') await this.wait(result, idleWatch);
        else if (result.kind !== 'limit' && result.kind !== 'requested') {
          return { reason: result.kind, message: result.message };
        }
        if (scheduler.mustYield) {
          this.listener.resting();
          await scheduler.yield();
        }
        if (scheduler.pauseRequested) return { reason: 'pause' };
      }
    } finally {
      this.listener.live(false);
    }
  }

  private async wait(
    result: Extract<RunResult, { kind: 'idle' | 'key-wait' }>,
    idleWatch: IdleWatch,
  ): Promise<void> {
    const { machine, history, scheduler } = this.target;
    if (result.kind === 'key-wait') {
      this.listener.waitingForKey(true);
      await scheduler.sleep();
      this.listener.waitingForKey(false);
      return;
    }
    if (machine.steps < history.frontier) return;
    this.listener.waitingForKey(idleWatch.observe(result).waitsForKey);
    this.owedMilliseconds += result.milliseconds;
    if (!this.realTime || this.owedMilliseconds < SHORTEST_SLEEP) return;
    this.listener.resting();
    const start = performance.now();
    await scheduler.sleep(this.owedMilliseconds);
    const overslept = performance.now() - start - this.owedMilliseconds;
    this.owedMilliseconds = -Math.min(Math.max(overslept, 0), SHORTEST_SLEEP);
  }
}
