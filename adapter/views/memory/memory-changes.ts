import type { DebugRun } from '../../debugger';
import type { AddressRange, MemoryWindow } from '../models';

/** All that real mode can address. */
const LOW_MEMORY: AddressRange = { address: 0, length: 0x110000 };
const LONGEST_WINDOW = 0x4000;

type Sample = { address: number; bytes: Uint8Array }[];

/** Remembers memory as it was at the last two stops, to mark what changed between them. */
export class MemoryChanges {
  private atLastStop: Sample = [];
  private atStopBefore: Sample = [];
  private viewed?: AddressRange;

  constructor(private readonly run: DebugRun) {
    run.on('stopped', () => {
      // Above low memory, only what is being looked at is worth a copy.
      const ranges = this.viewed ? [LOW_MEMORY, this.viewed] : [LOW_MEMORY];
      this.atStopBefore = this.atLastStop;
      this.atLastStop = ranges.map((range) => this.sample(range));
    });
  }

  window(wanted: AddressRange): MemoryWindow {
    const { size } = this.run.machine.memory;
    const address = Math.min(Math.max(wanted.address, 0), size);
    const range = { address, length: Math.min(wanted.length, LONGEST_WINDOW, size - address) };
    const now = this.sample(range);
    if (address + range.length > LOW_MEMORY.length) {
      this.viewed = range;
      this.atLastStop[1] ??= now;
    }
    const before = this.run.running ? this.atLastStop : this.atStopBefore;
    const changed: number[] = [];
    now.bytes.forEach((byte, index) => {
      const at = address + index;
      const old = before.find((part) => at >= part.address && at < part.address + part.bytes.length);
      if (old && old.bytes[at - old.address] !== byte) changed.push(at);
    });
    return { address, bytes: [...now.bytes], changed };
  }

  private sample({ address, length }: AddressRange): Sample[number] {
    return { address, bytes: this.run.machine.memory.peekBytes(address, length) };
  }
}
