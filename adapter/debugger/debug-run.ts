import type { Key, Machine, Unsubscribe } from '../../emulator';
import { hex } from '../common/format';
import { Signal } from '../common/signal';
import { UserError } from '../common/user-error';
import type { Launch } from '../launch';
import { FirstEntries, type FirstEntry } from '../sourcemap/first-entries';
import type { Provenance } from '../sourcemap/provenance';
import type { SourceMap } from '../sourcemap/source-map';
import { findRegister } from '../x86/registers';
import { Breakpoints } from './breakpoints/breakpoints';
import type { Access } from './breakpoints/types';
import { ConsoleLog } from './console-log';
import { Activity } from './control/activity';
import { Engine, type EngineOptions } from './control/engine';
import { Mover } from './control/mover';
import { Navigator } from './control/navigator';
import type { Granularity, Stop } from './control/stop';
import { Editor } from './editor';
import { type Compiled, compileExpression } from './expressions/compiler';
import { type FileLine, scopeAt } from './expressions/scope';
import { type InlineValue, inlineValues } from './inspect/inline-values';
import { type LineCount, LineCounter } from './inspect/line-counter';
import { describeExpression, type Evaluation } from './inspect/values';
import type { History } from './time/history';

export interface RunOptions extends EngineOptions {
  /** Whether a guest that waits on the clock waits as long on the host's. True by default. */
  realTime?: boolean;
}

export interface WatchedRange {
  address: number;
  length: number;
  access: Access;
}

export type RunEvent = 'stopped' | 'continued' | 'progress' | 'changed' | 'closed';

/** For breakpoints that the protocol's client does not know of. */
const NO_ID = 0;

/** One boot of one launch, under the debugger. It knows neither the editor nor the protocol. */
export class DebugRun {
  readonly machine: Machine;
  readonly history: History;
  readonly provenance: Provenance;
  readonly sourceMap: SourceMap;
  readonly breakpoints: Breakpoints;
  readonly log: ConsoleLog;
  readonly editor: Editor;
  private readonly engine: Engine;
  private readonly firstEntries: FirstEntries;
  private readonly activity: Activity;
  private readonly mover: Mover;
  private readonly navigator: Navigator;
  private readonly closed = new Signal();
  private watched: readonly WatchedRange[] = [];
  private lineCounter?: LineCounter;

  constructor(
    readonly launch: Launch,
    private readonly options: RunOptions = {},
  ) {
    const engine = (this.engine = new Engine(launch, options));
    ({ machine: this.machine, history: this.history } = engine);
    ({ provenance: this.provenance, sourceMap: this.sourceMap } = engine);
    this.firstEntries = new FirstEntries(this.machine, this.provenance);
    this.breakpoints = new Breakpoints(this.machine, this.sourceMap, this.firstEntries);
    this.history.track(this.firstEntries);
    this.history.track(this.breakpoints.hitCounts);
    this.log = new ConsoleLog(this.machine);
    this.activity = new Activity(this.log);
    this.mover = new Mover(engine, this.breakpoints, this.log);
    this.navigator = new Navigator(
      engine,
      this.breakpoints,
      this.log,
      this.activity,
      options.realTime ?? true,
    );
    this.editor = new Editor(engine, () => this.running && !this.activity.isLive);
  }

  get running(): boolean {
    return this.mover.isMoving;
  }

  get waitingForKey(): boolean {
    return this.activity.isWaitingForKey;
  }

  get lastStop(): Stop | undefined {
    return this.mover.lastStop;
  }

  /** How many macro calls deep the current line is shown. */
  get macroLevel(): number {
    return this.lastStop?.macroLevel ?? Infinity;
  }

  on(event: RunEvent, listener: () => void): Unsubscribe {
    const { stopped, continued } = this.mover;
    const { progress } = this.activity;
    return { stopped, continued, progress, changed: this.editor.changed, closed: this.closed }[event].on(
      listener,
    );
  }

  /** Fires between steps, in replay too. */
  onFirstEntry(listener: (entry: FirstEntry) => void): Unsubscribe {
    return this.firstEntries.entered.on(listener);
  }

  /** Runs to the program's first instruction. */
  start(): Promise<Stop> {
    return this.mover.begin(() => this.navigator.toEntry());
  }

  continue(): Promise<Stop> {
    return this.mover.begin(() => this.navigator.continue());
  }

  stepIn(granularity: Granularity = 'line'): Promise<Stop> {
    return this.mover.begin(() => this.navigator.step('in', granularity, this.macroLevel));
  }

  stepOver(granularity: Granularity = 'line'): Promise<Stop> {
    return this.mover.begin(() => this.navigator.step('over', granularity, this.macroLevel));
  }

  stepOut(): Promise<Stop> {
    return this.mover.begin(() => this.navigator.step('out', 'line', this.macroLevel));
  }

  stepBack(granularity: Granularity = 'line'): Promise<Stop> {
    return this.mover.begin(() => this.navigator.stepBack(granularity, this.macroLevel));
  }

  reverseContinue(): Promise<Stop> {
    return this.mover.begin(() => this.navigator.reverseContinue());
  }

  runTo(address: number): Promise<Stop> {
    return this.mover.begin(async () => {
      this.breakpoints.replace('run-to', [{ id: NO_ID, kind: 'instruction', address }]);
      const stop = await this.navigator.continue();
      this.breakpoints.replace('run-to', []);
      return stop.breakpointIds?.every((id) => id === NO_ID) && stop.reason === 'instruction breakpoint'
        ? { reason: 'goto' }
        : stop;
    });
  }

  /** Moves the instruction pointer without running anything. */
  jumpTo(address: number): Promise<Stop> {
    this.editor.setPc(address);
    return this.mover.begin(() => Promise.resolve({ reason: 'goto' }));
  }

  travelTo(steps: number, message?: string): Promise<Stop> {
    return this.mover.begin(() => this.navigator.travelTo(steps, { reason: 'goto', message }));
  }

  /** `address` is physical. */
  whoWrote(target: { address: number } | { register: string }): Promise<Stop> {
    const subject =
      'address' in target ? { ...target, name: hex(target.address) } : findRegister(target.register);
    if (!subject) throw new UserError('There is no such register.');
    if ('address' in subject && !(subject.address >= 0 && subject.address < this.machine.memory.size)) {
      throw new UserError(`There is no memory at ${subject.name}.`);
    }
    return this.mover.begin(() => this.navigator.whoWrote(subject));
  }

  pause(): void {
    if (this.running) this.engine.pacer.pause();
  }

  /** Pauses, and resolves when the machine stands still. */
  halt(): Promise<void> {
    return this.mover.halt();
  }

  async close(): Promise<void> {
    this.lineCounter?.close();
    await this.halt();
    this.closed.fire();
  }

  compile(expression: string, place?: FileLine): Compiled {
    return compileExpression(expression, scopeAt(this.machine, this.sourceMap, place));
  }

  evaluate(expression: string, place?: FileLine): Evaluation {
    return describeExpression(this.compile(expression, place), this.engine);
  }

  /** `address` is physical. */
  writeMemory(address: number, bytes: Uint8Array): void {
    this.editor.writePhysical(address, bytes);
  }

  pressKey(key: Key): void {
    // In the middle of a search, the machine is at no moment that the user has seen.
    if (this.running && !this.activity.isLive) {
      const unsubscribe = this.on('stopped', () => (unsubscribe(), this.pressKey(key)));
    } else this.editor.pressKey(key);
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
    return this.running ? [] : inlineValues(this.engine, file, this.macroLevel);
  }

  lineCounts(): Promise<LineCount[]> {
    this.lineCounter ??= new LineCounter(this.launch, this.options.bios);
    return this.lineCounter.countsAt(this.machine.steps, [...this.history.inputs]);
  }
}
