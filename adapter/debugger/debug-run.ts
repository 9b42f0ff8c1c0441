import type { Key, KeyMove, Machine, Unsubscribe } from '../../emulator';
import { hex } from '../common/format';
import { Signal } from '../common/signal';
import { UserError } from '../common/user-error';
import { createMachine, type Launch } from '../launch';
import { FirstEntries, type FirstEntry } from '../sourcemap/first-entries';
import type { Provenance } from '../sourcemap/provenance';
import type { SourceMap } from '../sourcemap/source-map';
import { findRegister } from '../x86/registers';
import { Breakpoints } from './breakpoints/breakpoints';
import type { Access } from './breakpoints/types';
import { CompiledFrames } from './c/frames/compiled-frames';
import { Past } from './c/frames/past';
import { ConsoleLog } from './console-log';
import { Activity } from './control/activity';
import { NO_ID, RunControl } from './control/run-control';
import type { Granularity, Stop } from './control/stop';
import type { Visit } from './control/visits';
import type { WrittenMemory } from './control/who-wrote';
import { type Compiled, compileExpression } from './expressions/compiler';
import { Evaluator } from './expressions/evaluator';
import { type FileLine, scopeAt } from './expressions/scope';
import { callFrames } from './inspect/frames';
import { type InlineValue, inlineValues } from './inspect/inline-values';
import { type LineCount, LineCounter } from './inspect/line-counter';
import type { Evaluation } from './inspect/values';
import { StateEdits } from './state-edits';
import type { History } from './time/history';
import { type MachineSettings, ReversibleMachine } from './time/reversible-machine';

export interface RunOptions extends MachineSettings {
  /** Whether a guest that waits on the clock waits as long on the host's. True by default. */
  realTime?: boolean;
}

export interface WatchedRange {
  address: number;
  length: number;
  access: Access;
}

export type RunEvent = 'stopped' | 'continued' | 'progress' | 'changed' | 'closed';

/** One boot of one launch, under the debugger. It knows neither the editor nor the protocol. */
export class DebugRun {
  readonly machine: Machine;
  readonly history: History;
  readonly provenance: Provenance;
  readonly sourceMap: SourceMap;
  readonly breakpoints: Breakpoints;
  readonly log: ConsoleLog;
  readonly edits: StateEdits;
  private readonly target: ReversibleMachine;
  private readonly past: Past;
  private readonly compiled: CompiledFrames;
  private readonly firstEntries: FirstEntries;
  private readonly activity: Activity;
  private readonly control: RunControl;
  private readonly closed = new Signal();
  private watched: readonly WatchedRange[] = [];
  private readonly waitingKeys: (() => void)[] = [];
  private isClosing = false;
  private lineCounter?: LineCounter;

  constructor(
    readonly launch: Launch,
    private readonly options: RunOptions = {},
  ) {
    const target = (this.target = new ReversibleMachine(launch, options));
    ({ machine: this.machine, history: this.history } = target);
    this.sourceMap = target.sourceMap;
    this.provenance = this.sourceMap.provenance;
    this.firstEntries = new FirstEntries(this.machine, this.provenance);
    this.past = new Past(this.history, () => createMachine(launch, { bios: options.bios }));
    this.compiled = new CompiledFrames(this.machine, this.sourceMap, this.past);
    this.breakpoints = new Breakpoints(this.machine, this.sourceMap, this.firstEntries, this.compiled);
    this.history.track(this.firstEntries);
    this.history.track(this.breakpoints.hitCounts);
    this.log = new ConsoleLog(this.machine);
    this.activity = new Activity(this.log);
    this.control = new RunControl(
      target,
      this.breakpoints,
      this.log,
      this.activity,
      options.realTime ?? true,
    );
    this.edits = new StateEdits(target, () => this.isReplaying);
    this.on('stopped', () => this.sendWaitingKeys());
    // After the run's own turn, so that a key can end the sleep that it is about to begin.
    this.on('progress', () => queueMicrotask(() => this.sendWaitingKeys()));
  }

  get running(): boolean {
    return this.control.isMoving;
  }

  /** It is going through its past, and not running for the user. */
  get isReplaying(): boolean {
    return this.running && !this.activity.isLive;
  }

  get waitingForKey(): boolean {
    return this.activity.isWaitingForKey;
  }

  get lastStop(): Stop | undefined {
    return this.control.lastStop;
  }

  /** How many macro calls deep the current line is shown. */
  get macroLevel(): number {
    return this.control.macroLevel;
  }

  on(event: RunEvent, listener: () => void): Unsubscribe {
    const { stopped, continued } = this.control;
    const { progress } = this.activity;
    return { stopped, continued, progress, changed: this.edits.changed, closed: this.closed }[event].on(
      listener,
    );
  }

  /** Fires between steps, in replay too. */
  onFirstEntry(listener: (entry: FirstEntry) => void): Unsubscribe {
    return this.firstEntries.entered.on(listener);
  }

  /** Runs to the program's first instruction. */
  start(): Promise<Stop> {
    return this.control.toEntry();
  }

  continue(): Promise<Stop> {
    return this.control.continue();
  }

  stepIn(granularity: Granularity = 'line'): Promise<Stop> {
    return this.control.step('in', granularity);
  }

  stepOver(granularity: Granularity = 'line'): Promise<Stop> {
    return this.control.step('over', granularity);
  }

  stepOut(): Promise<Stop> {
    return this.control.step('out', 'line');
  }

  stepBack(granularity: Granularity = 'line'): Promise<Stop> {
    return this.control.stepBack(granularity);
  }

  reverseContinue(): Promise<Stop> {
    return this.control.reverseContinue();
  }

  runTo(address: number): Promise<Stop> {
    return this.control.runTo(address);
  }

  /** The visit to the line that is shown, to come back to in another run. Undefined without source. */
  async currentVisit(): Promise<Visit | undefined> {
    await this.halt();
    const location = callFrames(this, this.macroLevel).find((frame) => frame.location)?.location;
    return location && this.control.countVisits({ file: location.file, line: location.line });
  }

  runToVisit(visit: Visit): Promise<Stop> {
    return this.control.runToVisit(visit);
  }

  /** Moves the instruction pointer without running anything. */
  jumpTo(address: number): Promise<Stop> {
    this.edits.setPc(address);
    return this.control.stopHere();
  }

  travelTo(steps: number, message?: string): Promise<Stop> {
    return this.control.travelTo(steps, message);
  }

  /** `address` is physical. */
  whoWrote(wanted: { address: number } | { register: string } | WrittenMemory): Promise<Stop> {
    if ('address' in wanted) {
      const { address } = wanted;
      if (address >= 0 && address < this.machine.memory.size) {
        return this.control.whoWrote({ name: hex(address), ranges: [{ address, length: 1 }] });
      }
      throw new UserError(`There is no memory at ${hex(address)}.`);
    }
    const subject = 'ranges' in wanted ? wanted : findRegister(wanted.register);
    if (!subject) throw new UserError('There is no such register.');
    return this.control.whoWrote(subject);
  }

  pause(): void {
    if (this.running) this.target.scheduler.pause();
  }

  /** Pauses, and resolves when the machine stands still. */
  halt(): Promise<void> {
    return this.control.halt();
  }

  async close(): Promise<void> {
    this.isClosing = true;
    await Promise.all([this.lineCounter?.close(), this.halt()]);
    this.closed.fire();
    this.past.close();
    this.machine.release();
  }

  /** In assembly, whatever the language of the code that is running. */
  compile(expression: string, place?: FileLine): Compiled {
    return compileExpression(expression, {
      ...scopeAt(this.machine, this.sourceMap, place),
      isFromSource: place !== undefined,
    });
  }

  evaluate(expression: string, place?: FileLine): Evaluation {
    return this.evaluator(0, place).evaluate(expression);
  }

  /** `frame` indexes the call stack. `place` is the line that the expressions are taken from, as for a hover. */
  evaluator(frame: number, place?: FileLine): Evaluator {
    const frames = this.compiled.programs.length > 0 ? callFrames(this, this.macroLevel) : [];
    return new Evaluator(this.target, this.compiled, this.edits, frames, frame, place);
  }

  /** `address` is physical. */
  writeMemory(address: number, bytes: Uint8Array): void {
    this.edits.writePhysical(address, bytes);
  }

  pressKey(key: Key): void {
    this.useKeyboard(() => this.edits.pressKey(key));
  }

  moveKey(move: KeyMove): void {
    this.useKeyboard(() => this.edits.moveKey(move));
  }

  watchedRanges(): readonly WatchedRange[] {
    return this.watched;
  }

  /** A data breakpoint of the panels' own, which the protocol gives no way to add to the editor's list. */
  toggleDataBreakpoint(address: number, length: number, access: Access): void {
    const others = this.watched.filter((range) => range.address !== address || range.access !== access);
    this.watched = others.length < this.watched.length ? others : [...others, { address, length, access }];
    const requests = this.watched.map((range) => ({ id: NO_ID, kind: 'data' as const, ...range }));
    this.breakpoints.replace('panels', requests);
  }

  inlineValues(file: string): InlineValue[] {
    return this.running ? [] : inlineValues(this.target, file, this.macroLevel);
  }

  lineCounts(): Promise<LineCount[]> {
    if (this.isClosing) return Promise.resolve([]);
    this.lineCounter ??= new LineCounter(this.launch, this.options.bios);
    return this.lineCounter.countsAt(this.machine.steps, [...this.history.inputs]);
  }

  private useKeyboard(send: () => void): void {
    this.waitingKeys.push(send);
    this.sendWaitingKeys();
  }

  private sendWaitingKeys(): void {
    if (!this.isReplaying) for (const send of this.waitingKeys.splice(0)) send();
  }
}
