import type { Memory } from '../memory/memory';
import { Page, PageFlag, pageOf } from '../memory/pages';
import { hex } from '../wording';
import { breakpointsHit, Dr7 } from './debug-registers';
import { raise, Vector } from './faults';
import { type Intent, probe, translate } from './paging';
import { Cr0, Flag } from './registers';
import type { Segment } from './segment';
import type { CpuState } from './state';

/** What a TLB entry allows with no more ado. Its upper bits are the page's physical address. */
export enum Direct {
  Read = 1,
  Write = 2,
  /** The page holds decoded code: its other bytes may be written. */
  WriteData = 4,
  Fetch = 8,
}

/**
 * Takes accesses from segment and offset to memory. The TLB is flushed whenever a page table is written,
 * so it is never stale: the guest cannot tell what it holds, and it needs no place in a snapshot.
 */
export class Mmu {
  /** An entry for every linear page; the host commits only the parts in use. */
  declare tlb: Int32Array;
  private readonly filled: number[] = [];
  /** The entries are for ring 3 under paging. */
  private user = false;
  /** Data breakpoints or alignment checks must see every access. */
  private scrutinized = false;
  declare private view: DataView;
  declare private codeBits: DataView;
  private readonly memory: Memory;

  constructor(private readonly s: CpuState) {
    this.memory = s.memory;
    this.tlb = s.memory.processorTables.tlb;
    this.view = s.memory.view;
    this.codeBits = s.code.bits;
  }

  /** Reads 1, 2 or 4 bytes. The first two sizes are zero-extended. */
  read(segment: Segment, offset: number, size: number): number {
    const linear = (segment.base + offset) | 0;
    const entry = this.tlb[linear >>> Page.Shift];
    const within = linear & Page.OffsetMask;
    if (entry & Direct.Read && within <= 0xffc && offset >>> 0 < segment.readBound >>> 0) {
      const at = (entry & ~Page.OffsetMask) | within;
      if (size === 2) return this.view.getUint16(at, true);
      return size === 1 ? this.view.getUint8(at) : this.view.getInt32(at, true);
    }
    return this.readChecked(segment, offset, size) | 0;
  }

  write(segment: Segment, offset: number, size: number, value: number): void {
    const linear = (segment.base + offset) | 0;
    const entry = this.tlb[linear >>> Page.Shift];
    const within = linear & Page.OffsetMask;
    const at = (entry & ~Page.OffsetMask) | within;
    if (
      within <= 0xffc &&
      offset >>> 0 < segment.writeBound >>> 0 &&
      (entry & Direct.Write ||
        (entry & Direct.WriteData &&
          !((this.codeBits.getUint16(at >> 3, true) >> (at & 7)) & ((1 << size) - 1))))
    ) {
      if (size === 2) this.view.setUint16(at, value, true);
      else if (size === 1) this.view.setUint8(at, value);
      else this.view.setInt32(at, value, true);
    } else {
      this.writeChecked(segment, offset, size, value);
    }
  }

  /** Raises now any fault that the write would, so that an instruction can fail before it changes anything. */
  prepareWrite(segment: Segment, offset: number, size: number): void {
    const linear = (segment.base + offset) | 0;
    const direct =
      this.tlb[linear >>> Page.Shift] & (Direct.Write | Direct.WriteData) &&
      (linear & Page.OffsetMask) <= 0xffc &&
      offset >>> 0 < segment.writeBound >>> 0;
    if (!direct) this.prepareLinear(this.checkSegment(segment, offset, size, true), size, this.s.cpl === 3);
  }

  // The processor's own accesses, to descriptor tables, TSSs and inner stacks, have ring 0's rights.

  readSystem(linear: number, size: number): number {
    return this.readLinear(linear | 0, size, false);
  }

  writeSystem(linear: number, size: number, value: number): void {
    this.writeLinear(linear | 0, size, value, false);
  }

  prepareSystemWrite(linear: number, size: number): void {
    this.prepareLinear(linear | 0, size, false);
  }

  translateFetch(linear: number): number {
    const entry = this.tlb[pageOf(linear)];
    if (entry & Direct.Fetch) return (entry & ~Page.OffsetMask) | (linear & Page.OffsetMask);
    return this.translate(linear, 'fetch', this.s.cpl === 3);
  }

  /** The physical address, with no effect on anything. */
  probe(linear: number): number | undefined {
    const entry = this.tlb[pageOf(linear)];
    return entry ? (entry & ~Page.OffsetMask) | (linear & Page.OffsetMask) : probe(this.s, linear);
  }

  flush(): void {
    const { filled, tlb } = this;
    for (let page = filled.pop(); page !== undefined; page = filled.pop()) tlb[page] = 0;
    // Links between instructions rest on the mapping too.
    this.s.endBurst();
  }

  letGoOfMemory(): void {
    this.flush();
    this.tlb = new Int32Array();
    this.view = this.codeBits = new DataView(this.tlb.buffer);
  }

  controlsChanged(): void {
    const { s } = this;
    const user = s.cpl === 3 && (s.cr0 & Cr0.Paging) !== 0;
    const scrutinized = (s.dr[7] & Dr7.Enables) !== 0 || this.checksAlignment();
    if (user === this.user && scrutinized === this.scrutinized) return;
    this.user = user;
    this.scrutinized = scrutinized;
    this.flush();
  }

  private checksAlignment(): boolean {
    const { cpl, cr0, controlFlags } = this.s;
    return cpl === 3 && (cr0 & Cr0.AlignmentMask) !== 0 && (controlFlags & Flag.AlignmentCheck) !== 0;
  }

  private readChecked(segment: Segment, offset: number, size: number): number {
    return this.readLinear(this.checkSegment(segment, offset, size, false), size, this.s.cpl === 3);
  }

  private writeChecked(segment: Segment, offset: number, size: number, value: number): void {
    this.writeLinear(this.checkSegment(segment, offset, size, true), size, value, this.s.cpl === 3);
  }

  /** Gives the linear address. */
  private checkSegment(segment: Segment, offset: number, size: number, write: boolean): number {
    const reason = segment.objection(offset, size, write);
    if (reason) raise(segment === this.s.ss ? Vector.StackFault : Vector.GeneralProtection, reason, 0);
    const linear = (segment.base + offset) | 0;
    if (linear & (size - 1) && this.checksAlignment()) {
      raise(Vector.AlignmentCheck, `a ${size}-byte access at ${hex(linear)} is not aligned`, 0);
    }
    return linear;
  }

  private prepareLinear(linear: number, size: number, user: boolean): void {
    this.translate(linear, 'write', user);
    const head = bytesInPage(linear, size);
    if (head < size) this.translate((linear + head) | 0, 'write', user);
  }

  private readLinear(linear: number, size: number, user: boolean): number {
    const { memory } = this;
    const head = bytesInPage(linear, size);
    const first = this.translate(linear, 'read', user);
    const second = head < size ? this.translate((linear + head) | 0, 'read', user) : first + head;
    if (this.scrutinized) this.s.debugTraps |= breakpointsHit(this.s, 'read', linear, size);
    if (second === first + head) return memory.load(first, size);
    return memory.load(first, head) | (memory.load(second, size - head) << (8 * head));
  }

  private writeLinear(linear: number, size: number, value: number, user: boolean): void {
    const head = bytesInPage(linear, size);
    const first = this.translate(linear, 'write', user);
    const second = head < size ? this.translate((linear + head) | 0, 'write', user) : first + head;
    if (this.scrutinized) this.s.debugTraps |= breakpointsHit(this.s, 'write', linear, size);
    if (second === first + head) return this.store(first, size, value);
    this.store(first, head, value);
    this.store(second, size - head, value >> (8 * head));
  }

  private store(address: number, size: number, value: number): void {
    this.s.undo?.writes.push({ address, bytes: this.memory.peekBytes(address, size) });
    this.memory.store(address, size, value);
  }

  private translate(linear: number, intent: Intent, user: boolean): number {
    const physical = translate(this.s, linear, intent, user);
    if (physical < this.memory.size && (user || !this.user)) this.fill(pageOf(linear), physical, intent);
    return physical;
  }

  private fill(page: number, physical: number, intent: Intent): void {
    const flags = this.memory.pageFlags[pageOf(physical)];
    let entry = (physical & ~Page.OffsetMask) | Direct.Fetch;
    if (!this.scrutinized && !(flags & PageFlag.ReadWatched)) entry |= Direct.Read;
    const guarded = PageFlag.Rom | PageFlag.WriteWatched | PageFlag.PageTable;
    if (intent === 'write' && !this.scrutinized && !(flags & guarded)) {
      this.memory.markDirty(pageOf(physical));
      entry |= flags & PageFlag.Code ? Direct.WriteData : Direct.Write;
    }
    if (this.tlb[page] === 0) this.filled.push(page);
    this.tlb[page] |= entry;
  }
}

function bytesInPage(linear: number, size: number): number {
  return Math.min(size, Page.Size - (linear & Page.OffsetMask));
}
