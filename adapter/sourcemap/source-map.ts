import type { Machine } from '../../emulator';
import { type DebugSymbol, type LineEntry, linkAddress, type SourceLocation } from '../program/debug-info';
import type { Image } from '../program/image';
import { outsideBios } from '../x86/linear-memory';
import { AddressSpace } from './address-space';
import { AssembledCode } from './assembled-code';
import { LinkedCode } from './linked-code';
import { type ImageByte, Listing } from './listing';
import { Provenance } from './provenance';

/** A byte of a program, found in memory. */
export interface Placed {
  image: Image;
  listing: Listing;
  offset: number;
  /** Absent in a part of an ELF file that has only symbols. */
  entry?: LineEntry;
  /** The linear address at which the image's first byte would be. */
  base: number;
}

export type Located = Placed & { entry: LineEntry };

export const hasLine = (placed: Placed | undefined): placed is Located => placed?.entry !== undefined;

/** Gives an address the source line whose bytes it holds now. Addresses are linear. */
export class SourceMap {
  readonly listings: readonly Listing[];
  /** Where memory's bytes came from. Whoever takes the machine back in time must restore it too. */
  readonly provenance: Provenance;
  private readonly assembled: AssembledCode;
  private readonly linked?: LinkedCode;

  /** Make it before the machine's first step, so that it sees every load. */
  constructor(
    private readonly machine: Machine,
    images: readonly Image[],
  ) {
    this.provenance = new Provenance(machine, images);
    this.listings = images.flatMap((image) => (image.debugInfo ? new Listing(image, image.debugInfo) : []));
    const linked = this.listings.filter(({ isLinked }) => isLinked);
    this.linked = linked.length > 0 ? new LinkedCode(linked) : undefined;
    this.assembled = new AssembledCode(
      machine,
      this.listings.filter(({ isLinked }) => !isLinked),
    );
  }

  /** The program whose code is at an address, whether or not it has lines there. */
  place(linear: number): Placed | undefined {
    const physical = this.machine.cpu.physicalAddress(linear);
    return physical === undefined ? undefined : this.find(physical, linear, linear);
  }

  locate(linear: number): Located | undefined {
    const placed = this.place(linear);
    return hasLine(placed) ? placed : undefined;
  }

  /** Its `base` is physical too. */
  placePhysical(address: number): Placed | undefined {
    return this.find(address, this.linked && this.linearBesideCode(address), address);
  }

  locatePhysical(address: number): Located | undefined {
    const placed = this.placePhysical(address);
    return hasLine(placed) ? placed : undefined;
  }

  /** Which of these assembled programs a physical address may hold. Cheaper than `place`, which has the last word. */
  candidateAmong(listings: readonly Listing[], address: number): ImageByte | undefined {
    if (listings.length === 0 || this.machine.isBiosCode(address)) return undefined;
    return this.findAssembled(address, listings);
  }

  /** Whether the instruction that runs next is this one. */
  isRunning({ listing, offset }: ImageByte): boolean {
    const placed = this.place(this.machine.cpu.linearPc);
    return placed?.listing === listing && placed.offset === offset;
  }

  /** Such as `part4+4`. */
  symbolAt(linear: number): string | undefined {
    const placed = this.place(linear);
    return placed && nameOf(placed);
  }

  /** The variable of an ELF file that lies at an address, such as `ticks+2`. */
  variableAt(linear: number): string | undefined {
    for (const listing of this.listings) {
      const shift = listing.isLinked ? this.shiftOf(listing) : undefined;
      if (shift === undefined) continue;
      const address = linear - shift;
      const symbol = listing.debugInfo.symbols.find(
        ({ value, size = 0 }) => address >= value && address < value + size,
      );
      if (symbol) return address === symbol.value ? symbol.name : `${symbol.name}+${address - symbol.value}`;
    }
    return undefined;
  }

  /** Every address that holds this byte of the image. */
  addressesOf(image: Image, offset: number): number[] {
    const bases = image.debugInfo ? [linkAddress(image.debugInfo, offset) - offset] : [];
    for (const block of this.provenance.blocks) {
      if (block.image === image) bases.push(block.address - (block.imageOffset ?? 0));
    }
    const running = this.place(this.machine.cpu.linearPc);
    if (running?.image === image) bases.push(running.base);
    return [...new Set(bases)]
      .map((base) => base + offset)
      .filter((address) => this.holds(address, image, offset))
      .sort((a, b) => a - b);
  }

  /** Where a label's bytes are now, which for a program that relies on its segment is not the label's value. */
  addressOfLabel(listing: Listing, { kind, value, offset }: DebugSymbol): number {
    if (listing.isLinked) return kind === 'label' ? value + (this.shiftOf(listing) ?? 0) : value;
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

  /**
   * How far from its link addresses an ELF file's program lies: as its innermost frame does, or else 0 if its
   * first code is in place. Undefined if it is not found.
   */
  shiftOf(listing: Listing): number | undefined {
    const { debugInfo } = listing;
    const first = debugInfo.compiled?.codeSpans.at(0);
    const callers = this.machine.cpu.callStack().map(({ address }) => address);
    const addresses = new Set(
      [...(first ? [linkAddress(debugInfo, first.offset)] : []), ...callers, this.shownPc].reverse(),
    );
    for (const address of addresses) {
      const placed = this.place(address);
      if (placed?.listing === listing) return address - linkAddress(debugInfo, placed.offset);
    }
    return undefined;
  }

  private holds(address: number, image: Image, offset: number): boolean {
    const found = image.debugInfo ? this.place(address) : this.provenance.blockAt(address);
    if (found?.image !== image) return false;
    return 'offset' in found
      ? found.offset === offset
      : found.address - (found.imageOffset ?? 0) === address - offset;
  }

  /** C comes first. For assembly, our assembler knows more than an ELF file tells. */
  private find(physical: number, linear: number | undefined, reported: number): Placed | undefined {
    const { machine, linked } = this;
    if (this.listings.length === 0 || machine.isBiosCode(physical)) return undefined;
    const placed = (found: ImageByte | undefined): Placed | undefined => {
      if (!found) return undefined;
      const { listing, offset } = found;
      return {
        image: listing.image,
        listing,
        offset,
        entry: listing.entryAt(offset),
        base: reported - offset,
      };
    };
    const inElf = placed(
      linked?.find(
        new AddressSpace(machine, linear !== undefined),
        linear ?? physical,
        machine.cpu.segment('cs').base,
      ),
    );
    return inElf?.entry?.compiled ? inElf : (placed(this.findAssembled(physical)) ?? inElf);
  }

  private findAssembled(address: number, among?: readonly Listing[]): ImageByte | undefined {
    const found = this.assembled.find(address, this.provenance.blockAt(address), among);
    if (!found?.listing.entryAt(address - found.base)) return undefined;
    return { listing: found.listing, offset: address - found.base };
  }

  /** The linear address of a physical one, if it is mapped as the running code is. */
  linearBesideCode(address: number): number | undefined {
    const { cpu } = this.machine;
    const linear = address + cpu.linearPc - (cpu.physicalAddress(cpu.linearPc) ?? cpu.linearPc);
    return linear >= 0 && cpu.physicalAddress(linear) === address ? linear : undefined;
  }
}

export function nameOf({ listing, offset }: Pick<Placed, 'listing' | 'offset'>): string | undefined {
  const owner = listing.debugInfo.compiled?.functionAt(offset);
  // The rarely run part of a function may lie before its entry.
  if (owner && offset < owner.entry) return owner.name;
  const label = owner ? { name: owner.name, offset: owner.entry } : listing.labelAt(offset);
  if (!label) return undefined;
  return offset === label.offset ? label.name : `${label.name}+${offset - label.offset}`;
}
