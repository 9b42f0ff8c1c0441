// Where a value's bytes are, and how they are read.
import type { GeneralName } from '../../../../emulator';
import { joinBytes, unsignedFrom } from '../../../common/bytes';
import { hex } from '../../../common/format';
import { UserError } from '../../../common/user-error';
import type { DataType, Member } from '../../../program/data-types';
import { decodeFloat, type Scalar, wrap } from './scalars';
import { isFloat, type ScalarType } from './types';

export const OPTIMISED_OUT = 'optimised out';

/** A piece without an end has the size `Infinity`. */
export type Piece = { size: number } & (
  | { kind: 'memory'; address: number }
  /** Of the processor as it is now, from its byte `first`. */
  | { kind: 'register'; register: GeneralName; first: number; bytes: Uint8Array }
  /** `origin` says why it cannot be changed. */
  | { kind: 'value'; bytes: Uint8Array; origin: string }
  | { kind: 'absent'; reason: string }
);

/** The call that a variable on the stack lives and dies with: its moment, and the thread that made it. */
export interface Lifetime {
  entered: number;
  thread: number;
}

/** Addresses are linear. */
export interface Place {
  pieces: readonly Piece[];
  bits?: Member['bits'];
  /** These are the bytes that an argument had when its function was called. */
  isAtCall?: boolean;
  call?: Lifetime;
}

export interface Value {
  type: DataType;
  place: Place;
}

export interface MemoryReader {
  /** Shorter than asked where memory ends. */
  read(linear: number, length: number): Uint8Array;
}

/** A value that cannot be known. Its reason is shown in its place. */
export class Unavailable extends UserError {
  constructor(readonly reason: string) {
    super(`A value that this needs is not available: ${reason}.`);
  }
}

export const inMemoryAt = (address: number): Place => ({
  pieces: [{ kind: 'memory', address, size: Infinity }],
});

export const absent = (reason: string): Place => ({ pieces: [{ kind: 'absent', reason, size: Infinity }] });

export const constant = (bytes: Uint8Array, origin = 'it is the result of a calculation'): Place => ({
  pieces: [{ kind: 'value', bytes, origin, size: bytes.length }],
});

export const isMissing = ({ pieces }: Place): boolean => pieces.every(({ kind }) => kind === 'absent');

/** Undefined unless all of it is in one stretch of memory. */
export function addressOf({ pieces }: Place): number | undefined {
  return pieces.length === 1 && pieces[0].kind === 'memory' ? pieces[0].address : undefined;
}

/** The bytes that hold a scalar or a bit field. */
export function bytesHolding({ bits }: Pick<Place, 'bits'>, size: number): number {
  return bits ? Math.ceil((bits.first + bits.count) / 8) : size;
}

/** A member or an element. As in C, an index may lead outside a value that is in memory. */
export function partOf(place: Place, offset: number, size: number, bits?: Member['bits']): Place {
  const [first] = place.pieces;
  if (first.kind === 'memory' && first.size === Infinity) {
    return { ...place, bits, pieces: [{ ...first, address: first.address + offset }] };
  }
  return { ...place, bits, pieces: slice(place.pieces, offset, bytesHolding({ bits }, size)) };
}

export function slice(pieces: readonly Piece[], offset: number, size: number): Piece[] {
  if (offset < 0) return [{ kind: 'absent', reason: 'outside the variable', size }];
  const parts: Piece[] = [];
  let [skipped, wanted] = [offset, size];
  for (const piece of pieces) {
    const taken = Math.min(piece.size - skipped, wanted);
    if (taken > 0) parts.push(cut(piece, skipped, taken));
    if (taken > 0 && taken === wanted) return parts;
    wanted -= Math.max(taken, 0);
    skipped = Math.max(skipped - piece.size, 0);
  }
  return [...parts, { kind: 'absent', reason: OPTIMISED_OUT, size: wanted }];
}

function cut(piece: Piece, from: number, size: number): Piece {
  if (piece.kind === 'absent') return { ...piece, size };
  if (piece.kind === 'memory') return { kind: 'memory', address: piece.address + from, size };
  const bytes = piece.bytes.subarray(from, from + size);
  return piece.kind === 'value'
    ? { ...piece, bytes, size }
    : { ...piece, bytes, size, first: piece.first + from };
}

export function readBytes(memory: MemoryReader, place: Place, size: number): Uint8Array {
  if (size === 0) return new Uint8Array();
  const parts = slice(place.pieces, 0, size).map((piece) => {
    if (piece.kind === 'absent') throw new Unavailable(piece.reason);
    if (piece.kind !== 'memory') return piece.bytes;
    const bytes = memory.read(piece.address, piece.size);
    if (bytes.length < piece.size) throw new Unavailable(`no memory at ${hex(piece.address + bytes.length)}`);
    return bytes;
  });
  return parts.length === 1 ? parts[0] : joinBytes(parts);
}

export function decode(bytes: Uint8Array, type: ScalarType, bits?: Member['bits']): Scalar {
  if (isFloat(type)) return decodeFloat(bytes);
  const whole = unsignedFrom(bytes);
  return bits ? wrap(whole >> BigInt(bits.first), type, bits.count) : wrap(whole, type);
}

/** No processor has a wider number. A larger size comes from corrupt debug information. */
const WIDEST_SCALAR = 64;

export function readScalar(memory: MemoryReader, place: Place, type: ScalarType): Scalar {
  const size = bytesHolding(place, type.size);
  if (!(size > 0 && size <= WIDEST_SCALAR)) throw new Unavailable(`a number of ${size} bytes`);
  return decode(readBytes(memory, place, size), type, place.bits);
}
