import { Page, PageFlag, pageOf } from '../../memory/pages';
import { Regions } from '../compiler/regions';
import { Direct } from '../mmu';
import type { Segment } from '../segment';
import type { CpuState } from '../state';
import type { CodeMarks } from '../types';
import { Decoder, MAX_INSTRUCTION_LENGTH } from './decoder';
import { Instruction } from './instruction';
import { ONE_BYTE_OPCODES } from './one-byte';

/** The cache is emptied at this size, counted in instructions, so that memory stays flat whatever runs. */
const CAPACITY = 150_000;
/** About what a view's table and a compiled region weigh. */
const VIEW_WEIGHT = 150;
const REGION_WEIGHT = 300;
const MAX_VIEWS_OF_A_PAGE = 8;

/** A physical page as one code segment sees it. Links between instructions stay within a view. */
class View {
  readonly slots = new Array<Instruction | undefined>(Page.Size);
  /** Roughly how many steps have been interpreted here since its code last changed or was compiled. */
  heat = 0;
  readonly regions = new Regions();

  constructor(
    /** The EIP of the page's first byte. */
    readonly origin: number,
    readonly limit: number,
    readonly big: boolean,
  ) {}

  drop(i: Instruction): void {
    if (i.compiled) this.regions.clear();
    i.decoded = i.ready = false;
    this.heat = 0;
  }
}

/** Decoded instructions by physical address. */
export class CodeCache {
  /** A bit for each byte of memory that may be part of a decoded instruction. */
  bits: DataView;
  private bitBytes: Uint8Array;
  private readonly pages: (View[] | undefined)[];
  private usedPages: number[] = [];
  private weight = 0;
  private readonly decoder: Decoder;
  marks: CodeMarks | undefined = undefined;

  constructor(
    private readonly s: CpuState,
    readonly entryAddress: number,
  ) {
    this.bitBytes = s.memory.processorTables.codeBits;
    this.bits = new DataView(this.bitBytes.buffer, this.bitBytes.byteOffset);
    this.pages = new Array<View[] | undefined>(pageOf(s.memory.size));
    this.decoder = new Decoder(s, ONE_BYTE_OPCODES);
  }

  /** What the cache has for CS:EIP, if that can be told with no effect on anything. */
  find(): Instruction | undefined {
    const { cs, eip, mmu } = this.s;
    const linear = (cs.base + eip) | 0;
    const entry = mmu.tlb[linear >>> Page.Shift];
    if (!(entry & Direct.Fetch)) return undefined;
    const offset = linear & Page.OffsetMask;
    return this.findView(entry >>> Page.Shift, (eip - offset) | 0, cs)?.slots[offset];
  }

  /** The instruction at CS:EIP, decoded. Raises the faults of fetching and decoding. */
  fetch(): Instruction {
    const found = this.find();
    if (found?.decoded) return found;
    if (this.weight > CAPACITY) this.clear();
    const { cs, eip, mmu, memory, ds } = this.s;
    this.decoder.checkLimit(1);
    const address = mmu.translateFetch((cs.base + eip) | 0);
    const view = address < memory.size ? this.viewFor(address, eip, cs) : undefined;
    const i = view ? this.slotAt(view, eip) : new Instruction(eip, ds);
    if (!i.decoded) this.decode(i, address, view);
    return i;
  }

  /** Charges steps to the code at CS:EIP, which `fetch` gave as `i`, and compiles it past a threshold. */
  warm(i: Instruction, steps: number, threshold: number): void {
    if (!i.ready || i.compiled) return;
    const view = this.viewFor(i.address, i.eip, this.s.cs);
    view.heat += steps;
    if (view.heat < threshold) return;
    view.heat = 0;
    view.regions.add(this.s, i);
    this.weight += REGION_WEIGHT;
  }

  /** Drops the instructions that overlap a range within one page. */
  invalidate(address: number, length: number): void {
    const start = address & Page.OffsetMask;
    const end = start + length;
    if (!this.clearBits(address, length)) return;
    for (const view of this.pages[pageOf(address)] ?? []) {
      for (let offset = Math.max(start - MAX_INSTRUCTION_LENGTH, 0); offset < end; offset++) {
        const i = view.slots[offset];
        if (i?.decoded && offset + i.length > start) view.drop(i);
      }
    }
  }

  clear(): void {
    const { memory, mmu } = this.s;
    const bytesPerPage = Page.Size / 8;
    for (const page of this.usedPages) {
      this.pages[page] = undefined;
      this.bitBytes.fill(0, page * bytesPerPage, (page + 1) * bytesPerPage);
      memory.pageFlags[page] &= ~PageFlag.Code;
    }
    this.usedPages = [];
    this.weight = 0;
    mmu.flush();
  }

  /** Compiled code holds views of memory too, and goes with its instructions. */
  letGoOfMemory(): void {
    this.clear();
    this.bitBytes = new Uint8Array();
    this.bits = new DataView(this.bitBytes.buffer);
  }

  private decode(i: Instruction, address: number, view: View | undefined): void {
    const target = this.decoder.decode(i, address);
    i.address = address | 0;
    i.next = this.link(view, (i.eip + i.length) | 0);
    i.branches = target !== undefined;
    i.taken = target === undefined ? i : this.link(view, target);
    // One that runs into the next page depends on two mappings, and is decoded each time instead.
    if (!view || (address & Page.OffsetMask) + i.length > view.slots.length) return;
    for (let at = address; at < address + i.length; at++) this.bitBytes[at >> 3] |= 1 << (at & 7);
    i.marked = this.marks?.isMarked(address) ?? false;
    i.decoded = true;
    i.ready = !i.marked && address !== this.entryAddress;
  }

  /** Beyond the view, a link is a stand-in that never becomes ready and only carries its EIP. */
  private link(view: View | undefined, eip: number): Instruction {
    if (view && (eip - view.origin) >>> 0 < view.slots.length) return this.slotAt(view, eip);
    return new Instruction(eip, this.s.ds);
  }

  private slotAt(view: View, eip: number): Instruction {
    const offset = (eip - view.origin) | 0;
    let i = view.slots[offset];
    if (!i) {
      i = view.slots[offset] = new Instruction(eip, this.s.ds);
      i.neighbours = view.slots;
      this.weight++;
    }
    return i;
  }

  private findView(page: number, origin: number, { limit, big }: Segment): View | undefined {
    const views = this.pages[page];
    if (!views) return undefined;
    for (let index = 0; index < views.length; index++) {
      const view = views[index];
      if (view.origin === origin && view.limit === limit && view.big === big) return view;
    }
    return undefined;
  }

  private viewFor(address: number, eip: number, cs: Segment): View {
    const page = pageOf(address);
    const origin = (eip - (address & Page.OffsetMask)) | 0;
    const found = this.findView(page, origin, cs);
    if (found) return found;
    if (!this.pages[page]) {
      this.usedPages.push(page);
      this.s.memory.flagPage(page, PageFlag.Code);
    }
    const view = new View(origin, cs.limit, cs.big);
    this.pages[page] = [view, ...(this.pages[page] ?? []).slice(0, MAX_VIEWS_OF_A_PAGE - 1)];
    this.weight += VIEW_WEIGHT;
    return view;
  }

  /** Whether any was set. */
  private clearBits(address: number, length: number): boolean {
    let found = 0;
    const end = address + length;
    for (let at = address; at < end; at = (at | 7) + 1) {
      const mask = ((1 << Math.min(end - at, 8)) - 1) << (at & 7);
      found |= this.bitBytes[at >> 3] & mask;
      this.bitBytes[at >> 3] &= ~mask;
    }
    return found !== 0;
  }
}
