import type {
  BiosProfile,
  EventOf,
  Machine,
  MemoryAccess,
  Registers,
  RunResult,
  Unsubscribe,
} from '../../../emulator';
import type { Launch } from '../../launch/types';
import { Provenance } from '../../sourcemap/provenance';
import { SourceMap } from '../../sourcemap/source-map';
import { addressOf, type RegisterOperand, registerValue, sizeMask } from '../../x86/instruction-facts';
import { AddressSet } from './address-set';
import { Coast, CoastPlanner, FAMILIAR_TURNS, WATCHED_STEPS } from './coasting';
import { mayBeInterruptedByProgram } from './interrupts';
import { type DecodedInstructions, type Site, Sites } from './sites';
import { COST, type WorkMeter } from './work-meter';

/** Long loops are nearly all the work and show little that is new, so after a while they are only sampled. */
const TURNS_IN_FULL = 1024;
const SAMPLING_INTERVAL = 64;
const SHORTEST_BULK = 64;
/** A write of the value that was there leaves no trace, so the neighbours of a change count as written too. */
const UNSEEN_WRITES = 16;
const NO_ADDRESSES: readonly number[] = [];

/** An instruction outside the BIOS, or one round of a `rep`, about to run. */
export interface Step {
  site: Site;
  /** The machine's steps so far. */
  steps: number;
  /** Linear, one for each of `instruction.memory`. None for a `rep` with a count of zero, or if skimmed. */
  addresses: readonly number[];
  /** How many steps these bytes have taken here before. */
  turn: number;
}

export type BiosCall = EventOf<'bios-call'> & {
  caller: Step;
  /** As the caller passed them. */
  registers: Registers;
};

export type DiskCall = BiosCall & Required<Pick<BiosCall, 'disk'>>;

const isDiskCall = (call: BiosCall): call is DiskCall => call.disk !== undefined;

export interface Observer {
  step?(step: Step, previous?: Step): void;
  /** In place of `step`, for most turns of an instruction that has had very many. */
  skim?(step: Step): void;
  /** During the step, the BIOS's transfers included. */
  write?(access: MemoryAccess): void;
  /** When the service has finished. */
  biosCall?(call: BiosCall): void;
  /** Steps have gone unwatched. Each instruction in them has been skimmed, and each change given as a write. */
  afterCoast?(): void;
}

export interface Verdict {
  kind: 'lost' | 'endless';
  message: string;
}

/** One boot, followed instruction by instruction from the program's entry on. */
export class WatchedRun {
  readonly sites: Sites;
  /** The machine as the program got it. */
  readonly entry: { steps: number; registers: Registers };
  /** All that was written since the entry. */
  readonly written = new AddressSet();
  /** Every int 13h call. */
  readonly diskCalls: DiskCall[] = [];
  /** The latest instruction outside the BIOS. */
  last?: Step;
  isInBios = false;
  /** Set when an observer has seen that running on is pointless. */
  verdict?: Verdict;
  private observers: Observer[] = [];
  private stepObservers: Observer[] = [];
  private skimObservers: Observer[] = [];
  private writeObservers: Observer[] = [];
  private following: Unsubscribe[] = [];
  private bulkRounds = 0;
  private turnsInFull = TURNS_IN_FULL;
  private biosArguments: Registers;
  private readonly planner: CoastPlanner;
  private coast?: Coast;

  constructor(
    readonly machine: Machine,
    readonly launch: Launch,
    readonly profile: BiosProfile,
    readonly sourceMap: SourceMap,
    private readonly meter: WorkMeter,
    decoded: DecodedInstructions,
  ) {
    this.sites = new Sites(machine, launch, sourceMap, decoded);
    this.entry = { steps: machine.steps, registers: machine.cpu.registers() };
    this.biosArguments = this.entry.registers;
    this.planner = new CoastPlanner(machine, this.sites, meter);
  }

  start(observers: Observer[]): void {
    this.observers = observers;
    this.stepObservers = observers.filter((each) => 'step' in each);
    this.skimObservers = observers.filter((each) => 'skim' in each);
    this.writeObservers = observers.filter((each) => 'write' in each);
    // A port that nothing answers may be the start of an endless poll.
    this.machine.on('port', ({ write, value, size }) => {
      if (!write && value === sizeMask(size) >>> 0) this.planner.keepWatching();
    });
    this.follow();
  }

  /** In place of `machine.run`. */
  advance(maxSteps: number): RunResult {
    if (this.bulkRounds > 0) return this.runBulk(maxSteps);
    if (!this.planner.isShortOfBudget) return this.machine.run(maxSteps);
    this.turnsInFull = FAMILIAR_TURNS;
    if (!this.coast && this.planner.mayCoast()) {
      this.stopFollowing();
      this.coast = new Coast(this.machine, this.sites, this.meter);
      this.last = undefined;
    }
    if (!this.coast) return this.machine.run(Math.min(maxSteps, WATCHED_STEPS));
    const result = this.coast.advance(maxSteps);
    if (this.coast.isOver) this.catchUp();
    return result;
  }

  /** Ends a coast, if there is one, and tells the observers what they can still know of it. */
  catchUp(): void {
    const { coast, machine } = this;
    if (!coast) return;
    this.coast = undefined;
    this.isInBios = false;
    const { last, writes } = coast.finish();
    const stepAt = (site: Site): Step => ({
      site,
      steps: machine.steps - 1,
      addresses: NO_ADDRESSES,
      turn: site.turns,
    });
    for (const site of coast.sites) for (const observer of this.skimObservers) observer.skim?.(stepAt(site));
    for (const write of writes) {
      this.onWrite(write);
      this.written.add(Math.max(0, write.address - UNSEEN_WRITES), write.length + 2 * UNSEEN_WRITES);
    }
    for (const observer of this.observers) observer.afterCoast?.();
    this.last = last && stepAt(last);
    this.planner.keepWatching();
    this.follow();
  }

  get provenance(): Provenance {
    return this.sourceMap.provenance;
  }

  end(verdict: Verdict): void {
    this.verdict ??= verdict;
    this.machine.requestStop();
  }

  read(register: RegisterOperand): number {
    return registerValue(register, this.machine.cpu.get(register.whole));
  }

  private runBulk(maxSteps: number): RunResult {
    const { machine, bulkRounds } = this;
    this.bulkRounds = 0;
    this.stopFollowing();
    const unsubscribe = machine.on('string-transfer', ({ transfer: { destination, length } }) => {
      // What was there before is not known, and matters only for the stack and the BIOS's reads.
      const after = machine.memory.peekBytes(destination, length);
      this.onWrite({ address: destination, length, write: true, before: after, after });
    });
    const result = machine.run(Math.min(maxSteps, bulkRounds));
    unsubscribe();
    this.follow();
    return result;
  }

  private follow(): void {
    const { machine } = this;
    const onAccess = (access: MemoryAccess): void => this.onWrite(access);
    this.following = [
      machine.memory.watch({ address: 0, length: machine.memory.size, read: false, write: true, onAccess }),
      machine.trace(() => this.beforeStep()),
      machine.on('bios-call', (event) => this.onBiosCall(event)),
    ];
    this.beforeStep();
  }

  private stopFollowing(): void {
    for (const unsubscribe of this.following) unsubscribe();
    this.meter.add(COST.switch);
  }

  /** The middle of a long `rep movs` or `rep stos` runs unwatched, at full speed. Its ends are seen. */
  private startsBulk({ instruction: { counter, isCopy, mnemonic } }: Site): boolean {
    if (!counter || !this.machine.cpu.inRep || !(isCopy || mnemonic.startsWith('stos'))) return false;
    const rounds = this.read(counter);
    if (rounds < SHORTEST_BULK || mayBeInterruptedByProgram(this.machine)) return false;
    this.bulkRounds = rounds - 1;
    this.machine.requestStop();
    return true;
  }

  private beforeStep(): void {
    const { machine } = this;
    const { cpu } = machine;
    this.meter.add(COST.watchedStep);
    const physical = cpu.physicalAddress(cpu.linearPc);
    if (cpu.halted || physical === undefined) return;
    const isInBios = machine.isBiosCode(physical);
    if (isInBios && !this.isInBios) this.biosArguments = cpu.registers();
    this.isInBios = isInBios;
    if (isInBios) return;
    const site = this.sites.next(cpu.linearPc, physical);
    if (this.startsBulk(site)) return;
    const turn = site.turns++;
    if (turn === 0 || !cpu.inRep) site.count++;
    site.lastSteps = machine.steps;
    if (turn === 0) this.meter.charge(COST.newSite);
    if (turn < FAMILIAR_TURNS) this.planner.keepWatching();
    const isSkimmed = turn >= this.turnsInFull && turn % SAMPLING_INTERVAL !== 0;
    if (!isSkimmed) this.meter.add(COST.examinedStep);
    const previous = this.last;
    const step = {
      site,
      steps: machine.steps,
      addresses: isSkimmed ? NO_ADDRESSES : this.addressesOf(site),
      turn,
    };
    this.last = step;
    if (isSkimmed) for (const observer of this.skimObservers) observer.skim?.(step);
    else for (const observer of this.stepObservers) observer.step?.(step, previous);
  }

  private addressesOf({ instruction: { memory, counter } }: Site): readonly number[] {
    if (memory.length === 0 || (counter && this.read(counter) === 0)) return NO_ADDRESSES;
    return memory.map((operand) => addressOf(this.machine.cpu, operand));
  }

  private onBiosCall(event: EventOf<'bios-call'>): void {
    this.meter.chargeBiosCall(event);
    if (!this.last) return;
    const { kind, vector, service, text, failed, routine, status, disk } = event;
    const [caller, registers] = [this.last, this.biosArguments];
    const call = { kind, vector, service, text, failed, routine, status, disk, caller, registers };
    if (isDiskCall(call)) {
      this.diskCalls.push(call);
      caller.site.callsDisk = true;
      this.planner.keepWatching();
    }
    for (const observer of this.observers) observer.biosCall?.(call);
  }

  private onWrite(access: MemoryAccess): void {
    this.meter.add(COST.write + COST.writtenByte * access.length);
    this.written.add(access.address, access.length);
    this.sites.forget(access.address, access.length);
    for (const observer of this.writeObservers) observer.write?.(access);
  }
}
