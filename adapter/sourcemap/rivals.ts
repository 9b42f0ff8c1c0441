import type { AddressSpace } from './address-space';
import type { ImageByte, Listing } from './listing';

/** Programs that share a library may agree for this far. */
const LONGEST_SHARED_RUN = 64 * 1024;
const TELLING_BYTES = 32;
/** The bytes that tell two programs apart are looked for once in each stretch of this size. */
const STRETCH = 256;
const MOST_REMEMBERED = 4096;

/** A byte in which two programs differ. Either has none where its code has ended. */
interface Difference {
  /** From the start of the first one's stretch. */
  distance: number;
  first?: number;
  second?: number;
}

/** Chooses between programs that all fit the bytes around an address, by the nearest bytes in which they differ. */
export class Rivals {
  private readonly differences = new Map<string, Difference[]>();

  constructor(private readonly listings: readonly Listing[]) {}

  /** Of equal ones, the first that has lines. */
  best(space: AddressSpace, address: number, rivals: readonly ImageByte[]): ImageByte {
    return rivals.reduce((first, second) => {
      const start = address - (first.offset % STRETCH);
      let lead = 0;
      for (const difference of this.between(first, second)) {
        const byte = space.byteAt(start + difference.distance);
        lead += vote(difference.first, byte) - vote(difference.second, byte);
      }
      if (lead !== 0) return lead > 0 ? first : second;
      return first.listing.entryAt(first.offset) || !second.listing.entryAt(second.offset) ? first : second;
    });
  }

  private between(first: ImageByte, second: ImageByte): Difference[] {
    const into = first.offset % STRETCH;
    const key = [first, second]
      .flatMap(({ listing, offset }) => [this.listings.indexOf(listing), offset - into])
      .join();
    let found = this.differences.get(key);
    if (found) return found;
    if (this.differences.size >= MOST_REMEMBERED) this.differences.clear();
    found = nearestDifferences(codeAround(first, into), codeAround(second, into));
    this.differences.set(key, found);
    return found;
  }
}

function vote(expected: number | undefined, byte: number | undefined): number {
  if (expected === undefined || byte === undefined) return 0;
  return expected === byte ? 1 : -1;
}

/** Gives the known bytes of a place's stretch of code, by their distance from `into` bytes before it. */
function codeAround({ listing, offset }: ImageByte, into: number): (distance: number) => number | undefined {
  const { offset: start, size } = listing.codeSpanAt(offset) ?? { offset, size: 0 };
  const { image, openOffsets } = listing;
  return (distance) => {
    const at = offset - into + distance;
    const isKnown = at >= start && at < start + size && (openOffsets.size === 0 || !openOffsets.has(at));
    return isKnown ? image.bytes[at] : undefined;
  };
}

function nearestDifferences(...[first, second]: ReturnType<typeof codeAround>[]): Difference[] {
  const found: Difference[] = [];
  for (let reach = 0; reach < LONGEST_SHARED_RUN && found.length < TELLING_BYTES; reach++) {
    for (const distance of [STRETCH / 2 + reach, STRETCH / 2 - reach - 1]) {
      if (first(distance) !== second(distance))
        found.push({ distance, first: first(distance), second: second(distance) });
    }
  }
  return found;
}
