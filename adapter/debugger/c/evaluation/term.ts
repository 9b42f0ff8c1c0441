import { UserError } from '../../../common/user-error';
import type { DataType } from '../../../program/data-types';
import type { FrameState } from '../frames/frame-state';
import { constant, inMemoryAt, type Place, readScalar, Unavailable, type Value } from '../values/place';
import { encode, type Scalar } from '../values/scalars';
import { typeName } from '../values/type-names';
import { isScalar, plain, pointerTo, type ScalarType } from '../values/types';

/** An expression whose names and types are settled, ready to be evaluated many times. */
export type Term = {
  type: DataType;
  /** For a bit field. */
  bitCount?: number;
} & ({ place(frame: FrameState): Place } | { compute(frame: FrameState): Scalar });

/** A term as an operator takes it. An array or a function has become a pointer. */
export interface Operand {
  type: ScalarType;
  read: (frame: FrameState) => Scalar;
}

export const NO_TYPE = 'no type';

export function valueOf(term: Term, frame: FrameState): Value {
  const { type } = term;
  if ('place' in term) return { type, place: term.place(frame) };
  return { type, place: constant(encode(term.compute(frame), plain(type) as ScalarType)) };
}

export function operandOf(term: Term, addressSize: number): Operand {
  const type = plain(term.type);
  if (type.kind === 'array' || type.kind === 'function') {
    const target = type.kind === 'array' ? type.element : type;
    return { type: pointerTo(target, addressSize), read: addressReader(term) };
  }
  if (type.kind === 'opaque' && type.name === NO_TYPE) {
    throw new UserError('The symbol has no type, since its file was built without -g. Write *(int *)&name.');
  }
  if (!isScalar(type))
    throw new UserError(`A value of type ${typeName(term.type)} is not a number or a pointer.`);
  if ('compute' in term) return { type, read: (frame) => term.compute(frame) };
  return { type, read: (frame) => readScalar(frame.space, term.place(frame), type) };
}

export function addressReader(term: Term): (frame: FrameState) => bigint {
  if (!('place' in term)) throw new UserError('Only a value in memory has an address.');
  if (term.bitCount !== undefined) throw new UserError('A bit field has no address.');
  const isCode = plain(term.type).kind === 'function';
  return (frame) => {
    const [first] = term.place(frame).pieces;
    // What lies beside one piece of a variable that an optimiser has split is not the next piece.
    if (first.kind === 'memory' && first.size === Infinity)
      return frame.space.pointerTo(first.address, isCode);
    if (first.kind === 'absent') throw new Unavailable(first.reason);
    const where =
      first.kind === 'register'
        ? `in %${first.register}`
        : first.kind === 'memory'
          ? 'in pieces'
          : 'not in memory';
    throw new UserError(`It has no address: it is ${where}.`);
  };
}

export function targetOf(type: DataType, pointer: (frame: FrameState) => Scalar): Term {
  const isCode = plain(type).kind === 'function';
  return { type, place: (frame) => inMemoryAt(frame.space.linearOf(pointer(frame) as bigint, isCode)) };
}

/** A C++ reference stands for what it refers to. */
export function followReference(term: Term): Term {
  const type = plain(term.type);
  if (type.kind !== 'pointer' || !type.isReference) return term;
  const { read } = operandOf(term, type.size);
  return targetOf(type.target, read);
}
