import type { Memory } from '../memory/memory';
import type { Board, CpuExit } from './board';
import { Executor } from './executor';
import { GeneralRegisters } from './general-registers';
import { pageEntries } from './paging';
import { REGISTERS, writeRegister } from './register-edits';
import { Flag } from './registers';
import { type CpuSnapshot, restoreState, saveState } from './snapshot';
import { CpuState } from './state';
import type {
  CallRecord,
  CodeMarks,
  CpuMode,
  PageEntry,
  RegisterName,
  Registers,
  SegmentName,
  SegmentState,
  TableRegister,
} from './types';

const REGISTER_LIST = (Object.keys(REGISTERS) as RegisterName[]).map(
  (name) => [name, REGISTERS[name]] as const,
);
/** To copy this is much quicker than to add so many properties one by one. */
const ZEROED_REGISTERS = Object.fromEntries(REGISTER_LIST.map(([name]) => [name, 0])) as Registers;

/**
 * An 80386, with the later integer instructions that boot loaders use.
 *
 * A step is an instruction, a round of a `rep`, a fault that enters its handler, or a wake-up from `hlt`.
 * Each ends with, in order: a debug trap, the alarm, a hardware interrupt, arrival at the entry address,
 * `afterStep`, and the code marks.
 */
export class Cpu extends GeneralRegisters {
  private readonly state: CpuState;
  private readonly executor: Executor;

  /** `Board.arriveAtEntry` is called whenever the instruction at physical `entryAddress` is next. */
  constructor(memory: Memory, board: Board, entryAddress = -1) {
    const state = new CpuState(memory, board, entryAddress);
    super(state.regs);
    this.state = state;
    this.executor = new Executor(state);
  }

  // Running.

  /** The steps completed; exact inside every callback. */
  get steps(): number {
    return this.state.steps;
  }

  run(maxSteps: number): CpuExit {
    return this.executor.run(maxSteps);
  }

  /** Counts a step that executes nothing, such as a reset, and ends it like any other. */
  completeStep(): CpuExit {
    return this.executor.completeStep();
  }

  /** From a callback: `run` returns when this step is complete. */
  endRun(): void {
    this.executor.ended = true;
    this.state.endBurst();
  }

  /** Whether a code mark or `stopBelowDepth` ended the last run. */
  get stoppedAtMark(): boolean {
    return this.executor.stoppedAtMark;
  }

  /** How many steps a page of code is interpreted before it is compiled. Changes nothing but speed. */
  setCompileThreshold(steps: number): void {
    this.executor.compileThreshold = steps;
  }

  reset(): void {
    this.state.reset();
  }

  setInterruptLine(up: boolean): void {
    this.state.interruptLine = up;
    if (up) this.state.endBurst();
  }

  /** `Board.alarm` is called at the end of the first step that brings the count to this or beyond. */
  setAlarm(steps: number): void {
    this.state.alarm = steps;
    this.state.endBurst();
  }

  save(): CpuSnapshot {
    return saveState(this.state);
  }

  restore(snapshot: CpuSnapshot): void {
    restoreState(this.state, snapshot);
  }

  // Watching.

  get afterStep(): (() => void) | undefined {
    return this.executor.afterStep;
  }

  set afterStep(callback: (() => void) | undefined) {
    this.executor.afterStep = callback;
    this.state.endBurst();
  }

  get marks(): CodeMarks | undefined {
    return this.state.code.marks;
  }

  set marks(marks: CodeMarks | undefined) {
    this.state.code.marks = marks;
    this.forgetDecodedCode();
  }

  /** Makes `CodeMarks.isMarked` be asked again. */
  forgetDecodedCode(): void {
    this.state.code.clear();
  }

  get callDepth(): number {
    return this.state.calls.depth;
  }

  /** Outermost first. Of a very deep stack, the middle is left out. */
  callStack(): CallRecord[] {
    return this.state.calls.records();
  }

  /** Tells the threads of a kernel apart: each has a record of calls of its own. */
  get thread(): number {
    return this.state.calls.thread;
  }

  /** The moment at which the stack in use was loaded, if it is a new one that holds no calls yet. */
  get newStackSince(): number | undefined {
    return this.state.calls.newStackSince;
  }

  clearCallStack(): void {
    this.state.calls.clear();
  }

  /** A run ends after the step that brings `callDepth` below this. Not part of a snapshot. */
  get stopBelowDepth(): number {
    return this.state.calls.stopBelowDepth;
  }

  set stopBelowDepth(depth: number) {
    this.state.calls.stopBelowDepth = depth;
  }

  // Registers.

  get(name: RegisterName): number {
    return REGISTERS[name].read(this.state) >>> 0;
  }

  /** Loads a segment as the current mode would. Throws an Error with the reason if that would fault. */
  set(name: RegisterName, value: number): void {
    writeRegister(this.state, name, value);
  }

  registers(): Registers {
    const values = { ...ZEROED_REGISTERS };
    for (const [name, access] of REGISTER_LIST) values[name] = access.read(this.state) >>> 0;
    return values;
  }

  segment(name: SegmentName | 'ldtr' | 'tr'): SegmentState {
    return this.state[name].state();
  }

  get gdtr(): TableRegister {
    return { ...this.state.gdtr };
  }

  get idtr(): TableRegister {
    return { ...this.state.idtr };
  }

  loadTable(name: 'gdtr' | 'idtr', { base, limit }: TableRegister): void {
    this.state[name] = { base, limit };
  }

  get mode(): CpuMode {
    return this.state.mode;
  }

  get cpl(): number {
    return this.state.cpl;
  }

  get bits(): 16 | 32 {
    return this.state.cs.big ? 32 : 16;
  }

  get halted(): boolean {
    return this.state.halted;
  }

  get interruptsEnabled(): boolean {
    return (this.state.controlFlags & Flag.Interrupt) !== 0;
  }

  /** Some but not all rounds of a `rep` are done. */
  get inRep(): boolean {
    return this.state.inRep;
  }

  get linearPc(): number {
    return (this.state.cs.base + this.state.eip) >>> 0;
  }

  /** Linear address of the top of the stack. */
  get linearStack(): number {
    const { base, pointerMask } = this.state.ss;
    return (base + (this.esp & pointerMask)) >>> 0;
  }

  /** Linear address of the instruction being executed; between steps, of the last one. */
  get instructionAddress(): number {
    return (this.state.startBase + this.state.startEip) >>> 0;
  }

  /** Empty while paging is off. */
  pageEntries(linear: number): PageEntry[] {
    return pageEntries(this.state, linear | 0);
  }

  /** Through paging and the A20 gate, with no side effects. */
  physicalAddress(linear: number): number | undefined {
    const physical = this.state.mmu.probe(linear | 0);
    return physical === undefined ? undefined : physical >>> 0;
  }
}
