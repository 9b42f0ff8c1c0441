import type {
  BiosProfile,
  Machine,
  MachineEvent,
  MemoryAccess,
  Registers,
  RunResult,
  Unsubscribe,
} from '../../../emulator';
import type { Launch } from '../../launch/types';
import { Provenance } from '../../sourcemap/provenance';
import { SourceMap } from '../../sourcemap/source-map';
import { addressOf, type RegisterOperand, registerValue } from '../../x86/instruction-facts';
import { AddressSet } from './address-set';
import { mayBeInterruptedByProgram } from './interrupts';
import { type DecodedInstructions, type Site, Sites } from './sites';

/** Long loops are nearly all the work and show little that is new, so after a while they are only sampled. */
const TURNS_IN_FULL = 1024;
const SAMPLING_INTERVAL = 64;
const SHORTEST_BULK = 64;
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

export type BiosCall = Extract<MachineEvent, { kind: 'bios-call' }> & {
  caller: Step;
  /** As the caller passed them. */
  registers: Registers;
};

export type DiskCall = BiosCall & Required<Pick<BiosCall, 'disk'>>;

export interface Observer {
  step?(step: Step, previous?: Step): void;
  /** In place of `step`, for most turns of an instruction that has had very many. */
  skim?(step: Step): void;
  /** During the step, the BIOS's transfers included. */
  write?(access: MemoryAccess): void;
  /** When the service has finished. */
  biosCall?(call: BiosCall): void;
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
  private stepObservers: Observer[] = [];
  private skimObservers: Observer[] = [];
  private writeObservers: Observer[] = [];
  private following: Unsubscribe[] = [];
  private bulkRounds = 0;
  private biosArguments: Registers;

  constructor(
    readonly machine: Machine,
    readonly launch: Launch,
    readonly profile: BiosProfile,
    readonly sourceMap: SourceMap,
    decoded: DecodedInstructions,
  ) {
    this.sites = new Sites(machine, launch, sourceMap, decoded);
    this.entry = { steps: machine.steps, registers: machine.cpu.registers() };
    this.biosArguments = this.entry.registers;
  }

  start(observers: Observer[]): void {
    const { machine } = this;
    this.stepObservers = observers.filter((each) => 'step' in each);
    this.skimObservers = observers.filter((each) => 'skim' in each);
    this.writeObservers = observers.filter((each) => 'write' in each);
    machine.on('bios-call', (event) => {
      if (!this.last) return;
      const call = { ...event, caller: this.last, registers: this.biosArguments };
      if (call.disk) this.diskCalls.push({ ...call, disk: call.disk });
      for (const observer of observers) observer.biosCall?.(call);
    });
    this.follow();
  }

  /** In place of `machine.run`. */
  advance(maxSteps: number): RunResult {
    const { machine, bulkRounds } = this;
    if (bulkRounds === 0) return machine.run(maxSteps);
    this.bulkRounds = 0;
    for (const unsubscribe of this.following) unsubscribe();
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

  private follow(): void {
    const { machine } = this;
    const onAccess = (access: MemoryAccess): void => this.onWrite(access);
    this.following = [
      machine.memory.watch({ address: 0, length: machine.memory.size, read: false, write: true, onAccess }),
      machine.trace(() => this.beforeStep()),
    ];
    this.beforeStep();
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
    const isSkimmed = turn >= TURNS_IN_FULL && turn % SAMPLING_INTERVAL !== 0;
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

  private onWrite(access: MemoryAccess): void {
    this.written.add(access.address, access.length);
    this.sites.forget(access.address, access.length);
    for (const observer of this.writeObservers) observer.write?.(access);
  }
}
