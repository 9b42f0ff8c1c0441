import type { Machine } from '../../../../emulator';
import type { CompiledVariable, FrameReader, ValuePiece } from '../../../program/compiled';
import { absent, OPTIMISED_OUT, type Piece, type Place } from '../values/place';
import type { AddressSpace } from './address-space';

/** What an expression is evaluated against. It is made for one request, and not kept while the machine moves. */
export interface FrameState {
  readonly machine: Machine;
  readonly space: AddressSpace;
  /** The arguments that `locate` has given as they were at the call. */
  readonly argumentsAtCall: ReadonlySet<string>;
  locate(variable: CompiledVariable): Place;
}

export const NO_FRAME: FrameReader = {
  register: () => undefined,
  registerAtEntry: () => undefined,
  read: () => undefined,
};

const COMPUTED = 'the compiler keeps it in neither memory nor a register here';

/** `resolve` is asked for the pieces that are in memory or in a register. */
export function placeOfPieces(
  pieces: readonly ValuePiece[],
  resolve: (piece: Extract<ValuePiece, { kind: 'memory' | 'register' }>) => Piece,
  reason = OPTIMISED_OUT,
): Place {
  if (pieces.length === 0) return absent(reason);
  return {
    pieces: pieces.flatMap((piece): Piece[] => {
      const { size = Infinity } = piece;
      if (piece.kind === 'absent') return [{ kind: 'absent', reason, size }];
      const resolved: Piece =
        piece.kind === 'value'
          ? { kind: 'value', bytes: piece.bytes, origin: COMPUTED, size: piece.bytes.length }
          : resolve(piece);
      if (resolved.size < size) return [resolved, { kind: 'absent', reason, size: size - resolved.size }];
      return [{ ...resolved, size }];
    }),
  };
}

export function placeOfStatic(variable: CompiledVariable, space: AddressSpace, offset = 0): Place {
  return placeOfPieces(variable.locate(offset, NO_FRAME), (piece) =>
    piece.kind === 'memory'
      ? { kind: 'memory', address: space.linearOfStatic(piece.address), size: Infinity }
      : { kind: 'absent', reason: OPTIMISED_OUT, size: Infinity },
  );
}

/** For what can be read without a frame. */
export function staticState(machine: Machine, space: AddressSpace): FrameState {
  const locate = (variable: CompiledVariable): Place =>
    variable.isStatic ? placeOfStatic(variable, space) : absent('its function is not running');
  return { machine, space, argumentsAtCall: new Set(), locate };
}
