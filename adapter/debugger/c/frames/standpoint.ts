// Asks the debug information where a local variable is, at one instruction.
import { toBytes } from '../../../common/bytes';
import type { CompiledVariable, FrameReader, ValuePiece } from '../../../program/compiled';
import { constant, type MemoryReader, type Piece, type Place, Unavailable } from '../values/place';
import { sizeIfKnown } from '../values/types';
import { placeOfPieces } from './frame-state';
import { DWARF_REGISTERS, ESP } from './registers';

export const LARGEST_COPY = 4096;
const IN_CALLER = 'it is in a register of a caller, which the called function has put aside';
/** Any address will do to learn whether a variable needs one. */
const TRIAL_FRAME_ADDRESS = 0x8000;

/** An instruction, with the registers and the memory that go with it. What needs a replay is asked for lazily. */
export interface Standpoint {
  offset: number;
  stackBase: number;
  addressSize: number;
  memory: MemoryReader;
  /** Which of them are the machine's own, and so can be changed. The others are as they once were. */
  present: 'all' | 'memory' | 'nothing';
  /** By DWARF's numbers. */
  registers(): readonly number[];
  registersAtEntry(): readonly number[];
  recordedFrameAddress?: number;
  /** Why a variable would have no place, if not because of the optimiser. */
  excuse?: string;
}

export interface Found {
  place: Place;
  /** As the debug information gives them. */
  pieces: readonly ValuePiece[];
  usesEntryValue: boolean;
}

export function locateFrom(standpoint: Standpoint, variable: CompiledVariable): Found {
  const { offset, stackBase, memory, present, recordedFrameAddress } = standpoint;
  const onStack = (address: number): number => (stackBase + address) >>> 0;
  let usesEntryValue = false;
  let reason = standpoint.excuse;
  const registerOf = (registers: () => readonly number[], number: number): bigint | undefined => {
    try {
      const value = registers().at(number);
      return value === undefined ? undefined : BigInt(value);
    } catch (error) {
      if (!(error instanceof Unavailable)) throw error;
      ({ reason } = error);
      return undefined;
    }
  };
  const reader: FrameReader = {
    register: (number) => registerOf(() => standpoint.registers(), number),
    registerAtEntry(number) {
      usesEntryValue = true;
      return registerOf(() => standpoint.registersAtEntry(), number);
    },
    read(address, length) {
      const bytes = memory.read(onStack(address), length);
      return bytes.length === length ? bytes : undefined;
    },
    recordedFrameAddress,
  };
  const withFrameAt = (address: number): ValuePiece[] =>
    variable.locate(offset, { ...reader, recordedFrameAddress: address });
  let pieces = variable.locate(offset, reader);
  // The search for the entry may be long, so it is made only if a frame address is all that is missing.
  if (
    pieces.length === 0 &&
    recordedFrameAddress === undefined &&
    withFrameAt(TRIAL_FRAME_ADDRESS).length > 0
  ) {
    const stackPointer = registerOf(() => standpoint.registersAtEntry(), ESP);
    if (stackPointer !== undefined) pieces = withFrameAt(Number(stackPointer) + standpoint.addressSize);
  }
  const resolve = (piece: Extract<ValuePiece, { kind: 'memory' | 'register' }>): Piece => {
    if (piece.kind === 'register') return registerPiece(standpoint, piece.number);
    if (present !== 'nothing') return { kind: 'memory', address: onStack(piece.address), size: Infinity };
    const size = Math.min(piece.size ?? sizeIfKnown(variable.type) ?? 0, LARGEST_COPY);
    const bytes = memory.read(onStack(piece.address), size).slice();
    return constant(bytes, 'the call may overwrite its memory').pieces[0];
  };
  return { place: placeOfPieces(pieces, resolve, reason), pieces, usesEntryValue };
}

function registerPiece(standpoint: Standpoint, number: number): Piece {
  const register = DWARF_REGISTERS.at(number);
  const value = register && standpoint.registers().at(number);
  if (!register || value === undefined)
    return { kind: 'absent', reason: 'in a register that cannot be read', size: Infinity };
  const bytes = toBytes(value, 4);
  return standpoint.present === 'all'
    ? { kind: 'register', register, first: 0, bytes, size: 4 }
    : { kind: 'value', bytes, origin: IN_CALLER, size: 4 };
}
