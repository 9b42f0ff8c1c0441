import { hexDigits } from '../wording';
import { CYCLES_PER_TIMER_COUNT, milliseconds } from './time';
import type { IrqLine, Wiring } from './wiring';

const Access = { latch: 0, low: 1, high: 2, both: 3 } as const;
const SPEAKER_CHANNEL = 2;

const initialChannel = (gate: boolean) => ({
  /** The low six bits of the control word: access, mode, BCD. */
  control: 0x36,
  reload: 0x10000,
  loaded: false,
  /** A count that waits for a trigger, or for the time `at`, when it goes on as if `elapsed` had passed. */
  next: undefined as { reload: number; at: number; elapsed: number } | undefined,
  gate,
  /** When counting began, in timer counts. Undefined while it is held, at `heldAt` counts. */
  startedAt: undefined as number | undefined,
  heldAt: 0,
  lowByte: undefined as number | undefined,
  readsHighNext: false,
  latchedCount: [] as number[],
  latchedStatus: undefined as number | undefined,
});
type Channel = ReturnType<typeof initialChannel>;

const initialState = () => ({
  channels: [initialChannel(true), initialChannel(true), initialChannel(false)],
  nextInterrupt: Infinity,
  port61: 0,
});

const accessOf = (channel: Channel): number => channel.control >> 4;
const isBcd = (channel: Channel): boolean => (channel.control & 1) !== 0;
const rangeOf = (channel: Channel): number => (isBcd(channel) ? 10_000 : 0x10000);

function modeOf(channel: Channel): number {
  const mode = (channel.control >> 1) & 7;
  return mode > 5 ? mode - 4 : mode;
}

const isPeriodic = (channel: Channel): boolean => modeOf(channel) === 2 || modeOf(channel) === 3;
const isGateTriggered = (channel: Channel): boolean => modeOf(channel) === 1 || modeOf(channel) === 5;
/** In mode 0, half a count stops the counter and pulls its output low. */
const awaitsHighByte = (channel: Channel): boolean => modeOf(channel) === 0 && channel.lowByte !== undefined;

function countAfter(channel: Channel, elapsed: number): number {
  const { reload } = channel;
  const range = rangeOf(channel);
  if (!isPeriodic(channel)) return (range + reload - (elapsed % range)) % range;
  const phase = elapsed % reload;
  if (modeOf(channel) === 2) return (reload - phase) % range;
  // Each half of a square wave counts down by twos from an even number.
  return ((reload & ~1) - 2 * (phase % Math.ceil(reload / 2))) % range;
}

/** The output's level, and after how many counts from the start it next changes. */
function outputAfter(channel: Channel, elapsed: number): { high: boolean; changesAfter: number } {
  const { reload } = channel;
  const mode = modeOf(channel);
  if (mode <= 1) return { high: elapsed >= reload, changesAfter: elapsed < reload ? reload : Infinity };
  if (mode >= 4) {
    const changesAfter = elapsed > reload ? Infinity : Math.max(reload, elapsed + 1);
    return { high: elapsed !== reload, changesAfter };
  }
  const phase = elapsed % reload;
  const highFor = mode === 2 ? reload - 1 : Math.ceil(reload / 2);
  return { high: phase < highFor, changesAfter: elapsed - phase + (phase < highFor ? highFor : reload) };
}

/** In modes 2 and 3 a new count lets the period, or the half of it, run out first. */
function deferCount(channel: Channel, reload: number, elapsed: number): Channel['next'] {
  const { startedAt } = channel;
  if (startedAt === undefined || !isPeriodic(channel)) return { reload, at: Infinity, elapsed: 0 };
  const { high, changesAfter } = outputAfter(channel, elapsed);
  if (modeOf(channel) === 3 && high)
    return { reload, at: startedAt + changesAfter, elapsed: Math.ceil(reload / 2) };
  return { reload, at: startedAt + elapsed - (elapsed % channel.reload) + channel.reload, elapsed: 0 };
}

/** The 8254 at ports 0x40 to 0x43, with port 0x61, which gates and shows its third counter. */
export class IntervalTimer {
  state = initialState();

  constructor(
    private readonly wiring: Wiring,
    private readonly irq: IrqLine,
  ) {}

  reset(): void {
    this.state = initialState();
  }

  /** Raises the interrupt if it is due, and says whether it did. */
  advance(): boolean {
    if (this.wiring.now() < this.state.nextInterrupt) return false;
    this.loadDueCounts();
    this.irq(false);
    this.irq(true);
    this.scheduleInterrupt();
    return true;
  }

  read(port: number): number {
    const channel = this.state.channels[port & 3] as Channel | undefined;
    if (!channel) return 0xff;
    this.loadDueCounts();
    const status = channel.latchedStatus;
    channel.latchedStatus = undefined;
    const latched = status ?? channel.latchedCount.shift();
    if (latched !== undefined) return latched;
    const bytes = this.sampleCount(channel);
    if (bytes.length === 1) return bytes[0];
    channel.readsHighNext = !channel.readsHighNext;
    return bytes[channel.readsHighNext ? 0 : 1];
  }

  write(port: number, value: number): void {
    const index = port & 3;
    this.loadDueCounts();
    if (index < 3) this.writeCount(index, value);
    else if (value >> 6 === 3) this.readBack(value);
    else if (((value >> 4) & 3) === Access.latch) this.latchCount(this.state.channels[value >> 6]);
    else this.program(value >> 6, value & 0x3f);
  }

  readPort61(): number {
    this.loadDueCounts();
    // Bit 4 follows memory refresh. It flips on each read, so that no loop waits long on it.
    this.state.port61 ^= 0x10;
    return this.state.port61 | (this.sampleOutput(this.state.channels[SPEAKER_CHANNEL]) ? 0x20 : 0);
  }

  writePort61(value: number): void {
    this.state.port61 = (this.state.port61 & 0x10) | (value & 0x0f);
    this.loadDueCounts();
    this.setGate(this.state.channels[SPEAKER_CHANNEL], (value & 1) !== 0);
  }

  private get counts(): number {
    return Math.floor(this.wiring.now() / CYCLES_PER_TIMER_COUNT);
  }

  private elapsed(channel: Channel): number {
    return channel.startedAt === undefined ? channel.heldAt : this.counts - channel.startedAt;
  }

  private loadDueCounts(): void {
    for (const channel of this.state.channels) {
      const { next } = channel;
      if (!next || this.counts < next.at) continue;
      Object.assign(channel, { reload: next.reload, startedAt: next.at - next.elapsed, next: undefined });
    }
  }

  private program(index: number, control: number): void {
    this.state.channels[index] = { ...initialChannel(this.state.channels[index].gate), control };
    if (index === 0) this.scheduleInterrupt();
  }

  private writeCount(index: number, value: number): void {
    const channel = this.state.channels[index];
    const access = accessOf(channel);
    if (access === Access.both && channel.lowByte === undefined) {
      channel.lowByte = value;
      if (modeOf(channel) === 0) this.hold(channel);
    } else {
      const written = access === Access.low ? value : (value << 8) | (channel.lowByte ?? 0);
      const count = isBcd(channel) ? parseInt(hexDigits(written, 4), 10) : written;
      channel.lowByte = undefined;
      this.takeCount(channel, count || rangeOf(channel));
    }
    if (index === 0) this.scheduleInterrupt();
  }

  private takeCount(channel: Channel, reload: number): void {
    if (isGateTriggered(channel) || (isPeriodic(channel) && channel.loaded)) {
      channel.next = deferCount(channel, reload, this.elapsed(channel));
    } else {
      Object.assign(channel, { reload, heldAt: 0, startedAt: channel.gate ? this.counts : undefined });
    }
    channel.loaded = true;
  }

  private hold(channel: Channel): void {
    channel.heldAt = this.elapsed(channel);
    channel.startedAt = undefined;
    if (channel.next) channel.next.at = Infinity;
  }

  private setGate(channel: Channel, gate: boolean): void {
    if (gate === channel.gate) return;
    channel.gate = gate;
    if (!channel.loaded || awaitsHighByte(channel)) return;
    if (!gate) {
      if (!isGateTriggered(channel)) this.hold(channel);
    } else if (isPeriodic(channel) || isGateTriggered(channel)) {
      channel.reload = channel.next?.reload ?? channel.reload;
      channel.next = undefined;
      channel.startedAt = this.counts;
    } else {
      channel.startedAt = this.counts - channel.heldAt;
    }
  }

  private readBack(command: number): void {
    this.state.channels.forEach((channel, index) => {
      if (!(command & (2 << index))) return;
      if (!(command & 0x20)) this.latchCount(channel);
      if (command & 0x10) return;
      const flags = (this.sampleOutput(channel) ? 0x80 : 0) | (channel.loaded && !channel.next ? 0 : 0x40);
      channel.latchedStatus ??= flags | channel.control;
    });
  }

  private latchCount(channel: Channel): void {
    if (channel.latchedCount.length === 0) channel.latchedCount = this.sampleCount(channel);
  }

  private sampleCount(channel: Channel): number[] {
    // A loop that follows the count must see it several times in each period.
    const stride = Math.min(milliseconds(1), (channel.reload * CYCLES_PER_TIMER_COUNT) / 8);
    this.wiring.polledClock(this.wiring.now() + stride);
    const binary = countAfter(channel, this.elapsed(channel));
    const count = isBcd(channel) ? parseInt(String(binary), 16) : binary;
    const access = accessOf(channel);
    if (access === Access.both) return [count & 0xff, count >> 8];
    return [access === Access.low ? count & 0xff : count >> 8];
  }

  private sampleOutput(channel: Channel): boolean {
    const { high, changesAfter } = outputAfter(channel, this.elapsed(channel));
    if (channel.startedAt === undefined) return modeOf(channel) !== 0 || (high && !awaitsHighByte(channel));
    this.wiring.polledClock((channel.startedAt + changesAfter) * CYCLES_PER_TIMER_COUNT);
    return high;
  }

  private scheduleInterrupt(): void {
    const [channel] = this.state.channels;
    const elapsed = this.elapsed(channel);
    const firstRise = channel.reload + (modeOf(channel) >= 4 ? 1 : 0);
    let rise = elapsed < firstRise ? firstRise : Infinity;
    if (isPeriodic(channel)) rise = elapsed - (elapsed % channel.reload) + channel.reload;
    const { next, startedAt = Infinity } = channel;
    const risesAt = next?.elapsed ? next.at + next.reload - next.elapsed : startedAt + rise;
    this.state.nextInterrupt = risesAt * CYCLES_PER_TIMER_COUNT;
  }
}
