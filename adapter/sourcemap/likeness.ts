import type { Memory } from '../../emulator';
import { countWhile } from '../common/search';
import { GRAM } from './byte-index';
import type { Listing } from './listing';

/** How well memory around an address agrees with a listing placed there. */
export interface Likeness {
  equal: number;
  different: number;
  /** Equal bytes in a row through the address. */
  unbroken: number;
}

export interface Placement {
  listing: Listing;
  /** The physical address at which the image's first byte would be. */
  base: number;
  /** The part of memory that it may cover. */
  start: number;
  end: number;
}

/** Compares so many instruction bytes before `offset`, and from it on. Data is left out: it changes. */
export function likeness(
  memory: Memory,
  placed: Placement,
  offset: number,
  before: number,
  after = before,
): Likeness {
  const { listing, base, start, end } = placed;
  const { codeOffsets, image } = listing;
  const middle = countWhile(codeOffsets, (each) => each < offset);
  const result = { equal: 0, different: 0, unbroken: 0 };
  const compare = (first: number, direction: number, reach: number, unbroken: boolean): void => {
    for (let count = 0, index = first; count < reach; count++, index += direction) {
      const address = base + codeOffsets[index];
      if (!(address >= start && address < end)) break;
      const isEqual = memory.peek(address) === image.bytes[codeOffsets[index]];
      unbroken &&= isEqual;
      result[isEqual ? 'equal' : 'different']++;
      if (unbroken) result.unbroken++;
    }
  };
  compare(middle, 1, after, true);
  compare(middle - 1, -1, before, result.unbroken > 0);
  return result;
}

export function isWholeProgram({ equal, different }: Likeness): boolean {
  return equal >= GRAM / 2 && different <= equal / 8;
}
