import type { Machine } from '../../emulator';
import { PAGE_SIZE } from '../x86/linear-memory';
import type { AddressSpace } from './address-space';
import { GRAM, gramAt } from './byte-index';
import { isWholeProgram, type Likeness } from './likeness';
import type { ImageByte, Listing } from './listing';
import { Rivals } from './rivals';

/** Compilers begin and end many functions alike, so it takes this many equal bytes to tell programs apart. */
const TELLING_RUN = 48;
const LOOKED_UP_BYTES = 40;

/**
 * Finds the code of ELF files. A program with paging lies on scattered pages, and no record says how it came
 * there, so it is known by its bytes alone, as the processor sees them.
 */
export class LinkedCode {
  private readonly rivals: Rivals;

  constructor(private readonly listings: readonly Listing[]) {
    this.rivals = new Rivals(listings);
  }

  /** `segmentBase` is only a hint: code that runs at its link address needs no search. */
  find(space: AddressSpace, address: number, segmentBase: number): ImageByte | undefined {
    const fits = (candidate: ImageByte): boolean => isThere(space, address, candidate);
    const linked = this.linkedAt(address);
    if (segmentBase !== 0) linked.push(...this.linkedAt(address - segmentBase));
    let found = linked.filter(fits);
    if (found.length === 0) found = this.lookUp(space, address).filter(fits);
    return found.length > 1 ? this.rivals.best(space, address, found) : found[0];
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
  const fit = compare(inPage, address, place);
  return fit !== undefined && (fit.different === 0 || fit.unbroken >= 2 * GRAM || isWholeProgram(fit));
}

function isThere(space: AddressSpace, address: number, candidate: ImageByte): boolean {
  const fit = compare(space, address, candidate);
  if (!fit?.hasCode) return false;
  if (fit.unbroken >= TELLING_RUN) return true;
  if (fit.different === 0) return fit.equal >= Math.min(GRAM, fit.spanSize);
  // Assembly keeps variables among its instructions. In C, a difference means another build.
  const isAssembly = (): boolean => !candidate.listing.entryAt(candidate.offset)?.compiled;
  return isWholeProgram(fit) && fit.equal >= TELLING_RUN && isAssembly();
}

/** Compares the bytes on each side, within one stretch of code. Undefined outside code. */
function compare(
  space: Pick<AddressSpace, 'byteAt'>,
  address: number,
  { listing, offset }: ImageByte,
): (Likeness & { hasCode: boolean; spanSize: number }) | undefined {
  const span = listing.codeSpanAt(offset);
  if (!span) return undefined;
  const { offset: start, size } = span;
  const fit = { equal: 0, different: 0, unbroken: 0, hasCode: false, spanSize: size };
  const walk = (from: number, to: number, direction: number, isUnbroken: boolean): void => {
    for (let at = from; at !== to && fit.different <= TELLING_RUN / 4; at += direction) {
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
  walk(offset, Math.min(start + size, offset + TELLING_RUN), 1, true);
  walk(offset - 1, Math.max(start, offset - TELLING_RUN) - 1, -1, fit.unbroken > 0);
  return fit;
}
