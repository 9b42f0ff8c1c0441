// A C value as a data breakpoint or Who Wrote This? follows it.
import type { Machine, MemoryAccess } from '../../../emulator';
import { bytesOfInteger, joinBytes } from '../../common/bytes';
import { hexBytes } from '../../common/format';
import { UserError } from '../../common/user-error';
import type { Member } from '../../program/data-types';
import type { PhysicalRange } from '../../x86/linear-memory';
import type { Data } from './assignment';
import { formatScalar } from './values/format';
import { addressOf, type Lifetime, decode, bytesHolding } from './values/place';
import { isScalar, type ScalarType, sizeIfKnown } from './values/types';

const MOST_SHOWN_BYTES = 8;

/** How to read a number out of the bytes. */
export interface NumberFormat {
  type: ScalarType;
  bits?: Member['bits'];
}

export interface WatchedData {
  /** Linear. */
  address: number;
  length: number;
  number?: NumberFormat;
  call?: Lifetime;
}

export function watchedData({ type: declared, place, frame: { space } }: Data): WatchedData {
  const type = space.program.resolve(declared);
  const address = addressOf(place);
  const [first] = place.pieces;
  if (address === undefined) {
    if (first.kind === 'register')
      throw new UserError(`Only memory can be watched, and this is in %${first.register}.`);
    const reason =
      first.kind === 'absent' ? first.reason : first.kind === 'value' ? first.origin : 'it is in pieces';
    throw new UserError(`It has no place in memory: ${reason}.`);
  }
  return {
    address,
    length: bytesHolding(place, sizeIfKnown(type) || 1),
    number: isScalar(type) ? { type, bits: place.bits } : undefined,
    call: place.call,
  };
}

/**
 * The bytes of a variable, which lies in `ranges`, before and after an access to one of them. They are the whole
 * of it, or else only those accessed, from `offset` on.
 */
export function changeWithin(
  { memory }: Machine,
  ranges: readonly PhysicalRange[],
  range: PhysicalRange,
  access: MemoryAccess,
  isWhole: boolean,
): { offset: number; before: Uint8Array; after: Uint8Array } {
  const start = Math.max(access.address, range.address);
  const end = Math.min(access.address + access.length, range.address + range.length);
  const earlier = ranges.slice(0, ranges.indexOf(range)).reduce((sum, { length }) => sum + length, 0);
  const offset = earlier + start - range.address;
  const [before, after] = [access.before, access.after].map((bytes) => {
    const part = bytes.subarray(start - access.address, end - access.address);
    if (!isWhole) return part;
    const whole = joinBytes(ranges.map(({ address, length }) => memory.peekBytes(address, length)));
    whole.set(part, offset);
    return whole;
  });
  return { offset, before, after };
}

export function formatWatched(bytes: Uint8Array, number?: NumberFormat): string {
  if (number) return formatScalar(decode(bytes, number.type, number.bits), number.type);
  return hexBytes(bytes.subarray(0, MOST_SHOWN_BYTES)) + (bytes.length > MOST_SHOWN_BYTES ? ' …' : '');
}

/** For a bit field, only its own bits count: setting its neighbour writes the same bytes. */
export function differ(before: Uint8Array, after: Uint8Array, bits?: Member['bits']): boolean {
  const mask = bits && bytesOfInteger(((1n << BigInt(bits.count)) - 1n) << BigInt(bits.first), before.length);
  return before.some((byte, index) => (byte ^ after[index]) & (mask?.[index] ?? 0xff));
}
