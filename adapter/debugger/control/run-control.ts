import { errorMessage } from '../../common/format';
import { Signal } from '../../common/signal';
import { UserError } from '../../common/user-error';
import { describePlace, runningPlace } from '../../sourcemap/naming';
import type { RegisterView } from '../../x86/registers';
import { Breakpoints } from '../breakpoints/breakpoints';
import { ConsoleLog } from '../console-log';
import type { FileLine } from '../expressions/scope';
import { describePatchHere } from '../inspect/patches';
import { Paused } from '../time/replayer';
import { ReversibleMachine } from '../time/reversible-machine';
import { Activity } from './activity';
import { type Course, LiveRunner } from './live-runner';
import { goToLastHits } from './reverse-continue';
import { SourceStepper, type StepKind } from './source-stepper';
import type { Granularity, Stop } from './stop';
import { type Visit, Visits } from './visits';
import { WriterFinder, type WrittenMemory } from './who-wrote';

/** From the `int` to the end of its service. */
const STEPS_OF_A_BIOS_CALL = 4;
/** The stops that the user did not ask for, and so may not know the place of. */
const ENDINGS: readonly Stop['reason'][] = ['fault', 'halt', 'loop', 'reboot'];
/** For breakpoints that the protocol's client does not know of. */
export const NO_ID = 0;

/**
 * The commands that move the machine, forward and back. One runs at a time, and Pause ends it. Each throws at
 * once if the machine is already moving, and otherwise starts after the caller's turn.
 */
export class RunControl {
  readonly continued = new Signal();
  readonly stopped = new Signal<Stop>();
  lastStop?: Stop;
  private readonly runner: LiveRunner;
  private readonly stepper: SourceStepper;
  private readonly writers: WriterFinder;
  private readonly visits: Visits;
  private move?: Promise<Stop>;
  private entry: 'not-wanted' | 'wanted' | 'reached' = 'not-wanted';

  constructor(
    private readonly target: ReversibleMachine,
    private readonly breakpoints: Breakpoints,
    private readonly log: ConsoleLog,
    activity: Activity,
    realTime: boolean,
  ) {
    const { machine, history, sourceMap, replayer } = target;
    this.runner = new LiveRunner(target, breakpoints, activity, realTime);
    this.stepper = new SourceStepper(machine, sourceMap, this.runner, replayer);
    this.writers = new WriterFinder(machine, history, replayer);
    this.visits = new Visits(target, breakpoints, this.runner);
    machine.on('program-entry', () => {
      if (this.entry !== 'wanted' || !activity.isLive) return;
      this.entry = 'reached';
      machine.requestStop();
    });
  }

  get isMoving(): boolean {
    return this.move !== undefined;
  }

  /** How many macro calls deep the current line is shown. */
  get macroLevel(): number {
    return this.lastStop?.macroLevel ?? Infinity;
  }

  toEntry(): Promise<Stop> {
    return this.begin(() => {
      this.entry = 'wanted';
      return this.runOn();
    });
  }

  continue(): Promise<Stop> {
    return this.begin(() => this.runOn());
  }

  runTo(address: number): Promise<Stop> {
    return this.begin(async () => {
      this.breakpoints.replace('run-to', [{ id: NO_ID, kind: 'instruction', address }]);
      const stop = await this.runOn();
      this.breakpoints.replace('run-to', []);
      const isOurs =
        stop.reason === 'instruction breakpoint' && stop.breakpointIds?.every((id) => id === NO_ID);
      return isOurs ? { reason: 'goto' } : stop;
    });
  }

  step(kind: StepKind, granularity: Granularity): Promise<Stop> {
    return this.begin(async () => {
      this.log.showsRoutineCallsUntil = this.target.machine.steps + STEPS_OF_A_BIOS_CALL;
      const stop = await this.stepper.step(kind, granularity, this.macroLevel);
      this.log.showsRoutineCallsUntil = 0;
      return this.settle(stop);
    });
  }

  stepBack(granularity: Granularity): Promise<Stop> {
    return this.begin(() => this.stepper.stepBack(granularity, this.macroLevel));
  }

  reverseContinue(): Promise<Stop> {
    return this.begin(async () => {
      const hits = await goToLastHits(this.target, this.breakpoints, (message) => this.log.say(message));
      if (hits.length === 0) return this.stepper.toPowerOn();
      if (hits.some(({ stop }) => stop.reason === 'data breakpoint')) await this.stepper.undoBiosCall();
      return this.runner.report(hits);
    });
  }

  travelTo(steps: number, message?: string): Promise<Stop> {
    return this.begin(async () => {
      const { history, replayer } = this.target;
      await replayer.seek(Math.min(steps, history.frontier));
      // What lies past the frontier has never been in the console.
      this.log.isListening = true;
      try {
        await replayer.seek(steps);
      } finally {
        this.log.isListening = false;
      }
      return { reason: 'goto', message };
    });
  }

  whoWrote(subject: RegisterView | WrittenMemory): Promise<Stop> {
    return this.begin(async () => {
      const { machine } = this.target;
      const origin = machine.steps;
      const stop = await ('ranges' in subject
        ? this.writers.ofMemory(subject)
        : this.writers.ofRegister(subject));
      if (machine.steps !== origin) await this.stepper.undoBiosCall();
      return stop;
    });
  }

  /** Which visit to the line the machine is in. Undefined if Pause ended the count. */
  async countVisits(place: FileLine): Promise<Visit | undefined> {
    const { macroLevel } = this;
    let visit: Visit | undefined;
    await this.begin(async () => {
      visit = await this.visits.latest(place);
      return { reason: 'goto', macroLevel };
    });
    return visit;
  }

  runToVisit(visit: Visit): Promise<Stop> {
    return this.begin(() => this.visits.runTo(visit));
  }

  /** Reports a stop where the machine is, as after the user has moved the instruction pointer. */
  stopHere(): Promise<Stop> {
    return this.begin(() => Promise.resolve({ reason: 'goto' }));
  }

  /** Pauses, and resolves when the machine stands still. */
  async halt(): Promise<void> {
    while (this.move) {
      this.target.scheduler.pause();
      await this.move;
    }
  }

  private begin(work: () => Promise<Stop>): Promise<Stop> {
    if (this.move) throw new UserError('The machine is running. Pause it first.');
    this.target.scheduler.begin();
    this.move = Promise.resolve().then(() => this.carryOut(work));
    return this.move;
  }

  private async carryOut(work: () => Promise<Stop>): Promise<Stop> {
    this.continued.fire();
    let stop: Stop;
    try {
      await this.recountHits();
      stop = await work();
    } catch (error) {
      const message = error instanceof Paused ? undefined : `Bootscope failed: ${errorMessage(error)}`;
      stop = { reason: 'pause', message };
    }
    const place = ENDINGS.includes(stop.reason) && runningPlace(this.target.machine, this.target.sourceMap);
    const remarks = [place && `In ${describePlace(place)}.`, describePatchHere(this.target)].filter(Boolean);
    if (remarks.length > 0)
      stop = { ...stop, message: [stop.message, ...remarks].filter(Boolean).join('\n') };
    this.log.finish();
    if (stop.message) this.log.announce(stop.message);
    this.move = undefined;
    this.lastStop = stop;
    this.stopped.fire(stop);
    return stop;
  }

  private async recountHits(): Promise<void> {
    const { hitCounts } = this.breakpoints;
    if (!hitCounts.isStale) return;
    const { machine, history, replayer } = this.target;
    const now = machine.steps;
    hitCounts.isStale = false;
    history.startOver();
    await replayer.seek(now);
  }

  private async runOn(): Promise<Stop> {
    if (this.entry === 'reached') this.entry = 'not-wanted';
    // On the way to the program, what the MBR does is not what a filter or a watch was set for.
    const toEntry: Course = {
      hasArrived: () => this.entry === 'reached',
      ignores: ({ stop }) => stop.reason === 'event' || stop.reason === 'data breakpoint',
    };
    const stop = await this.runner.run(this.entry === 'wanted' ? toEntry : {});
    return this.settle(stop ?? { reason: 'entry' });
  }

  /** A BIOS call is one step, so a watch that it trips stops after the whole of it. */
  private async settle(stop: Stop): Promise<Stop> {
    if (stop.reason === 'data breakpoint') await this.stepper.finishBiosCall();
    return stop;
  }
}
