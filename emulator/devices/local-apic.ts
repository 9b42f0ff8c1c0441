import { hex } from '../wording';
import { currentCount, nextExpiry, periodOf, type ApicTimer } from './apic-timer';
import { CYCLES_PER_MILLISECOND, milliseconds } from './time';
import type { Wiring } from './wiring';

export const LOCAL_APIC_ADDRESS = 0xfee00000;
export const LOCAL_APIC_VERSION = 0x14;

const Register = {
  id: 0x20,
  version: 0x30,
  taskPriority: 0x80,
  processorPriority: 0xa0,
  endOfInterrupt: 0xb0,
  logicalDestination: 0xd0,
  destinationFormat: 0xe0,
  spurious: 0xf0,
  inService: 0x100,
  levelTriggered: 0x180,
  requests: 0x200,
  command: 0x300,
  commandDestination: 0x310,
  timer: 0x320,
  lint0: 0x350,
  lint1: 0x360,
  error: 0x370,
  initialCount: 0x380,
  currentCount: 0x390,
  divider: 0x3e0,
} as const;

/** In an entry of the local vector table, of the I/O APIC's table, or of the interrupt command. */
export const Entry = {
  vector: 0xff,
  logical: 0x800,
  level: 0x8000,
  masked: 0x10000,
  periodic: 0x20000,
} as const;
const SOFTWARE_ENABLE = 0x100;
const EVERYONE = 0xff;
const Shorthand = { none: 0, others: 3 } as const;
/** The processor's own exceptions have the vectors below it. */
const LOWEST_VECTOR = 16;
/** A loop on the timer's count names no moment that it waits for, so its time is moved on in strides of this. */
const POLLING_STRIDE = milliseconds(1);

/** Fixed or lowest-priority delivery. The others, such as NMI and INIT, have nowhere to go here. */
export const carriesVector = (entry: number): boolean => ((entry >> 8) & 7) <= 1;

/** The registers that just hold what is written: the bits that can be, and the value as a BIOS leaves it. */
const PLAIN = new Map<number, [writable: number, initial: number]>([
  [Register.id, [0xff000000, 0]],
  [Register.taskPriority, [0xff, 0]],
  [Register.logicalDestination, [0xff000000, 0]],
  [Register.destinationFormat, [0xf0000000, 0xffffffff]],
  [Register.spurious, [0x1ff, SOFTWARE_ENABLE | 0xff]],
  [Register.command, [0xccfff, 0]],
  [Register.commandDestination, [0xff000000, 0]],
  [Register.timer, [0x300ff, Entry.masked]],
  [0x330, [0x107ff, Entry.masked]],
  [0x340, [0x107ff, Entry.masked]],
  // The 8259A's interrupts come in through the first pin, and NMI through the second.
  [Register.lint0, [0x1a7ff, 0x8700]],
  [Register.lint1, [0x1a7ff, 0x8400]],
  [Register.error, [0x100ff, Entry.masked]],
]);

const initialState = () => ({
  /** Bit 11 of its MSR. */
  isOn: true,
  /** The plain registers that have been written, by offset. */
  written: {} as Record<number, number | undefined>,
  /** Lists of vectors. */
  requests: [] as number[],
  inService: [] as number[],
  levelTriggered: [] as number[],
  timer: { initialCount: 0, divider: 0, startedAt: 0 } satisfies ApicTimer,
  nextInterrupt: Infinity,
});

const including = (vectors: number[], vector: number, isIn: boolean): number[] => [
  ...vectors.filter((other) => other !== vector),
  ...(isIn ? [vector] : []),
];

/** The interrupt controller of the only processor, as volume 3 of the Intel manual describes the xAPIC. */
export class LocalApic {
  state = initialState();

  constructor(
    private readonly wiring: Wiring,
    private readonly endLevelInterrupt: (vector: number) => void,
  ) {}

  reset(): void {
    this.state = initialState();
  }

  get passesLegacyInterrupts(): boolean {
    return !this.state.isOn || !((this.state.written[Register.lint0] ?? 0) & Entry.masked);
  }

  get isRequesting(): boolean {
    const { requests } = this.state;
    return requests.length > 0 && this.wouldPass(Math.max(...requests));
  }

  get timerVector(): number {
    return this.plain(Register.timer) & Entry.vector;
  }

  /** Whether the vector is above the priority of the task, and of every interrupt that has had no EOI. */
  wouldPass(vector: number): boolean {
    const isEnabled = this.state.isOn && (this.plain(Register.spurious) & SOFTWARE_ENABLE) !== 0;
    return isEnabled && vector >> 4 > this.priority >> 4;
  }

  isAddressed(entry: number, destination: number): boolean {
    if (destination === EVERYONE) return true;
    if (!(entry & Entry.logical)) return destination === this.plain(Register.id) >>> 24;
    const own = this.plain(Register.logicalDestination) >>> 24;
    const isFlat = this.plain(Register.destinationFormat) >>> 28 !== 0;
    return isFlat
      ? (own & destination) !== 0
      : own >> 4 === destination >> 4 && (own & destination & 0xf) !== 0;
  }

  request(vector: number, isLevel = false): void {
    const { state } = this;
    if (vector < LOWEST_VECTOR) return;
    state.requests = including(state.requests, vector, true);
    state.levelTriggered = including(state.levelTriggered, vector, isLevel);
  }

  acknowledge(): number {
    const { state } = this;
    const vector = Math.max(...state.requests);
    state.requests = including(state.requests, vector, false);
    state.inService.push(vector);
    return vector;
  }

  /** Says whether the timer ran out. */
  advance(): boolean {
    if (this.wiring.now() < this.state.nextInterrupt) return false;
    this.request(this.timerVector);
    this.scheduleTimer();
    return true;
  }

  read(offset: number): number {
    const { inService, levelTriggered, requests, timer } = this.state;
    if (offset >= Register.inService && offset < Register.requests + 0x80) {
      const vectors = [inService, levelTriggered, requests][(offset - Register.inService) >> 7];
      const word = (offset >> 4) & 7;
      return vectors.reduce((bits, vector) => (vector >> 5 === word ? bits | (1 << (vector & 31)) : bits), 0);
    }
    switch (offset) {
      case Register.version:
        return (((Register.error - Register.timer) >> 4) << 16) | LOCAL_APIC_VERSION;
      case Register.processorPriority:
        return this.priority;
      case Register.initialCount:
        return timer.initialCount;
      case Register.currentCount: {
        const now = this.wiring.now();
        this.wiring.polledClock(Math.min(now + POLLING_STRIDE, nextExpiry(timer, this.isPeriodic, now)));
        return currentCount(timer, this.isPeriodic, now);
      }
      case Register.divider:
        return timer.divider;
      default:
        return this.plain(offset);
    }
  }

  write(offset: number, value: number): void {
    const { state } = this;
    const [writable, initial] = PLAIN.get(offset) ?? [0, 0];
    if (writable) state.written[offset] = ((value & writable) | (initial & ~writable)) >>> 0;
    if (offset === Register.endOfInterrupt) this.endInterrupt();
    else if (offset === Register.command) this.sendInterrupt(value);
    else if (offset === Register.divider) state.timer.divider = value & 0x0b;
    else if (offset === Register.initialCount) this.startTimer(value >>> 0);
    if (offset === Register.timer || offset === Register.divider) this.scheduleTimer();
  }

  private plain(offset: number): number {
    return this.state.written[offset] ?? PLAIN.get(offset)?.[1] ?? 0;
  }

  private get priority(): number {
    return Math.max(this.plain(Register.taskPriority), (this.state.inService.at(-1) ?? 0) & 0xf0);
  }

  private get isPeriodic(): boolean {
    return (this.plain(Register.timer) & Entry.periodic) !== 0;
  }

  private endInterrupt(): void {
    const vector = this.state.inService.pop();
    if (vector !== undefined && this.state.levelTriggered.includes(vector)) this.endLevelInterrupt(vector);
  }

  private sendInterrupt(command: number): void {
    const shorthand = (command >> 18) & 3;
    const isForUs =
      shorthand === Shorthand.none
        ? this.isAddressed(command, this.plain(Register.commandDestination) >>> 24)
        : shorthand !== Shorthand.others;
    if (isForUs && carriesVector(command)) this.request(command & Entry.vector);
  }

  private startTimer(initialCount: number): void {
    const { state, wiring } = this;
    Object.assign(state.timer, { initialCount, startedAt: wiring.now() });
    this.scheduleTimer();
    if (!this.isPeriodic || state.nextInterrupt === Infinity) return;
    const period = Number((periodOf(state.timer) / CYCLES_PER_MILLISECOND).toPrecision(3));
    wiring.log(`Local APIC: the timer raises vector ${hex(this.timerVector, 2)} every ${period} ms`);
  }

  private scheduleTimer(): void {
    const { state } = this;
    const isMasked = this.plain(Register.timer) & Entry.masked;
    state.nextInterrupt = isMasked ? Infinity : nextExpiry(state.timer, this.isPeriodic, this.wiring.now());
  }
}
