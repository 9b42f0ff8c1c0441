import { type Machine, SECTOR_SIZE } from '../../emulator';
import { type DebugSymbol, type LineEntry, linkAddress, type SourceLocation } from '../program/debug-info';
import type { Image } from '../program/image';
import { outsideBios } from '../x86/linear-memory';
import { type Block, endOf } from './blocks';
import { GRAM, gramAt } from './byte-index';
import { type Likeness, likeness, type Placement } from './likeness';
import { Listing } from './listing';
import { Provenance } from './provenance';

export interface Located {
  image: Image;
  listing: Listing;
  offset: number;
  entry: LineEntry;
  /** The linear address at which the image's first byte would be. */
  base: number;
}

/** Instruction bytes compared on each side, where the origin is known and where it is not. */
const NEAR = 24;
const FAR = 96;
/** So many equal bytes in a row are no accident. */
const TELLING_RUN = 16;
const SHORTEST_STUB = 3;

/** Gives an address the source line whose bytes it holds now. Addresses are linear. */
export class SourceMap {
  readonly listings: readonly Listing[];
  /** Where memory's bytes came from. Whoever takes the machine back in time must restore it too. */
  readonly provenance: Provenance;

  /** Make it before the machine's first step, so that it sees every load. */
  constructor(
    private readonly machine: Machine,
    images: readonly Image[],
  ) {
    this.provenance = new Provenance(machine, images);
    this.listings = images.flatMap((image) => (image.debugInfo ? new Listing(image, image.debugInfo) : []));
  }

  locate(linear: number): Located | undefined {
    const address = this.machine.cpu.physicalAddress(linear);
    const found = address === undefined ? undefined : this.locatePhysical(address);
    return found && { ...found, base: linear - found.offset };
  }

  locatePhysical(address: number): Located | undefined {
    if (this.listings.length === 0 || this.machine.isBiosCode(address)) return undefined;
    const block = this.provenance.blockAt(address);
    const found = this.placementAt(address, block);
    const entry = found?.listing.entryAt(address - found.base);
    if (!found || !entry) return undefined;
    const { listing, base } = found;
    return { image: listing.image, listing, offset: address - base, entry, base };
  }

  /** Such as `part4+4`. */
  symbolAt(linear: number): string | undefined {
    const located = this.locate(linear);
    return located && nameOf(located);
  }

  /** Every address that holds this byte of the image. */
  addressesOf(image: Image, offset: number): number[] {
    const bases = image.debugInfo ? [linkAddress(image.debugInfo, offset) - offset] : [];
    for (const block of this.provenance.blocks) {
      if (block.image === image) bases.push(block.address - (block.imageOffset ?? 0));
    }
    const running = this.locate(this.machine.cpu.linearPc);
    if (running?.image === image) bases.push(running.base);
    return [...new Set(bases)]
      .map((base) => base + offset)
      .filter((address) => this.holds(address, image, offset))
      .sort((a, b) => a - b);
  }

  /** Where a label's bytes are now, which for a program that relies on its segment is not the label's value. */
  addressOfLabel(listing: Listing, { value, offset }: DebugSymbol): number {
    if (offset === undefined || this.holds(value, listing.image, offset)) return value;
    const running = this.locate(outsideBios(this.machine, this.shownPc));
    const beside = running?.listing === listing ? running.base + offset : undefined;
    return beside !== undefined && this.holds(beside, listing.image, offset) ? beside : value;
  }

  /** The line of the instruction to run next or, in the BIOS, of the call. */
  currentLocation(): SourceLocation | undefined {
    return this.locate(outsideBios(this.machine, this.shownPc))?.entry.location;
  }

  /** A halted processor has passed its `hlt`, but that is the line to show. */
  get shownPc(): number {
    const { cpu } = this.machine;
    return cpu.halted ? cpu.linearPc - 1 : cpu.linearPc;
  }

  private holds(address: number, image: Image, offset: number): boolean {
    const found = image.debugInfo ? this.locate(address) : this.provenance.blockAt(address);
    if (found?.image !== image) return false;
    return 'offset' in found
      ? found.offset === offset
      : found.address - (found.imageOffset ?? 0) === address - offset;
  }

  private placementAt(address: number, block?: Block): Placement | undefined {
    const placed = block && this.placementOf(block);
    if (!placed) return this.recognise(address, block) ?? this.stubAt(address, block);
    const fit = likeness(this.machine.memory, placed, address - placed.base, NEAR);
    if (fit.different === 0) return placed;
    return this.recognise(address, block, fit) ?? (survives(fit) ? placed : undefined);
  }

  private placementOf(block: Block): Placement | undefined {
    const listing = this.listings.find(({ image }) => image === block.image);
    const base = block.address - (block.imageOffset ?? 0);
    return listing && { listing, base, start: block.address, end: endOf(block) };
  }

  /** Finds code by its bytes: one of `sources`, or a copy that a plain loop made. */
  private recognise(address: number, block?: Block, rival?: Likeness): Placement | undefined {
    const { memory } = this.machine;
    const isAsLoaded = block !== undefined && this.isAsTransferred(block, address);
    if (isAsLoaded && rival) return undefined;
    let best: Placement | undefined;
    let bestScore = 0;
    for (const candidate of this.candidates(address)) {
      const offset = address - candidate.base;
      const near = likeness(memory, candidate, offset, NEAR);
      if (rival && near.different >= rival.different) continue;
      const far = likeness(memory, candidate, offset, FAR);
      // Bytes from the disk may be another program with a routine in common, so more must agree.
      const isSame = isAsLoaded
        ? isWholeProgram(far) || this.isInLongMatch(candidate, offset)
        : isWholeProgram(near) || this.isCopied(candidate, address);
      const score = far.equal - far.different + FAR * 2;
      if (isSame && score > bestScore) [best, bestScore] = [candidate, score];
    }
    return best;
  }

  private *candidates(address: number): Generator<Placement> {
    const { memory } = this.machine;
    for (const listing of this.listings) {
      // Open places break up the runs of known bytes, so the nearest whole one may be further off.
      const reach = listing.openOffsets.size > 0 ? FAR : 2 * GRAM;
      const start = Math.max(0, address - reach);
      const bytes = memory.peekBytes(start, Math.max(0, Math.min(2 * reach, memory.size - start)));
      const bases = new Set<number>();
      for (let index = 0; index + GRAM <= bytes.length; index++) {
        const gram = gramAt(bytes, index);
        if (gram === undefined) continue;
        for (const offset of listing.byteIndex.offsetsOf(gram)) bases.add(start + index - offset);
      }
      for (const base of bases) {
        if (listing.entryAt(address - base)) yield { listing, base, start: 0, end: memory.size };
      }
    }
  }

  /**
   * A kernel's entry, such as `call main` and `jmp $`, has too few known bytes to be looked up. It is taken
   * where it starts a sector that was loaded, if every one of them agrees.
   */
  private stubAt(address: number, block?: Block): Placement | undefined {
    if (block?.diskOffset === undefined || block.image) return undefined;
    const base = address - ((block.diskOffset + address - block.address) % SECTOR_SIZE);
    const { memory } = this.machine;
    const listing = this.listings.find(
      (each) =>
        each.openOffsets.size > 0 &&
        each.codeOffsets.length >= SHORTEST_STUB &&
        each.entryAt(address - base) !== undefined &&
        each.codeOffsets.every((offset) => each.agrees(offset, memory.peek(base + offset))),
    );
    return listing && { listing, base, start: 0, end: memory.size };
  }

  /** A binary built from another version of the source agrees with it up to each edit, and again after. */
  private isInLongMatch(candidate: Placement, offset: number): boolean {
    const size = candidate.listing.entryAt(offset)?.size ?? 1;
    for (let before = 0; before <= FAR; before += GRAM) {
      const fit = likeness(this.machine.memory, candidate, offset, before, Math.max(FAR - before, size));
      if (fit.unbroken >= size && fit.equal + fit.different >= FAR && isWholeProgram(fit)) return true;
    }
    return false;
  }

  /** Whether the address lies in a short routine, copied on its own: a run of equal bytes. */
  private isCopied({ listing, base }: Placement, address: number): boolean {
    const isEqual = (at: number): boolean => listing.image.bytes[at - base] === this.machine.memory.peek(at);
    let [low, high] = [address, address];
    while (high - low < TELLING_RUN && isEqual(high)) high++;
    while (high > address && high - low < TELLING_RUN && low > 0 && isEqual(low - 1)) low--;
    return high - low >= GRAM;
  }

  private isAsTransferred({ transfer, address: start, length }: Block, address: number): boolean {
    if (transfer.bytes.length === 0) return true;
    for (let at = Math.max(start, address - NEAR); at < Math.min(start + length, address + NEAR); at++) {
      if (this.machine.memory.peek(at) !== transfer.bytes[at - transfer.address]) return false;
    }
    return true;
  }
}

/** A patched copy is still a copy, and so is what remains of one that is partly overwritten. */
function survives({ equal, different, unbroken }: Likeness): boolean {
  return unbroken >= TELLING_RUN || (equal > different && different <= Math.max(4, equal * 0.4));
}

function isWholeProgram({ equal, different }: Likeness): boolean {
  return equal >= GRAM / 2 && different <= equal / 8;
}

export function nameOf({ listing, offset }: Located): string | undefined {
  const label = listing.labelAt(offset);
  if (!label) return undefined;
  return offset === label.offset ? label.name : `${label.name}+${offset - label.offset}`;
}
