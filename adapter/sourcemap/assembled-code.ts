import { type Machine, SECTOR_SIZE } from '../../emulator';
import { type Block, endOf } from './blocks';
import { GRAM, gramAt } from './byte-index';
import { isWholeProgram, type Likeness, likeness, type Placement } from './likeness';
import type { Listing } from './listing';

/** Instruction bytes compared on each side, where the origin is known and where it is not. */
const NEAR = 24;
const FAR = 96;
/** So many equal bytes in a row are no accident. */
const TELLING_RUN = 16;
const SHORTEST_STUB = 3;

/** Finds the programs that our assembler built, also when they are patched. Addresses are physical. */
export class AssembledCode {
  constructor(
    private readonly machine: Machine,
    private readonly listings: readonly Listing[],
  ) {}

  /** Code that its block does not explain is looked for in `among`. */
  find(address: number, block?: Block, among = this.listings): Placement | undefined {
    const placed = block && this.placementOf(block);
    if (!placed) return this.recognise(among, address, block) ?? this.stubAt(among, address, block);
    const fit = likeness(this.machine.memory, placed, address - placed.base, NEAR);
    if (fit.different === 0) return placed;
    return this.recognise(among, address, block, fit) ?? (survives(fit) ? placed : undefined);
  }

  private placementOf(block: Block): Placement | undefined {
    const listing = this.listings.find(({ image }) => image === block.image);
    const base = block.address - (block.imageOffset ?? 0);
    return listing && { listing, base, start: block.address, end: endOf(block) };
  }

  /** Finds code by its bytes: one of `sources`, or a copy that a plain loop made. */
  private recognise(
    among: readonly Listing[],
    address: number,
    block?: Block,
    rival?: Likeness,
  ): Placement | undefined {
    const { memory } = this.machine;
    const isAsLoaded = block !== undefined && this.isAsTransferred(block, address);
    if (isAsLoaded && rival) return undefined;
    let best: Placement | undefined;
    let bestScore = 0;
    for (const candidate of this.candidates(among, address)) {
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

  private *candidates(among: readonly Listing[], address: number): Generator<Placement> {
    const { memory } = this.machine;
    for (const listing of among) {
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
  private stubAt(among: readonly Listing[], address: number, block?: Block): Placement | undefined {
    if (!block?.onVolume || block.image) return undefined;
    const base = address - ((block.onVolume.offset + address - block.address) % SECTOR_SIZE);
    const { memory } = this.machine;
    const listing = among.find(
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
