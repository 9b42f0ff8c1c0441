import type { RegisterView } from '../../x86/registers';
import type { Breakpoints } from '../breakpoints/breakpoints';
import type { ConsoleLog } from '../console-log';
import type { Activity } from './activity';
import type { Engine } from './engine';
import { goToLastHits } from './reverse-continue';
import { type Course, Runner, type RunnerParts } from './runner';
import { POWER_ON, Stepper } from './stepper';
import type { Granularity, Stop } from './stop';
import { WriterFinder } from './who-wrote';

/** From the `int` to the end of its service. */
const STEPS_OF_A_BIOS_CALL = 4;
const MOST_UNDO_STEPS = 10_000;

/** Every way to move, forward and back. One at a time: `Mover` sees to that. */
export class Navigator {
  private readonly parts: RunnerParts;
  private readonly runner: Runner;
  private readonly stepper: Stepper;
  private readonly writers: WriterFinder;
  private entry: 'not-wanted' | 'wanted' | 'reached' = 'not-wanted';
  /** The line steps that led to the present, so that Step Back retraces them, into calls or over them. */
  private trail: { from: number; level: number; to: number }[] = [];

  constructor(
    private readonly engine: Engine,
    breakpoints: Breakpoints,
    private readonly log: ConsoleLog,
    activity: Activity,
    realTime: boolean,
  ) {
    const { machine, history, sourceMap, traveller, strider, pacer } = engine;
    this.parts = { machine, history, traveller, strider, pacer, breakpoints };
    this.runner = new Runner(this.parts, activity, realTime);
    this.stepper = new Stepper(machine, sourceMap, this.runner, traveller);
    this.writers = new WriterFinder(machine, history, traveller);
    machine.on('program-entry', () => {
      if (this.entry !== 'wanted' || !activity.isLive) return;
      this.entry = 'reached';
      machine.requestStop();
    });
  }

  toEntry(): Promise<Stop> {
    this.entry = 'wanted';
    return this.continue();
  }

  async continue(): Promise<Stop> {
    if (this.entry === 'reached') this.entry = 'not-wanted';
    // On the way to the program, what the MBR does is not what a filter or a watch was set for.
    const toEntry: Course = {
      hasArrived: () => this.entry === 'reached',
      ignores: ({ stop }) => stop.reason === 'event' || stop.reason === 'data breakpoint',
    };
    const stop = await this.runner.run(this.entry === 'wanted' ? toEntry : {});
    return this.settle(stop ?? { reason: 'entry' });
  }

  async step(kind: 'in' | 'over' | 'out', granularity: Granularity, level: number): Promise<Stop> {
    const { stepper } = this;
    const from = this.engine.machine.steps;
    this.log.showsRoutineCallsUntil = from + STEPS_OF_A_BIOS_CALL;
    const stop = await (kind === 'out'
      ? stepper.stepOut(level)
      : stepper[kind === 'in' ? 'stepIn' : 'stepOver'](granularity, level));
    this.log.showsRoutineCallsUntil = 0;
    if (granularity === 'line' && kind !== 'out' && stop.reason !== 'pause') {
      if (this.trail.at(-1)?.to !== from || this.trail.length >= MOST_UNDO_STEPS) this.trail = [];
      this.trail.push({ from, level, to: this.engine.machine.steps });
    }
    return this.settle(stop);
  }

  async stepBack(granularity: Granularity, level: number): Promise<Stop> {
    const last = this.trail.pop();
    if (granularity === 'line' && last?.to === this.engine.machine.steps) {
      await this.engine.traveller.seek(last.from);
      return { reason: 'step', macroLevel: last.level };
    }
    this.trail = [];
    return this.stepper.stepBack(granularity, level);
  }

  async reverseContinue(): Promise<Stop> {
    const hits = await goToLastHits(this.parts, (message) => this.log.say(message));
    if (hits.length === 0) return this.travelTo(0, POWER_ON);
    if (hits.some(({ stop }) => stop.reason === 'data breakpoint')) await this.stepper.undoBiosCall();
    return this.runner.report(hits);
  }

  async travelTo(steps: number, stop: Stop): Promise<Stop> {
    const { history, traveller } = this.engine;
    await traveller.seek(Math.min(steps, history.frontier));
    // What lies past the frontier has never been in the console.
    this.log.isListening = true;
    try {
      await traveller.seek(steps);
    } finally {
      this.log.isListening = false;
    }
    return stop;
  }

  async whoWrote(target: RegisterView | { address: number; name: string }): Promise<Stop> {
    const origin = this.engine.machine.steps;
    const stop = await ('address' in target
      ? this.writers.ofByte(target.address, target.name)
      : this.writers.ofRegister(target));
    if (this.engine.machine.steps !== origin) await this.stepper.undoBiosCall();
    return stop;
  }

  /** A BIOS call is one step, so a watch that it trips stops after the whole of it. */
  private async settle(stop: Stop): Promise<Stop> {
    if (stop.reason === 'data breakpoint') await this.stepper.finishBiosCall();
    return stop;
  }
}
