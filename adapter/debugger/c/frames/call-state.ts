import type { Machine } from '../../../../emulator';
import { equalBytes, toBytes } from '../../../common/bytes';
import type { CompiledVariable, FrameReader, ValuePiece } from '../../../program/compiled';
import { linkAddress } from '../../../program/debug-info';
import { LONGEST_INSTRUCTION, withInstruction } from '../../../x86/decode';
import { readLinear } from '../../../x86/linear-memory';
import type { Activation } from '../../inspect/frames';
import { absent, constant, type Piece, type Place, readBytes, Unavailable } from '../values/place';
import { sizeIfKnown } from '../values/types';
import { AddressSpace } from './address-space';
import { registersAtEntry } from './entry';
import { type FrameState, placeOfPieces, placeOfStatic } from './frame-state';
import type { Past } from './past';
import { hasCompiledSource, type Program } from './program';
import { DWARF_REGISTERS, ESP, type FrameRegisters, registersBefore, registersOf } from './registers';

const LARGEST_COPY = 4096;
const IN_CALLER = 'it is in a register of a caller, which the called function has put aside';

/** Where to look for a variable: an instruction, with the registers and the memory that go with it. */
interface Standpoint {
  offset: number;
  registers: FrameRegisters;
  /** Memory is read as it was then, and not as it is. */
  isPast: boolean;
}

interface Found {
  place: Place;
  pieces: ValuePiece[];
  usesEntryValue: boolean;
}

const isMissing = ({ pieces }: Place): boolean => pieces.every(({ kind }) => kind === 'absent');

/** The variables of one call of a compiled function. */
export class CallState implements FrameState {
  readonly argumentsAtCall = new Set<string>();
  private knownRegisters?: FrameRegisters;
  private knownSpace?: AddressSpace;

  constructor(
    readonly machine: Machine,
    private readonly past: Past,
    private readonly program: Program,
    private readonly activation: Activation,
  ) {}

  get space(): AddressSpace {
    if (this.knownSpace) return this.knownSpace;
    const { listing, offset, base } = this.activation;
    const displacement = base + offset - linkAddress(listing.debugInfo, offset);
    return (this.knownSpace = new AddressSpace(this.machine, this.program, this.registers, displacement));
  }

  locate(variable: CompiledVariable): Place {
    try {
      if (variable.isStatic) return placeOfStatic(variable, this.space, this.activation.offset);
      const { place, usesEntryValue } = this.locateLocal(variable);
      const mayBeAtCall = variable.isArgument && (isMissing(place) || usesEntryValue);
      const atCall = mayBeAtCall ? this.valueAtCall(variable) : undefined;
      const isAtCall =
        atCall && (isMissing(place) || equalBytes(atCall, readBytes(this.space, place, atCall.length)));
      if (!isAtCall) return { ...place, call: this.activation.enteredBy?.entered };
      this.argumentsAtCall.add(variable.name);
      return {
        ...constant(atCall, 'the compiler has dropped it, and this is its value at the call'),
        isAtCall,
      };
    } catch (error) {
      if (error instanceof Unavailable) return absent(error.reason);
      throw error;
    }
  }

  private get registers(): FrameRegisters {
    const { leftBy } = this.activation;
    return (this.knownRegisters ??= leftBy ? registersBefore(this.past, leftBy) : registersOf(this.machine));
  }

  private get entry(): number | undefined {
    return this.program.info.scopesAt(this.activation.offset).at(0)?.entry;
  }

  private get entryRegisters(): FrameRegisters {
    const { base, offset, enteredBy } = this.activation;
    const { entry = offset, registers } = this;
    const identity = { entry: (base + entry) >>> 0, enteredBy, thread: this.machine.cpu.thread };
    return entry === offset ? registers : registersAtEntry(this.past, identity, registers);
  }

  private locateLocal(variable: CompiledVariable): Found {
    const { registers } = this;
    const { listing, offset, leftBy } = this.activation;
    if (leftBy?.kind !== 'near') return this.locateFrom(variable, { offset, registers, isPast: false });
    // A compiler describes what survives a call for its last byte.
    const bytes = listing.image.bytes.subarray(offset, offset + LONGEST_INSTRUCTION);
    const last = offset + withInstruction(bytes, leftBy.bits, 0, ({ length }) => length) - 1;
    const during = this.locateFrom(variable, { offset: last, registers, isPast: false });
    // The call may overwrite the copy in a register, but it cannot change the variable.
    return isMissing(during.place) ? this.locateFrom(variable, { offset, registers, isPast: true }) : during;
  }

  /** Undefined if the compiler does not say where the argument arrives. */
  private valueAtCall(variable: CompiledVariable): Uint8Array | undefined {
    const { entry } = this;
    const size = sizeIfKnown(variable.type);
    // An inlined call has no one moment at which its arguments are all in place.
    if (this.activation.inlineLevel > 0 || entry === undefined || !size || size > LARGEST_COPY)
      return undefined;
    const { place, pieces } = this.locateFrom(variable, {
      offset: entry,
      registers: this.entryRegisters,
      isPast: true,
    });
    // An optimiser may describe a statement or two as done before the first instruction.
    if (pieces.length === 0 || pieces.some(({ kind }) => kind === 'value' || kind === 'absent'))
      return undefined;
    return isMissing(place) ? undefined : readBytes(this.space, place, size);
  }

  private locateFrom(variable: CompiledVariable, standpoint: Standpoint): Found {
    const { offset, registers, isPast } = standpoint;
    const read = (linear: number, length: number): Uint8Array =>
      isPast ? readLinear(this.past.at(registers.steps), linear, length) : this.space.read(linear, length);
    const onStack = (address: number): number => (registers.stackBase + address) >>> 0;
    let usesEntryValue = false;
    let reason: string | undefined;
    const atEntry = (number: number): number | undefined => {
      try {
        return this.entryRegisters.general.at(number);
      } catch (error) {
        if (!(error instanceof Unavailable)) throw error;
        ({ reason } = error);
        return undefined;
      }
    };
    const widened = (value?: number): bigint | undefined => (value === undefined ? undefined : BigInt(value));
    const reader: FrameReader = {
      register: (number) => widened(registers.general.at(number)),
      registerAtEntry(number) {
        usesEntryValue = true;
        return widened(atEntry(number));
      },
      read(address, length) {
        const bytes = read(onStack(address), length);
        return bytes.length === length ? bytes : undefined;
      },
      recordedFrameAddress: this.recordedFrameAddress,
    };
    let pieces = variable.locate(offset, reader);
    // The search for the entry may be long, so it is made only if a frame address is all that is missing.
    const needsFrame = (): boolean =>
      variable.locate(offset, { ...reader, recordedFrameAddress: registers.general[ESP] }).length > 0;
    if (pieces.length === 0 && reader.recordedFrameAddress === undefined && needsFrame()) {
      const stackPointer = atEntry(ESP);
      const recordedFrameAddress = stackPointer && stackPointer + this.program.info.addressSize;
      pieces = variable.locate(offset, { ...reader, recordedFrameAddress });
    }
    if (pieces.length === 0 && this.isInPrologue(offset)) reason ??= 'not set up yet';
    const resolve = (piece: Extract<ValuePiece, { kind: 'memory' | 'register' }>): Piece => {
      if (piece.kind === 'register') return this.registerPiece(piece.number, standpoint);
      if (!isPast) return { kind: 'memory', address: onStack(piece.address), size: Infinity };
      const size = Math.min(piece.size ?? sizeIfKnown(variable.type) ?? 0, LARGEST_COPY);
      const bytes = read(onStack(piece.address), size).slice();
      return constant(bytes, 'the call may overwrite its memory').pieces[0];
    };
    return { place: placeOfPieces(pieces, resolve, reason), pieces, usesEntryValue };
  }

  private isInPrologue(offset: number): boolean {
    const compiled = this.program.info.functionAt(offset);
    return compiled !== undefined && offset >= compiled.entry && offset < compiled.bodyStart;
  }

  private registerPiece(number: number, { registers, isPast }: Standpoint): Piece {
    const register = DWARF_REGISTERS.at(number);
    if (!register)
      return { kind: 'absent', reason: 'in a register that this processor lacks', size: Infinity };
    const bytes = toBytes(registers.general[number], 4);
    return isPast || this.activation.leftBy
      ? { kind: 'value', bytes, origin: IN_CALLER, size: 4 }
      : { kind: 'register', register, first: 0, bytes, size: 4 };
  }

  /**
   * DWARF's canonical frame address, the stack pointer before the call, where the processor's record gives it. A
   * tail call keeps the stack as it was, which a jump from assembly need not.
   */
  private get recordedFrameAddress(): number | undefined {
    const { enteredBy, base, listing } = this.activation;
    if (!enteredBy) return undefined;
    const offset = (enteredBy.target - base) >>> 0;
    if (offset !== this.entry && !hasCompiledSource({ listing, offset })) return undefined;
    return (enteredBy.stackAddress - this.registers.stackBase + this.program.info.addressSize) >>> 0;
  }
}
