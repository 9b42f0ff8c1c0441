import { Bda } from './bios/data-area';
import { isInRom } from './bios/rom';
import type { Cpu, CpuExit } from './cpu';
import { readScreen, screenRows } from './devices/screen';
import type { DiskImage, Volume } from './disk/types';
import { Listeners, type EventOf } from './events';
import type { Memory } from './memory/memory';
import { Motherboard, type MachineOptions } from './motherboard';
import { MachineSnapshot } from './snapshot';
import type { Key, KeyMove, MachineEvent, RunResult, ScreenContents, Unsubscribe } from './types';
import { isInHaltLoop } from './waiting/halt-loop';

/**
 * A PC. A step is one instruction, one round of a `rep`, one BIOS trap, one wake-up from `hlt`, or a reset.
 * The state after so many steps is the same however the run was sliced, observed, saved and restored.
 */
export class Machine {
  readonly cpu: Cpu;
  readonly memory: Memory;
  /** With the guest's writes. */
  readonly disk: DiskImage;
  /** All that bytes can be loaded from, `disk` first. */
  readonly volumes: readonly Volume[];
  private readonly board: Motherboard;
  private readonly tracers = new Listeners<void>();
  private stopRequested = false;

  constructor(options: MachineOptions) {
    this.board = new Motherboard(options);
    ({ cpu: this.cpu, memory: this.memory, volumes: this.volumes } = this.board);
    this.disk = this.volumes[0].disk;
  }

  get steps(): number {
    return this.cpu.steps;
  }

  get a20(): boolean {
    return this.memory.a20;
  }

  /** The last 64 KiB or so that the guest sent to COM1. */
  get serialText(): string {
    return this.board.tails.serial.text;
  }

  /** The same for port 0xe9. */
  get debugPortText(): string {
    return this.board.tails['debug-port'].text;
  }

  /** How much memory the BIOS has read and written, replays included. It tells what its calls cost the host. */
  get biosTraffic(): Readonly<{ accesses: number; bytes: number }> {
    return this.board.bios.traffic;
  }

  run(maxSteps: number): RunResult {
    this.requireMemory();
    const end = this.steps + maxSteps;
    this.stopRequested = false;
    let result: RunResult | undefined;
    while (!result && this.steps < end) result = this.advance(end - this.steps);
    return result ?? { kind: 'limit' };
  }

  /** From a listener or a watch: the run returns `requested` when this step is complete. */
  requestStop(): void {
    this.stopRequested = true;
    this.cpu.endRun();
  }

  on<Kind extends MachineEvent['kind']>(kind: Kind, listener: (event: EventOf<Kind>) => void): Unsubscribe {
    return this.board.events.on(kind, listener);
  }

  /** Calls back after every step, which makes the run slow. */
  trace(afterStep: () => void): Unsubscribe {
    const { tracers, cpu } = this;
    const remove = tracers.add(afterStep);
    cpu.afterStep = () => tracers.call();
    return () => {
      remove();
      if (tracers.isEmpty) cpu.afterStep = undefined;
    };
  }

  /** Presses a key and lets it go. */
  pressKey(key: Key): void {
    this.board.chipset.keyboard.press(key);
    this.keyboardUsed();
  }

  /** Presses a key and holds it, repeats it, or lets it go. */
  moveKey(move: KeyMove): void {
    this.board.chipset.keyboard.move(move);
    this.keyboardUsed();
  }

  /** The scan codes of the keys that are down, in the order in which they were pressed. */
  get heldKeys(): readonly number[] {
    return this.board.chipset.keyboard.state.held;
  }

  screen(): ScreenContents {
    return readScreen(this.board.chipset.vga.state, this.memory, this.memory.peek(Bda.videoMode));
  }

  /** The rows of the screen, right-trimmed. */
  screenText(): string[] {
    return screenRows(this.screen());
  }

  isBiosCode(physical: number): boolean {
    return isInRom(physical);
  }

  /** What `int vector` would ask of the BIOS now, in words. */
  describeBiosRequest(vector: number): string | undefined {
    return this.board.bios.describe(vector);
  }

  save(): MachineSnapshot {
    return new MachineSnapshot(this.board);
  }

  /** Marks, watches and listeners stay as they are. */
  restore(snapshot: MachineSnapshot): void {
    this.requireMemory();
    snapshot.restoreTo(this.board);
  }

  /**
   * Gives the machine's memory to the next machine. Whoever made the machine must call this, between runs.
   * Its registers can still be read, but it cannot run again.
   */
  release(): void {
    this.memory.release();
  }

  private requireMemory(): void {
    if (this.memory.isReleased) throw new Error('This machine has been shut down.');
  }

  private keyboardUsed(): void {
    this.board.time.keyboardUsed();
    this.board.time.settle();
  }

  private advance(maxSteps: number): RunResult | undefined {
    const { board, cpu } = this;
    board.verdict = undefined;
    if (!board.state.resetPending) {
      const exit = cpu.run(maxSteps);
      return exit.kind === 'halted' ? this.wake() : this.resultOf(exit);
    }
    board.reset();
    return this.resultOf(cpu.completeStep());
  }

  private wake(): RunResult | undefined {
    const { cpu } = this;
    const { time, chipset } = this.board;
    const isEndless = isInHaltLoop(cpu, this.memory);
    const prospect = time.awaitInterrupt(isEndless);
    if (prospect === 'key') return { kind: 'key-wait' };
    if (prospect === 'nothing') return { kind: 'halt', message: this.describeHalt(isEndless) };
    time.settle();
    return this.resultOf(chipset.interrupts.isRequesting ? cpu.run(1) : cpu.completeStep());
  }

  private describeHalt(isEndless: boolean): string {
    if (!this.cpu.interruptsEnabled)
      return 'The processor halted with interrupts off, so nothing can wake it.';
    const halted = isEndless
      ? 'The processor halted in an endless loop, and no handler of the program can run.'
      : `The processor halted, and every interrupt that could wake it is masked${this.cpu.mode === 'real' ? '' : ' or has no handler'}.`;
    return halted + this.describeMissingEoi();
  }

  private describeMissingEoi(): string {
    const { missingEoi } = this.board.chipset.interrupts;
    return missingEoi === undefined ? '' : ` ${missingEoi}`;
  }

  private resultOf(exit: CpuExit): RunResult | undefined {
    const { verdict } = this.board;
    if (exit.kind === 'fault') return exit;
    if (exit.kind === 'loop') {
      return (
        verdict ?? {
          kind: 'loop',
          message: `The program jumps to itself, and no interrupt can end that.${this.describeMissingEoi()}`,
        }
      );
    }
    if (verdict && verdict.kind !== 'idle') return verdict;
    return this.stopRequested || this.cpu.stoppedAtMark ? { kind: 'requested' } : verdict;
  }
}
