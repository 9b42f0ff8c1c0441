import type { Machine } from '../../emulator';
import { countWhile } from '../common/search';
import { PAGE_SIZE } from '../x86/linear-memory';
import { GRAM, gramAt } from './byte-index';
import { isWholeProgram, type Likeness } from './likeness';
import type { Listing } from './listing';

export interface ImageByte {
  listing: Listing;
  offset: number;
}

/** Compilers begin and end many functions alike, so it takes this many equal bytes to tell programs apart. */
const TELLING_RUN = 48;
/** Programs that share a library may agree for this far. */
const LONGEST_SHARED_RUN = 64 * 1024;
const LOOKED_UP_BYTES = 40;

/** Memory by linear or by physical addresses, read a byte at a time. */
export class AddressSpace {
  private page = NaN;
  private physicalPage: number | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly isLinear: boolean,
  ) {}

  byteAt(address: number): number | undefined {
    const { cpu, memory } = this.machine;
    if (address < 0) return undefined;
    if (!(address >= this.page && address < this.page + PAGE_SIZE)) {
      this.page = address - (address % PAGE_SIZE);
      const physical = this.isLinear ? cpu.physicalAddress(this.page) : this.page;
      this.physicalPage = physical !== undefined && physical < memory.size ? physical : undefined;
    }
    return this.physicalPage === undefined ? undefined : memory.peek(this.physicalPage + address - this.page);
  }
}

/**
 * Finds the code of ELF files. A program with paging lies on scattered pages, and no record says how it came
 * there, so it is known by its bytes alone, as the processor sees them.
 */
export class LinkedCode {
  constructor(private readonly listings: readonly Listing[]) {}

  /** `segmentBase` is only a hint: code that runs at its link address needs no search. */
  find(space: AddressSpace, address: number, segmentBase: number): ImageByte | undefined {
    const fits = (candidate: ImageByte): boolean => isThere(space, address, candidate);
    const linked = this.linkedAt(address);
    if (segmentBase !== 0) linked.push(...this.linkedAt(address - segmentBase));
    let found = linked.filter(fits);
    if (found.length === 0) found = this.lookUp(space, address).filter(fits);
    return found.length > 1 ? bestOf(space, address, found) : found[0];
  }

  private linkedAt(address: number): ImageByte[] {
    const found: ImageByte[] = [];
    for (const listing of this.listings) {
      for (const segment of listing.debugInfo.segments) {
        const distance = address - segment.address;
        if (distance >= 0 && distance < segment.size)
          found.push({ listing, offset: segment.offset + distance });
      }
    }
    return found;
  }

  private lookUp(space: AddressSpace, address: number): ImageByte[] {
    const bytes = new Uint8Array(2 * LOOKED_UP_BYTES);
    for (let index = 0; index < bytes.length; index++)
      bytes[index] = space.byteAt(address - LOOKED_UP_BYTES + index) ?? 0;
    const found: ImageByte[] = [];
    for (let index = 0; index + GRAM <= bytes.length; index++) {
      const gram = gramAt(bytes, index);
      if (gram === undefined) continue;
      for (const listing of this.listings) {
        for (const start of listing.byteIndex.offsetsOf(gram)) {
          const offset = start + LOOKED_UP_BYTES - index;
          if (!found.some((each) => each.listing === listing && each.offset === offset))
            found.push({ listing, offset });
        }
      }
    }
    return found;
  }
}

/** A cheap test that the code at a physical address must pass to be this place. It looks only within the page. */
export function mayBeAt(machine: Machine, address: number, place: ImageByte): boolean {
  if (!place.listing.agrees(place.offset, machine.memory.peek(address))) return false;
  const page = address - (address % PAGE_SIZE);
  const inPage = {
    byteAt: (at: number) => (at >= page && at < page + PAGE_SIZE ? machine.memory.peek(at) : undefined),
  };
  const fit = compare(inPage, address, place, TELLING_RUN);
  return fit !== undefined && (fit.different === 0 || fit.unbroken >= 2 * GRAM || isWholeProgram(fit));
}

function isThere(space: AddressSpace, address: number, candidate: ImageByte): boolean {
  const fit = compare(space, address, candidate, TELLING_RUN);
  if (!fit?.hasCode) return false;
  if (fit.unbroken >= TELLING_RUN) return true;
  if (fit.different === 0) return fit.equal >= Math.min(GRAM, fit.spanSize);
  // Assembly keeps variables among its instructions. In C, a difference means another build.
  const isAssembly = (): boolean => !candidate.listing.entryAt(candidate.offset)?.compiled;
  return isWholeProgram(fit) && fit.equal >= TELLING_RUN && isAssembly();
}

/** The one that agrees for the longest. Of equal ones, the first that has lines. */
function bestOf(space: AddressSpace, address: number, rivals: ImageByte[]): ImageByte {
  for (let reach = 4 * TELLING_RUN, before = 0; rivals.length > 1 && reach < LONGEST_SHARED_RUN; reach *= 4) {
    const fits = rivals.map((each) => compare(space, address, each, reach)?.equal ?? 0);
    const most = Math.max(...fits);
    rivals = rivals.filter((_, index) => fits[index] === most);
    if (most === before) break;
    before = most;
  }
  return rivals.find(({ listing, offset }) => listing.entryAt(offset)) ?? rivals[0];
}

/** Compares up to `reach` bytes each way, within one stretch of code. Undefined outside code. */
function compare(
  space: Pick<AddressSpace, 'byteAt'>,
  address: number,
  { listing, offset }: ImageByte,
  reach: number,
): (Likeness & { hasCode: boolean; spanSize: number }) | undefined {
  const spans = listing.debugInfo.compiled?.codeSpans ?? [];
  const index = countWhile(spans, (each) => each.offset <= offset) - 1;
  if (index < 0 || offset >= spans[index].offset + spans[index].size) return undefined;
  const { offset: start, size } = spans[index];
  const fit = { equal: 0, different: 0, unbroken: 0, hasCode: false, spanSize: size };
  const walk = (from: number, to: number, direction: number, isUnbroken: boolean): void => {
    for (let at = from; at !== to && fit.different <= reach / 4; at += direction) {
      const byte = space.byteAt(address + at - offset);
      if (byte === undefined) break;
      const isEqual = listing.agrees(at, byte);
      isUnbroken &&= isEqual;
      fit[isEqual ? 'equal' : 'different']++;
      if (isUnbroken) fit.unbroken++;
      // Padding would match any memory that is still empty.
      if (isEqual && byte !== 0) fit.hasCode = true;
    }
  };
  walk(offset, Math.min(start + size, offset + reach), 1, true);
  walk(offset - 1, Math.max(start, offset - reach) - 1, -1, fit.unbroken > 0);
  return fit;
}
