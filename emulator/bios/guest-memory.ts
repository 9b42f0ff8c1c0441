import type { Cpu } from '../cpu';
import type { Memory } from '../memory/memory';

const PAGE_SIZE = 0x1000;

/** A stretch of a linear range that is in one piece physically. */
interface Extent {
  offset: number;
  address: number;
  length: number;
}

/** Memory by linear address, as BIOS code would see it: through a virtual-8086 monitor's paging, and A20. */
export class GuestMemory {
  /** A measure of the host's work, and no part of the machine's state. */
  readonly traffic = { accesses: 0, bytes: 0 };

  constructor(
    private readonly cpu: Cpu,
    private readonly memory: Memory,
    /** False to look without setting off watches. */
    private readonly watched: boolean,
  ) {}

  read8(linear: number): number {
    const address = this.wholeAt(linear, 1);
    if (address === undefined) return 0xff;
    return this.watched ? this.memory.read8(address) : this.memory.peek(address);
  }

  read16(linear: number): number {
    const address = this.wholeAt(linear, 2);
    if (address !== undefined && this.watched) return this.memory.read16(address);
    return this.read8(linear) | (this.read8(linear + 1) << 8);
  }

  read32(linear: number): number {
    const address = this.wholeAt(linear, 4);
    if (address !== undefined && this.watched) return this.memory.read32(address);
    return (this.read16(linear) | (this.read16(linear + 2) << 16)) >>> 0;
  }

  /** A copy. */
  readBytes(linear: number, size: number): Uint8Array {
    const read = ({ address, length }: Extent) =>
      this.watched ? this.memory.readBytes(address, length) : this.memory.peekBytes(address, length);
    const extents = this.extents(linear, size);
    if (extents[0]?.length === size) return read(extents[0]);
    const bytes = new Uint8Array(size).fill(0xff);
    for (const extent of extents) bytes.set(read(extent), extent.offset);
    return bytes;
  }

  write8(linear: number, value: number): void {
    const address = this.wholeAt(linear, 1);
    if (address !== undefined) this.memory.write8(address, value & 0xff);
  }

  write16(linear: number, value: number): void {
    const address = this.wholeAt(linear, 2);
    if (address === undefined) this.writeBytes(linear, Uint8Array.of(value, value >> 8));
    else this.memory.write16(address, value & 0xffff);
  }

  write32(linear: number, value: number): void {
    this.writeBytes(linear, Uint8Array.of(value, value >> 8, value >> 16, value >> 24));
  }

  writeBytes(linear: number, bytes: Uint8Array): void {
    for (const { offset, address, length } of this.extents(linear, bytes.length)) {
      this.memory.writeBytes(address, bytes.subarray(offset, offset + length));
    }
  }

  /** Writes zeros, but leaves alone the pages that have never held anything else. */
  clear(linear: number, size: number): void {
    const zeros = new Uint8Array(PAGE_SIZE);
    for (let at = linear, length; at < linear + size; at += length) {
      length = Math.min(linear + size - at, PAGE_SIZE - (at % PAGE_SIZE));
      const address = this.cpu.physicalAddress(at);
      if (address !== undefined && !this.memory.isUntouched(address))
        this.memory.writeBytes(address, zeros.subarray(0, length));
    }
  }

  /** Pages that are not mapped are left out. */
  extents(linear: number, size: number): Extent[] {
    this.traffic.accesses++;
    this.traffic.bytes += size;
    const extents: Extent[] = [];
    for (let offset = 0, length; offset < size; offset += length) {
      length = Math.min(size - offset, PAGE_SIZE - ((linear + offset) % PAGE_SIZE));
      const address = this.cpu.physicalAddress((linear + offset) >>> 0);
      if (address === undefined) continue;
      const last = extents.at(-1);
      if (last && last.address - last.offset === address - offset && last.offset + last.length === offset) {
        last.length += length;
      } else {
        extents.push({ offset, address, length });
      }
    }
    return extents;
  }

  private wholeAt(linear: number, size: number): number | undefined {
    this.traffic.accesses++;
    return (linear % PAGE_SIZE) + size <= PAGE_SIZE ? this.cpu.physicalAddress(linear) : undefined;
  }
}
