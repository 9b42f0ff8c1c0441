import type { MemoryWatch, Unsubscribe } from '../types';
import { BLOCK_POOL } from './block-pool';
import { PageStore } from './page-store';
import { Page, PageFlag, pageOf } from './pages';
import { Watches } from './watches';

const MEBIBYTE = 1 << 20;
const LINEAR_PAGES = 2 ** (32 - Page.Shift);
const A20_BIT = 1 << 20;
/** What an address with nothing behind it reads as. */
const OPEN_BUS = 0xff;

export interface MemorySnapshot {
  readonly pages: PageStore;
  readonly a20: boolean;
  /** The pages held. Those shared with other snapshots are the same objects. */
  buffers(): Iterable<Uint8Array>;
}

/** How the processor learns that what it has cached about memory is out of date. */
export interface MemoryObserver {
  /** Page flags, a page table or the A20 gate changed. */
  mappingChanged(): void;
  /** The range lies within one page that is flagged as code. */
  codeWritten(address: number, length: number): void;
  /** The block is about to be given back: `processorTables` must be cleared, and every view let go. */
  releasing(): void;
}

/** What answers at addresses beyond memory. */
export interface MappedDevices {
  /** Undefined where there is nothing. */
  readMapped(address: number, size: number): number | undefined;
  writeMapped(address: number, size: number, value: number): void;
}

/** Physical memory: RAM, ROM, the A20 gate, watches and copy-on-write snapshots. */
export class Memory {
  bytes: Uint8Array<ArrayBuffer>;
  view: DataView;
  /** `PageFlag` bits for each page. */
  readonly pageFlags: Uint8Array;
  /** Zeroed room that memory itself does not use: a word for each linear page, and a bit for each byte. */
  processorTables: { tlb: Int32Array; codeBits: Uint8Array };
  observer: MemoryObserver | undefined;
  devices: MappedDevices | undefined;
  private addressMask = -1;
  private readonly watches: Watches;
  /** Equal to `bytes`, but for `dirtyPages`. */
  private saved = new PageStore();
  private dirtyPages: number[] = [];

  constructor(public size = 32 * MEBIBYTE) {
    // One large block is mapped lazily, where several smaller ones would be cleared.
    const codeBitsAt = size + 4 * LINEAR_PAGES;
    const block = BLOCK_POOL.take(codeBitsAt + size / 8 + 1);
    this.bytes = new Uint8Array(block, 0, size);
    this.view = new DataView(block, 0, size);
    this.processorTables = {
      tlb: new Int32Array(block, size, LINEAR_PAGES),
      codeBits: new Uint8Array(block, codeBitsAt),
    };
    this.pageFlags = new Uint8Array(pageOf(size));
    this.watches = new Watches(this.pageFlags);
  }

  get isReleased(): boolean {
    return this.size === 0;
  }

  /** Clears the block and gives it back for reuse. From then on there is nothing behind any address. */
  release(): void {
    if (this.isReleased) return;
    const block = this.bytes.buffer;
    const blank = new PageStore();
    const isWanted = BLOCK_POOL.wants(block, this.pagesUnlike(blank).size * Page.Size);
    if (isWanted) this.restore({ pages: blank, a20: this.a20 });
    else this.adopt(blank);
    this.observer?.releasing();
    this.size = 0;
    this.bytes = new Uint8Array();
    this.view = new DataView(this.bytes.buffer);
    this.processorTables = { tlb: new Int32Array(), codeBits: this.bytes };
    BLOCK_POOL.giveBack(block, isWanted);
  }

  get a20(): boolean {
    return this.addressMask === -1;
  }

  set a20(enabled: boolean) {
    if (enabled === this.a20) return;
    this.addressMask = enabled ? -1 : ~A20_BIT;
    this.observer?.mappingChanged();
  }

  /** The address as it leaves the A20 gate. */
  gate(address: number): number {
    return (address & this.addressMask) >>> 0;
  }

  loadRom(address: number, bytes: Uint8Array): void {
    this.poke(address, bytes);
    this.eachPage(address, bytes.length, (page) => this.flagPage(page, PageFlag.Rom));
  }

  isRom(address: number): boolean {
    return (this.flagsAt(address) & PageFlag.Rom) !== 0;
  }

  // A debugger's view: no gate, no watches, and ROM can be written.

  peek(address: number): number {
    return address >= 0 && address < this.size ? this.bytes[address] : OPEN_BUS;
  }

  peekBytes(address: number, length: number): Uint8Array {
    if (address >= 0 && address + length <= this.size) return this.bytes.slice(address, address + length);
    const copy = new Uint8Array(length).fill(OPEN_BUS);
    this.eachPage(address, length, (_page, start, end) => {
      copy.set(this.bytes.subarray(start, end), start - address);
    });
    return copy;
  }

  /** A little-endian value of 1, 2 or 4 bytes; the last is signed, as the processor holds it. */
  peekValue(address: number, size: number): number {
    if (address + 4 <= this.size) return this.view.getInt32(address, true) & (-1 >>> (32 - 8 * size));
    let value = 0;
    for (let at = 0; at < size; at++) value |= this.peek(address + at) << (8 * at);
    return value;
  }

  poke(address: number, bytes: Uint8Array): void {
    this.put(address, bytes, 0);
  }

  watch(watch: MemoryWatch): Unsubscribe {
    const entry = { ...watch, onAccess: watch.onAccess.bind(watch) };
    this.watches.add(entry);
    this.observer?.mappingChanged();
    return () => {
      this.watches.remove(entry);
      this.observer?.mappingChanged();
    };
  }

  // The processor's accesses, after the gate.

  load(address: number, size: number): number {
    const mapped = address < this.size ? undefined : this.devices?.readMapped(address, size);
    if (mapped !== undefined) return mapped;
    if ((this.flagsAt(address) | this.flagsAt(address + size - 1)) & PageFlag.ReadWatched) {
      this.reportRead(address, size);
    }
    return this.peekValue(address, size);
  }

  store(address: number, size: number, value: number): void {
    const flags = this.flagsAt(address);
    if (address >= this.size) this.devices?.writeMapped(address, size, value);
    if (address >= this.size || flags & PageFlag.Rom || pageOf(address) !== pageOf(address + size - 1)) {
      return this.storeBytes(address, littleEndian(value, size));
    }
    const watched = flags & PageFlag.WriteWatched && this.watches.cover(address, size, true);
    const before = watched ? littleEndian(this.peekValue(address, size), size) : undefined;
    for (let at = 0; at < size; at++) this.bytes[address + at] = value >> (8 * at);
    this.written(address, size);
    if (before) this.watches.report(address, true, before, littleEndian(value, size));
  }

  /** Records a change made directly to `bytes`, within one page. */
  written(address: number, length: number): void {
    const page = pageOf(address);
    this.markDirty(page);
    if (this.pageFlags[page] & PageFlag.Code) this.observer?.codeWritten(address, length);
    if (this.pageFlags[page] & PageFlag.PageTable) {
      this.pageFlags[page] &= ~PageFlag.PageTable;
      this.observer?.mappingChanged();
    }
  }

  markDirty(page: number): void {
    if (this.pageFlags[page] & PageFlag.Dirty) return;
    this.pageFlags[page] |= PageFlag.Dirty;
    this.dirtyPages.push(page);
  }

  flagPage(page: number, flag: PageFlag): void {
    if (page >= this.pageFlags.length || this.pageFlags[page] & flag) return;
    this.pageFlags[page] |= flag;
    this.observer?.mappingChanged();
  }

  // The BIOS's accesses, before the gate.

  read8(address: number): number {
    return this.load(this.gate(address), 1);
  }

  read16(address: number): number {
    return this.readValue(address, 2);
  }

  read32(address: number): number {
    return this.readValue(address, 4) >>> 0;
  }

  write8(address: number, value: number): void {
    this.store(this.gate(address), 1, value);
  }

  write16(address: number, value: number): void {
    this.writeValue(address, 2, value);
  }

  write32(address: number, value: number): void {
    this.writeValue(address, 4, value);
  }

  readBytes(address: number, length: number): Uint8Array {
    const copy = new Uint8Array(length);
    this.eachGatedRun(address, length, (start, from, to) => {
      copy.set(this.peekBytes(start, to - from), from);
      this.reportRead(start, to - from);
    });
    return copy;
  }

  writeBytes(address: number, bytes: Uint8Array): void {
    this.eachGatedRun(address, bytes.length, (start, from, to) => {
      this.storeBytes(start, bytes.subarray(from, to));
    });
  }

  save(): MemorySnapshot {
    const pages = this.saved.updated(this.dirtyPages, this.bytes);
    this.adopt(pages);
    return { pages, a20: this.a20, buffers: () => pages.buffers() };
  }

  restore({ pages, a20 }: Omit<MemorySnapshot, 'buffers'>): void {
    for (const page of this.pagesUnlike(pages)) {
      const start = page * Page.Size;
      pages.copyTo(page, this.bytes, start);
      this.written(start, Page.Size);
    }
    this.a20 = a20;
    this.adopt(pages);
  }

  /** True only if the page of this address holds nothing but zeros. Asking does not make the host map it. */
  isUntouched(address: number): boolean {
    return !(this.flagsAt(address) & PageFlag.Dirty) && !this.saved.has(pageOf(address));
  }

  /** Whether memory holds the same values as when the snapshot was taken, but for 4-byte words that `mayDiffer`. */
  matches({ pages, a20 }: MemorySnapshot, mayDiffer?: (address: number) => boolean): boolean {
    const isSame = (page: number): boolean => {
      const words = new Int32Array(this.bytes.buffer, page * Page.Size, Page.Size / 4);
      const saved = new Int32Array(pages.page(page).buffer);
      for (let at = 0; at < words.length; at++) {
        if (words[at] !== saved[at] && !mayDiffer?.(page * Page.Size + 4 * at)) return false;
      }
      return true;
    };
    return a20 === this.a20 && this.dirtyPages.every(isSame) && this.saved.difference(pages).every(isSame);
  }

  /** Those that may differ from the store's. */
  private pagesUnlike(pages: PageStore): Set<number> {
    return new Set([...this.dirtyPages, ...this.saved.difference(pages)]);
  }

  private adopt(pages: PageStore): void {
    for (const page of this.dirtyPages) this.pageFlags[page] &= ~PageFlag.Dirty;
    this.dirtyPages = [];
    this.saved = pages;
    this.observer?.mappingChanged();
  }

  private flagsAt(address: number): number {
    return address < this.size ? this.pageFlags[pageOf(address)] : 0;
  }

  private staysTogether(address: number, size: number): boolean {
    return this.gate(address + size - 1) === this.gate(address) + size - 1;
  }

  private readValue(address: number, size: number): number {
    if (this.staysTogether(address, size)) return this.load(this.gate(address), size);
    return this.readBytes(address, size).reduce((value, byte, at) => value | (byte << (8 * at)), 0);
  }

  private writeValue(address: number, size: number, value: number): void {
    if (this.staysTogether(address, size)) this.store(this.gate(address), size, value);
    else this.writeBytes(address, littleEndian(value, size));
  }

  private storeBytes(address: number, bytes: Uint8Array): void {
    const { length } = bytes;
    const before = this.watches.cover(address, length, true) && this.peekBytes(address, length);
    this.put(address, bytes, PageFlag.Rom);
    if (before) this.watches.report(address, true, before, this.peekBytes(address, length));
  }

  private put(address: number, bytes: Uint8Array, protectedFlags: number): void {
    this.eachPage(address, bytes.length, (page, start, end) => {
      if (this.pageFlags[page] & protectedFlags) return;
      this.bytes.set(bytes.subarray(start - address, end - address), start);
      this.written(start, end - start);
    });
  }

  /** Visits the part of a range that exists, a page at a time. */
  private eachPage(
    address: number,
    length: number,
    visit: (page: number, start: number, end: number) => void,
  ): void {
    const last = Math.min(address + length, this.size);
    for (let start = Math.max(address, 0); start < last;) {
      const end = Math.min((start | Page.OffsetMask) + 1, last);
      visit(pageOf(start), start, end);
      start = end;
    }
  }

  /** Splits a range where a closed gate folds it; `from` and `to` count from its start. */
  private eachGatedRun(
    address: number,
    length: number,
    visit: (start: number, from: number, to: number) => void,
  ): void {
    for (let from = 0; from < length;) {
      const room = this.a20 ? length : MEBIBYTE - ((address + from) % MEBIBYTE);
      const to = Math.min(from + room, length);
      visit(this.gate(address + from), from, to);
      from = to;
    }
  }

  private reportRead(address: number, length: number): void {
    if (!this.watches.cover(address, length, false)) return;
    const bytes =
      length <= 4 ? littleEndian(this.peekValue(address, length), length) : this.peekBytes(address, length);
    this.watches.report(address, false, bytes, bytes);
  }
}

function littleEndian(value: number, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  for (let at = 0; at < size; at++) bytes[at] = value >> (8 * at);
  return bytes;
}
