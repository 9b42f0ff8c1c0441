import type { Cpu } from '../cpu';
import type { Chipset } from '../devices/chipset';
import { CYCLES_PER_MILLISECOND, CYCLES_PER_TICK, milliseconds } from '../devices/time';
import { Irq } from '../devices/wiring';
import type { Key, RunResult } from '../types';
import type { SpinDetector } from './spin-detector';

/** What dense polling of the keyboard is charged: about what so many polls take on a real machine. */
const POLLING_PAUSE = milliseconds(10);
/** Fewer empty polls than this may be a program that only clears the keyboard buffer. */
const POLLS_BEFORE_TYPING = 8;
const TYPING_INTERVAL = milliseconds(100);

/** Whether a guest that only an interrupt can move will get one. */
export type Prospect = 'interrupt' | 'key' | 'nothing';

export interface Surroundings {
  cpu: Cpu;
  chipset: Chipset;
  spins: SpinDetector;
  /** Keys to type, one each time the guest asks. */
  script: readonly Key[];
  isHooked(vector: number): boolean;
  /** Whether the protected-mode interrupt table has a gate for it. */
  hasGate(vector: number): boolean;
  /** Ends the run after this step. */
  report(result: RunResult): void;
}

/** Keeps the time, which is the step count plus what has been skipped, and decides when to skip. */
export class Timekeeper {
  state = {
    skipped: 0,
    lastProgress: 0,
    /** When the first of the things polled since the last skip changes. */
    horizon: Infinity,
    pollsClock: false,
    emptyKeyboardPolls: 0,
    keysTyped: 0,
    lastTyped: 0,
  };

  constructor(private readonly pc: Surroundings) {}

  get now(): number {
    return this.pc.cpu.steps + this.state.skipped;
  }

  /** Tells the processor of the interrupt line and the next alarm. Needed after anything touches a device. */
  settle(): void {
    const { cpu, chipset, spins } = this.pc;
    cpu.setInterruptLine(chipset.interrupts.isRequesting);
    cpu.setAlarm(Math.min(chipset.nextEvent - this.state.skipped, spins.nextSample));
  }

  alarm(): void {
    const { spins } = this.pc;
    const { state } = this;
    this.advanceDevices();
    const spin = spins.sample();
    if (spin === 'polling') {
      this.sleep(state.pollsClock ? state.horizon : this.now + POLLING_PAUSE);
    } else if (spin && (spins.state.readsInput || this.expectsOwnInterrupt)) {
      this.sleep(state.horizon, spins.state.readsKeyBuffer ? 'polls' : undefined);
    } else if (
      state.emptyKeyboardPolls >= POLLS_BEFORE_TYPING ||
      (this.canType && this.now - state.lastTyped > TYPING_INTERVAL && this.handlesKeyboard)
    ) {
      this.typeNextKey();
    }
    this.settle();
  }

  polledClock(changesAt: number): void {
    const { state } = this;
    state.horizon = Math.min(state.horizon, Math.ceil(changesAt));
    state.pollsClock = true;
    this.pc.spins.notePoll();
  }

  polledKeyboard(): void {
    this.state.emptyKeyboardPolls++;
    this.pc.spins.notePoll();
  }

  progressed(): void {
    this.state.lastProgress = this.now;
    // A countdown that redraws itself between looks at the clock is still a wait.
    this.pc.spins.forget(this.state.pollsClock);
  }

  /** After a key has gone down or up. */
  keyboardUsed(): void {
    this.state.emptyKeyboardPolls = 0;
    this.progressed();
    this.pc.spins.forget();
    this.advanceDevices();
  }

  /** Skips to `until`, or to the next interrupt if that is sooner, and reports the wait. */
  sleep(until = Infinity, forKey?: 'polls' | 'blocks'): void {
    const { cpu, chipset } = this.pc;
    const { handlesKeyboard } = this;
    const pollsKeyboard = forKey !== undefined || this.state.emptyKeyboardPolls > 0;
    const isAwake =
      ((pollsKeyboard || handlesKeyboard) && this.typeNextKey()) ||
      (cpu.interruptsEnabled && chipset.interrupts.isRequesting);
    const skipped = this.skipTo(isAwake ? this.now : until);
    if (skipped === 0) return;
    this.pc.report({
      kind: 'idle',
      milliseconds: skipped / CYCLES_PER_MILLISECOND,
      quietMilliseconds: (this.now - this.state.lastProgress) / CYCLES_PER_MILLISECOND,
      pollsKeyboard,
      blocksOnKey: forKey === 'blocks',
      handlesKeyboard,
    });
  }

  /** For the BIOS's blocking read: brings the next key nearer, or says why it cannot. */
  awaitKey(): Prospect {
    const { chipset, cpu } = this.pc;
    if (chipset.interrupts.isRequesting && !cpu.interruptsEnabled) return 'interrupt';
    if (this.keyboardCanInterrupt && this.isKeyComing) {
      // The gaps between a key's bytes are not worth a host's sleep.
      if (!this.typeNextKey() && !chipset.interrupts.isRequesting) this.skipTo(Infinity);
      return 'interrupt';
    }
    const isHooked = (irq: number) => {
      const vector = chipset.interrupts.vectorOf(irq);
      return vector !== undefined && this.pc.isHooked(vector);
    };
    if (chipset.nextTimedInterrupt(isHooked) === Infinity) {
      if (chipset.interrupts.isRequesting) return 'interrupt';
      return this.keyboardCanInterrupt ? 'key' : 'nothing';
    }
    this.sleep(Infinity, 'blocks');
    return 'interrupt';
  }

  /**
   * For `hlt` and a jump to itself: sleeps if an interrupt will come. In an endless loop only the guest's
   * own handlers count, as the BIOS's would just return to it.
   */
  awaitInterrupt(isEndless: boolean): Prospect {
    const { cpu, chipset } = this.pc;
    if (!cpu.interruptsEnabled) return 'nothing';
    if (chipset.interrupts.isRequesting) return 'interrupt';
    const counts = (irq: number) =>
      isEndless || cpu.mode !== 'real' ? this.guestHandles(irq) : chipset.interrupts.canDeliver(irq);
    const isTimed = chipset.nextTimedInterrupt(counts) < Infinity;
    if (!isTimed && !(counts(Irq.keyboard) && this.keyboardCanInterrupt)) return 'nothing';
    if (!isTimed && !this.isKeyComing) return 'key';
    this.sleep(Infinity, isTimed ? undefined : 'polls');
    return 'interrupt';
  }

  private guestHandles(irq: number): boolean {
    const { cpu, chipset } = this.pc;
    const vector = chipset.interrupts.vectorOf(irq);
    if (vector === undefined) return false;
    if (cpu.mode === 'real') return this.pc.isHooked(vector);
    // A tick comes whether it has a gate or not, and the fault is worth waiting for.
    return irq !== Irq.keyboard || this.pc.hasGate(vector);
  }

  private get handlesKeyboard(): boolean {
    return this.pc.cpu.interruptsEnabled && this.guestHandles(Irq.keyboard);
  }

  private get expectsOwnInterrupt(): boolean {
    const handles = (irq: number) => this.guestHandles(irq);
    const { cpu, chipset } = this.pc;
    const lines = [Irq.timer, Irq.keyboard, Irq.clock];
    return cpu.interruptsEnabled && (lines.some(handles) || chipset.nextTimedInterrupt(handles) < Infinity);
  }

  private get keyboardCanInterrupt(): boolean {
    const { interrupts, keyboard } = this.pc.chipset;
    return keyboard.interrupts && interrupts.canDeliver(Irq.keyboard);
  }

  private get canType(): boolean {
    return this.state.keysTyped < this.pc.script.length && this.pc.chipset.keyboard.isReady;
  }

  private get isKeyComing(): boolean {
    return this.canType || this.pc.chipset.keyboard.nextByte < Infinity;
  }

  private typeNextKey(): boolean {
    if (!this.canType) return false;
    this.state.lastTyped = this.now;
    this.pc.chipset.keyboard.press(this.pc.script[this.state.keysTyped++]);
    this.keyboardUsed();
    return true;
  }

  private advanceDevices(): void {
    const { chipset, spins } = this.pc;
    if (this.now >= chipset.nextEvent && chipset.advance()) spins.forget();
  }

  /** Returns the cycles skipped, at most one tick's. */
  private skipTo(until: number): number {
    const { chipset, spins } = this.pc;
    const { now, state } = this;
    const interrupt = chipset.nextTimedInterrupt((irq) => chipset.interrupts.canDeliver(irq));
    const end = Math.min(until, interrupt, chipset.keyboard.nextByte, now + CYCLES_PER_TICK);
    const cycles = Math.max(0, end - now);
    state.skipped += cycles;
    state.horizon = Infinity;
    state.pollsClock = false;
    state.emptyKeyboardPolls = 0;
    spins.expectMore();
    this.advanceDevices();
    return cycles;
  }
}
