import type { Machine } from '../../../emulator';
import type { SourceMap } from '../../sourcemap/source-map';
import type { MomentFilter } from '../time/burst-scheduler';
import { isSameLine, isStepEnd, type Position, positionOf, visibleFromHere } from './position';
import type { Granularity } from './stop';

export interface Stride {
  granularity: Granularity;
  /** How many macro calls or inlined calls deep the line is shown. */
  level: number;
  /** Calls deeper than this are run through. Infinity steps into them. */
  depth: number;
}

/** Decides where one step forward ends. It is shown the moments in order. */
export class StepEnd implements MomentFilter {
  readonly origin: Position;
  private readonly isVisible: () => boolean;
  private readonly entersCalls: boolean;
  private deepest: number;
  /** The depth of the caller, while a routine that has no lines is run through. */
  private skipsTo = Infinity;
  private thread: number;
  private lastSeen: number;
  /** The stack that was new at the last moment seen, if one was. */
  private stackSince?: number;

  constructor(
    private readonly machine: Machine,
    private readonly sourceMap: SourceMap,
    private readonly stride: Stride,
  ) {
    this.origin = positionOf(machine, sourceMap);
    this.isVisible = visibleFromHere(machine);
    this.deepest = stride.depth;
    this.entersCalls = stride.depth === Infinity;
    this.thread = machine.cpu.thread;
    this.stackSince = machine.cpu.newStackSince;
    this.lastSeen = stride.depth < this.origin.depth ? -Infinity : machine.steps;
  }

  get depth(): number {
    return Math.min(this.deepest, this.skipsTo);
  }

  /** A step in a kernel stays with its thread, unless it is over the very instruction that switches. */
  isAway(): boolean {
    const { cpu, steps } = this.machine;
    if (!this.origin.placed?.listing.isLinked) return false;
    if (steps === this.lastSeen + 1) [this.thread, this.stackSince] = [cpu.thread, cpu.newStackSince];
    return cpu.thread !== this.thread;
  }

  matches(): boolean {
    if (!this.isVisible() || this.isStartingOtherThread()) return false;
    this.lastSeen = this.machine.steps;
    this.skipsTo = Infinity;
    return this.stride.granularity === 'instruction' || this.hasLeftLine();
  }

  private isStartingOtherThread(): boolean {
    const since = this.machine.cpu.newStackSince;
    const isNew = since !== undefined && since !== this.stackSince && since > this.lastSeen + 1;
    return isNew && this.origin.placed?.listing.isLinked === true;
  }

  private hasLeftLine(): boolean {
    const { origin, machine } = this;
    if (machine.cpu.inRep && machine.cpu.linearPc === origin.pc) return false;
    const here = positionOf(machine, this.sourceMap);
    if (origin.compiledIn && this.runsThrough(here)) return false;
    if (here.depth < origin.depth && here.located) return true;
    if (!isStepEnd(here)) return false;
    const level = Math.min(this.stride.level, Math.max(origin.chain.length - 1, 0));
    if (!isSameLine(origin, here, level)) return true;
    if (!this.entersCalls) return here.depth < origin.depth;
    const hasEnteredInlinedCall = here.compiledIn !== undefined && here.chain.length - 1 > level;
    return here.depth !== origin.depth || hasEnteredInlinedCall;
  }

  /** From C: a tail call is a call like any other, and a library routine without lines has nothing to show. */
  private runsThrough({ placed, located, compiledIn, depth }: Position): boolean {
    const { origin } = this;
    if (!placed?.listing.isLinked) return false;
    if (depth > origin.depth && !located && !compiledIn && placed.listing === origin.placed?.listing) {
      this.skipsTo = depth - 1;
      return true;
    }
    if (this.entersCalls || depth !== origin.depth || depth === 0) return false;
    const entry = placed.listing.debugInfo.compiled?.functionAt(placed.offset)?.entry;
    if (entry !== placed.offset || entry === origin.compiledIn?.entry) return false;
    this.deepest = depth - 1;
    return true;
  }
}
