import {
  changesBetween,
  type CodeMarks,
  type Machine,
  type MemoryAccess,
  type MemorySnapshot,
  type RunResult,
} from '../../../emulator';
import type { Site, Sites } from './sites';
import { COST, type WorkMeter } from './work-meter';

/** An instruction is familiar after this many turns: more than a `Path` keeps of it. */
export const FAMILIAR_TURNS = 32;
/** A coast begins when this much of the budget has gone. */
const SHARE_WATCHED_IN_FULL = 0.25;
/** Between coasts, so many steps in a row must be watched and show nothing new. */
export const WATCHED_STEPS = 1500;
const LONGEST_COAST = 50_000;
/** A stack that grows, or that has code close beneath it, must be watched for what it overwrites. */
const STACK = { drift: 256, clearance: 1024 };

/** Lets a run go unwatched, at full speed, for as long as it stays in familiar code. */
export class Coast implements CodeMarks {
  /** The instructions that may have run. */
  readonly sites = new Set<Site>();
  isOver = false;
  /** The memory operands of `sites`. */
  private accesses = 0;
  private biosCaller?: Site;
  private readonly end: number;
  private readonly stack: number;
  private readonly memory: MemorySnapshot;

  constructor(
    private readonly machine: Machine,
    private readonly known: Sites,
    private readonly meter: WorkMeter,
  ) {
    this.end = machine.steps + LONGEST_COAST;
    this.stack = stackOf(machine);
    this.memory = machine.memory.save();
    machine.cpu.marks = this;
    meter.add(COST.coast);
  }

  advance(maxSteps: number): RunResult {
    const { machine } = this;
    const start = machine.steps;
    const result = machine.run(Math.min(maxSteps, WATCHED_STEPS));
    // Which instructions ran how often is not known, so all count alike.
    this.meter.add(((machine.steps - start) * COST.coastedAccess * this.accesses) / (this.sites.size || 1));
    this.isOver ||= machine.steps >= this.end || Math.abs(stackOf(machine) - this.stack) > STACK.drift;
    return result;
  }

  /** Gives the last instruction that ran outside the BIOS, and what memory has come to hold. */
  finish(): { last?: Site; writes: Iterable<MemoryAccess> } {
    const { cpu, memory } = this.machine;
    cpu.marks = undefined;
    return { last: this.lastSite() ?? this.biosCaller, writes: changesBetween(this.memory, memory.save()) };
  }

  isMarked(physical: number): boolean {
    this.meter.add(COST.decoding);
    const site = this.known.at(physical);
    if (!site || site.turns < FAMILIAR_TURNS || site.callsDisk) return true;
    const { memory } = this.machine;
    if (site.instruction.bytes.some((byte, index) => byte !== memory.peek(physical + index))) return true;
    if (!this.sites.has(site)) this.accesses += site.instruction.memory.length;
    this.sites.add(site);
    return false;
  }

  arrive(physical: number): boolean {
    if (!this.machine.isBiosCode(physical)) return (this.isOver = true);
    this.biosCaller = this.lastSite() ?? this.biosCaller;
    this.meter.charge(COST.biosCall);
    return false;
  }

  private lastSite(): Site | undefined {
    const { cpu } = this.machine;
    return this.known.at(cpu.physicalAddress(cpu.instructionAddress) ?? -1);
  }
}

/** Decides when a run that is using up its budget may coast. */
export class CoastPlanner {
  private since: { steps: number; stack: number };

  constructor(
    private readonly machine: Machine,
    private readonly sites: Sites,
    private readonly meter: WorkMeter,
  ) {
    this.since = { steps: machine.steps, stack: stackOf(machine) };
  }

  /** Something has happened that a coast would have missed, or a coast has ended. */
  keepWatching(): void {
    this.since.steps = this.machine.steps;
  }

  get isShortOfBudget(): boolean {
    return this.meter.spent > this.meter.budget * SHARE_WATCHED_IN_FULL;
  }

  mayCoast(): boolean {
    const { machine, since } = this;
    if (machine.steps - since.steps < WATCHED_STEPS) return false;
    const stack = stackOf(machine);
    this.since = { steps: machine.steps, stack };
    if (Math.abs(stack - since.stack) > STACK.drift) return false;
    return !this.sites.hasCodeIn(Math.max(0, stack - STACK.clearance), Math.min(stack, STACK.clearance));
  }
}

const stackOf = ({ cpu }: Machine): number => cpu.physicalAddress(cpu.linearStack) ?? 0;
