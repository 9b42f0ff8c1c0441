import { bytesOfInteger, littleEndian, toBytes, unsignedFrom } from '../../common/bytes';
import { plural } from '../../common/format';
import { UserError } from '../../common/user-error';
import type { StateEdits } from '../state-edits';
import { operandOf, type Term, valueOf } from './evaluation/term';
import type { FrameState } from './frames/frame-state';
import { readBytes, slice, bytesHolding, type Value } from './values/place';
import { convert, encode } from './values/scalars';
import { typeName } from './values/type-names';
import { isCharacter, isFloat, isScalar, plain, type ScalarType, sizeOf } from './values/types';

/** A value, with the frame that it was found in. */
export type Data = Value & { frame: FrameState };

export interface Source {
  term: Term;
  frame: FrameState;
  /** As in `count += 1`. Otherwise a number that does not fit is taken for a mistake. */
  mayWrap?: boolean;
}

export function assign(target: Data, source: Source, edits: StateEdits): void {
  const { space, machine } = target.frame;
  const type = space.program.resolve(target.type);
  const pieces = slice(target.place.pieces, 0, bytesHolding(target.place, sizeOf(type)));
  for (const piece of pieces) {
    if (piece.kind === 'absent') throw new UserError(`It cannot be set: ${piece.reason}.`);
    if (piece.kind === 'value') throw new UserError(`It cannot be set: ${piece.origin}.`);
  }
  // Reading it all first means that none of it is set if a part has no memory.
  const old = readBytes(space, target.place, bytesHolding(target.place, sizeOf(type)));
  const bytes = isScalar(type) ? scalarBytes(target, type, source, old) : copiedBytes(target, source);
  let done = 0;
  for (const piece of pieces) {
    const part = bytes.subarray(done, (done += piece.size));
    if (piece.kind === 'memory') edits.writeLinear(piece.address, part);
    if (piece.kind !== 'register') continue;
    const whole = toBytes(machine.cpu.get(piece.register), 4);
    whole.set(part, piece.first);
    // A compiler may rely on a narrow value being extended to its whole register.
    const isNarrow = isScalar(type) && pieces.length === 1 && piece.first === 0 && !target.place.bits;
    const extended = isNarrow && isExtended(piece.bytes, machine.cpu.get(piece.register), type);
    edits.setRegister(piece.register, extended ? extend(part, type) : littleEndian(whole));
  }
}

function extend(bytes: Uint8Array, type: ScalarType): number {
  return isFloat(type) ? littleEndian(bytes) : Number(convert(unsignedFrom(bytes), type)) >>> 0;
}

const isExtended = (bytes: Uint8Array, whole: number, type: ScalarType): boolean =>
  extend(bytes, type) === whole;

function scalarBytes(
  { place: { bits } }: Data,
  type: ScalarType,
  source: Source,
  old: Uint8Array,
): Uint8Array {
  const wanted = operandOf(source.term, source.frame.space.program.info.addressSize).read(source.frame);
  const value = convert(wanted, type);
  if (typeof value === 'number') return encode(value, type);
  const count = BigInt(bits?.count ?? type.size * 8);
  const isBoolean = type.kind === 'base' && type.encoding === 'boolean';
  if (!source.mayWrap && !isBoolean && (wanted >= 1n << count || wanted < -(1n << (count - 1n)))) {
    throw new UserError(`${wanted} does not fit in ${plural(Number(count), 'bit')}.`);
  }
  if (!bits) return encode(value, type);
  const mask = ((1n << count) - 1n) << BigInt(bits.first);
  return bytesOfInteger((unsignedFrom(old) & ~mask) | ((value << BigInt(bits.first)) & mask), old.length);
}

/** A structure or an array takes one of its own type, and an array of characters takes a string. */
function copiedBytes(target: Data, { term, frame }: Source): Uint8Array {
  const [to, from] = [target.type, term.type].map((type) => frame.space.program.resolve(type));
  const isText = [to, from].every((type) => type.kind === 'array' && isCharacter(plain(type.element)));
  if (!isText && typeName(to) !== typeName(from)) {
    throw new UserError(
      `A value of type ${typeName(target.type)} cannot be set to one of ${typeName(term.type)}.`,
    );
  }
  const given = readBytes(frame.space, valueOf(term, frame).place, sizeOf(from));
  const bytes = new Uint8Array(sizeOf(to));
  if (given.subarray(bytes.length).some(Boolean)) {
    throw new UserError(`The text does not fit in ${plural(bytes.length, 'byte')}.`);
  }
  bytes.set(given.subarray(0, bytes.length));
  return bytes;
}
