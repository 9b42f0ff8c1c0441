import type { Machine } from '../../../emulator';
import type { SourceMap } from '../../sourcemap/source-map';
import { isInBios, nextInstructionBytes } from '../../x86/linear-memory';
import { isCallToNext, isNearCall, isReturn } from '../../x86/opcodes';
import type { Replayer } from '../time/replayer';
import type { LiveRunner } from './live-runner';
import {
  isSameLine,
  isStepEnd,
  levelAfterStep,
  type Position,
  positionOf,
  visibleFromHere,
} from './position';
import { StepEnd } from './step-end';
import type { Granularity, Stop } from './stop';

export type StepKind = 'in' | 'over' | 'out';

const MOST_RETRACED_STEPS = 10_000;
const POWER_ON: Stop = { reason: 'power-on', message: 'This is power-on: nothing came before.' };

/** What each kind of step means. `level` is how many macro calls deep the current line is shown. */
export class SourceStepper {
  /** The line steps that led to the present, so that Step Back retraces them, into calls or over them. */
  private trail: { from: number; level: number; to: number }[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly sourceMap: SourceMap,
    private readonly runner: LiveRunner,
    private readonly replayer: Replayer,
  ) {}

  async step(kind: StepKind, granularity: Granularity, level: number): Promise<Stop> {
    if (kind === 'out') return this.stepOut(level);
    const from = this.machine.steps;
    const stop = await (kind === 'in' ? this.stepIn(granularity, level) : this.stepOver(granularity, level));
    if (granularity === 'line' && stop.reason !== 'pause') {
      if (this.trail.at(-1)?.to !== from || this.trail.length >= MOST_RETRACED_STEPS) this.trail = [];
      this.trail.push({ from, level, to: this.machine.steps });
    }
    return stop;
  }

  async stepBack(granularity: Granularity, level: number): Promise<Stop> {
    const last = this.trail.pop();
    if (granularity === 'line' && last?.to === this.machine.steps) {
      await this.replayer.seek(last.from);
      return { reason: 'step', macroLevel: last.level };
    }
    this.trail = [];
    return this.searchBack(granularity, level);
  }

  async toPowerOn(): Promise<Stop> {
    await this.replayer.seek(0);
    return POWER_ON;
  }

  /** From inside a BIOS call to just after it. */
  async finishBiosCall(): Promise<void> {
    if (!this.isInBiosCall()) return;
    const matches = (): boolean => !isInBios(this.machine);
    await this.runner.run({ filter: { depth: Infinity, matches }, ignores: () => true });
  }

  /** From inside a BIOS call to the `int` that made it. */
  async undoBiosCall(): Promise<void> {
    if (this.isInBiosCall()) await this.backTo(Infinity, visibleFromHere(this.machine));
  }

  private async stepIn(granularity: Granularity, level: number): Promise<Stop> {
    if (granularity === 'line' && level < this.here().chain.length - 1) {
      return { reason: 'step', macroLevel: level + 1 };
    }
    return this.forward(granularity, level, Infinity);
  }

  private async stepOver(granularity: Granularity, level: number): Promise<Stop> {
    const resume = this.addressAfterInlineData();
    if (resume !== undefined) {
      const { cpu } = this.machine;
      const call = cpu.linearPc;
      const matches = (): boolean => cpu.linearPc > call && cpu.linearPc <= resume;
      return (
        (await this.runner.run({ filter: { depth: Infinity, matches } })) ?? {
          reason: 'step',
          macroLevel: level,
        }
      );
    }
    const isOneInstruction = granularity === 'instruction' || !this.here().compiledIn;
    const neverReturns =
      (isOneInstruction && isCallToNext(nextInstructionBytes(this.machine))) || isInBios(this.machine);
    return this.forward(granularity, level, neverReturns ? Infinity : this.machine.cpu.callDepth);
  }

  private async stepOut(level: number): Promise<Stop> {
    const { depth, chain } = this.here();
    const macroLevel = Math.min(level, chain.length - 1);
    if (macroLevel > 0) return this.stepOver('line', macroLevel - 1);
    if (depth === 0 && !isInBios(this.machine)) {
      return { reason: 'step', macroLevel: 0, message: 'There is no call to step out of.' };
    }
    return this.forward('instruction', 0, depth === 0 ? Infinity : depth - 1);
  }

  private async searchBack(granularity: Granularity, level: number): Promise<Stop> {
    const origin = this.here();
    const isVisible = visibleFromHere(this.machine);
    const stepBefore = this.machine.steps - 1;
    const isAway = this.awayFromThisThread();
    // The step before may be the one that switched threads.
    if (!(await this.backTo(Infinity, isVisible, () => isAway() && this.machine.steps !== stepBefore)))
      return this.toPowerOn();
    if (granularity === 'instruction') return { reason: 'step' };
    if (this.machine.cpu.callDepth > origin.depth && isReturn(nextInstructionBytes(this.machine))) {
      await this.backTo(origin.depth, isVisible);
    }
    await this.backToStatement(isVisible);
    const line = this.here();
    await this.backToStartOfLine(line.compiledIn ? levelAfterStep(origin, line) : level, isVisible);
    return { reason: 'step', macroLevel: levelAfterStep(origin, this.here()) };
  }

  /** A routine called as in `call print; .asciz "…"` pops its return address, and comes back by a jump. */
  private addressAfterInlineData(): number | undefined {
    const { located } = this.here();
    if (!located || located.entry.compiled || !isNearCall(nextInstructionBytes(this.machine)))
      return undefined;
    const { listing, entry, base } = located;
    const start = entry.offset + entry.size;
    let end = start;
    for (let next = listing.entryAt(end); next?.kind === 'data'; next = listing.entryAt(end))
      end += next.size;
    return end > start && listing.entryAt(end)?.kind === 'code' ? base + end : undefined;
  }

  private isInBiosCall(): boolean {
    const kind = this.machine.cpu.callStack().at(-1)?.kind;
    return isInBios(this.machine) && kind !== undefined && kind !== 'hardware-interrupt';
  }

  private async forward(granularity: Granularity, level: number, depth: number): Promise<Stop> {
    const end = new StepEnd(this.machine, this.sourceMap, { granularity, level, depth });
    const stop = await this.runner.run({ filter: end });
    const macroLevel = granularity === 'line' ? levelAfterStep(end.origin, this.here()) : undefined;
    return stop ?? { reason: 'step', macroLevel };
  }

  /** From the middle of a statement of C, or from a prologue, to where a step could have ended. */
  private async backToStatement(isVisible: () => boolean): Promise<void> {
    const { cpu } = this.machine;
    while (!isStepEnd(this.here())) {
      const depth = cpu.callDepth;
      const matches = (): boolean => (cpu.callDepth < depth || isStepEnd(this.here())) && isVisible();
      if (!(await this.backTo(depth, matches))) return;
    }
  }

  private async backToStartOfLine(level: number, isVisible: () => boolean): Promise<void> {
    const { machine, replayer } = this;
    const line = this.here();
    const latest = machine.steps;
    const isAway = this.awayFromThisThread();
    const isStatementOn = (isOnLine: boolean) => (): boolean => {
      const here = this.here();
      const isCaller = line.compiledIn !== undefined && here.depth < line.depth;
      if (isCaller) return !isOnLine && isVisible();
      return isStepEnd(here) && isSameLine(line, here, level) === isOnLine && isVisible();
    };
    // Deeper moments belong to the line if it made the call, and not if it began after them.
    const found = await this.backTo(line.depth, isStatementOn(false));
    if (!found) await replayer.seek(0);
    await replayer.goToFirst({ depth: line.depth, matches: isStatementOn(true), isAway }, latest);
  }

  private backTo(
    depth: number,
    matches: () => boolean,
    isAway = this.awayFromThisThread(),
  ): Promise<boolean> {
    return this.replayer.goToLast({ filter: { depth, matches, isAway } });
  }

  /** Before a thread began, its past is that of the one that started it. */
  private awayFromThisThread(): () => boolean {
    const { machine } = this;
    const { thread } = machine.cpu;
    const isInKernel = this.here().placed?.listing.isLinked === true;
    return () => isInKernel && machine.cpu.thread !== thread && machine.steps >= thread;
  }

  private here(): Position {
    return positionOf(this.machine, this.sourceMap);
  }
}
