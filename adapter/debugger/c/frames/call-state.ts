import type { Machine } from '../../../../emulator';
import { equalBytes } from '../../../common/bytes';
import type { CompiledVariable, ValuePiece } from '../../../program/compiled';
import { linkAddress } from '../../../program/debug-info';
import { lazy } from '../../../program/lazy';
import { LONGEST_INSTRUCTION, withInstruction } from '../../../x86/decode';
import { readLinear } from '../../../x86/linear-memory';
import type { Activation } from '../../inspect/frames';
import { absent, constant, isMissing, type Place, readBytes, slice, Unavailable } from '../values/place';
import { isScalar, plain, sizeIfKnown } from '../values/types';
import { AddressSpace } from './address-space';
import { registersAtEntry } from './entry';
import { type FrameState, placeOfStatic } from './frame-state';
import type { Past } from './past';
import { hasCompiledSource, type Program } from './program';
import {
  ESP,
  type FrameRegisters,
  registersBefore,
  registersOf,
  type Segments,
  segmentsOf,
} from './registers';
import { type Found, LARGEST_COPY, locateFrom, type Standpoint } from './standpoint';

const AT_CALL = 'the compiler has dropped it, and this is its value at the call';

/** Half a number is none, while the members that are left of a structure are worth having. */
function isLost({ type: declared }: CompiledVariable, place: Place): boolean {
  const type = plain(declared);
  return isScalar(type)
    ? slice(place.pieces, 0, type.size).some(({ kind }) => kind === 'absent')
    : isMissing(place);
}

/** The variables of one call of a compiled function. */
export class CallState implements FrameState {
  readonly argumentsAtCall = new Set<string>();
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
    return (this.knownSpace = new AddressSpace(this.machine, this.program, this.segments(), displacement));
  }

  locate(variable: CompiledVariable): Place {
    try {
      if (variable.isStatic) return placeOfStatic(variable, this.space, this.activation.offset);
      const { place, usesEntryValue } = this.locateLocal(variable);
      const isDropped = isLost(variable, place);
      const atCall =
        variable.isArgument &&
        (isDropped || (usesEntryValue && isScalar(plain(variable.type)))) &&
        this.valueAtCall(variable);
      if (atCall && (isDropped || equalBytes(atCall, readBytes(this.space, place, atCall.length)))) {
        this.argumentsAtCall.add(variable.name);
        return { ...constant(atCall, AT_CALL), isAtCall: true };
      }
      const { enteredBy } = this.activation;
      return {
        pieces: place.pieces,
        call: enteredBy && { entered: enteredBy.entered, thread: this.machine.cpu.thread },
      };
    } catch (error) {
      if (error instanceof Unavailable) return absent(error.reason);
      throw error;
    }
  }

  private readonly registers = lazy((): FrameRegisters => {
    const { leftBy } = this.activation;
    return leftBy ? registersBefore(this.past, leftBy) : registersOf(this.machine);
  });

  /** A caller in the same flat segments needs no replay for them, and without optimisation none at all. */
  private readonly segments = lazy((): Segments => {
    const { cpu } = this.machine;
    const { leftBy } = this.activation;
    const now = segmentsOf(this.machine);
    if (!leftBy) return now;
    const isFlat =
      cpu.mode === 'protected' && now.dataBase === now.codeBase && now.stackBase === now.codeBase;
    const isSame = leftBy.cs === cpu.get('cs') && (leftBy.address - leftBy.eip) >>> 0 === now.codeBase;
    return isFlat && isSame ? now : this.registers();
  });

  /** The offset of the first instruction of the function, which may hold this call inlined. */
  private get entry(): number {
    const { offset } = this.activation;
    return this.program.info.functionAt(offset)?.entry ?? offset;
  }

  private entryRegisters(): FrameRegisters {
    const { entry, machine } = this;
    const { base, offset, enteredBy, leftBy } = this.activation;
    if (entry === offset) return this.registers();
    const identity = { entry: (base + entry) >>> 0, enteredBy, thread: machine.cpu.thread };
    return registersAtEntry(this.past, identity, leftBy ? leftBy.entered - 1 : machine.steps);
  }

  private locateLocal(variable: CompiledVariable): Found {
    const { listing, offset, leftBy } = this.activation;
    if (leftBy?.kind !== 'near') return locateFrom(this.standpoint(offset), variable);
    // A compiler describes what survives a call for its last byte.
    const bytes = listing.image.bytes.subarray(offset, offset + LONGEST_INSTRUCTION);
    const last = offset + withInstruction(bytes, leftBy.bits, 0, ({ length }) => length) - 1;
    const during = locateFrom(this.standpoint(last), variable);
    // The call may overwrite the copy in a register, but it cannot change the variable.
    return isLost(variable, during.place)
      ? locateFrom(this.pastStandpoint(offset, this.registers), variable)
      : during;
  }

  /** Undefined if the compiler does not say where the argument arrives. */
  private valueAtCall(variable: CompiledVariable): Uint8Array | undefined {
    const size = sizeIfKnown(variable.type);
    // An inlined call has no one moment at which its arguments are all in place.
    if (this.activation.inlineLevel > 0 || !size || size > LARGEST_COPY) return undefined;
    const atEntry = this.pastStandpoint(this.entry, () => this.entryRegisters());
    const { place, pieces } = locateFrom(atEntry, variable);
    // A value that is worked out may be that after a statement which an optimiser counts as done at the entry.
    const isStored = pieces.every(({ kind }) => kind === 'memory' || kind === 'register');
    if (pieces.length > 0) return isStored ? readBytes(this.space, place, size) : undefined;

    // clang describes an argument on the stack only from the end of the prologue. It lies above the frame all along.
    const offset = this.program.info.functionAt(this.entry)?.bodyStart ?? this.entry;
    const later = locateFrom({ ...atEntry, offset, registers: () => [] }, variable);
    const isAbove = (piece: ValuePiece): boolean =>
      piece.kind === 'memory' && piece.address > this.entryRegisters().general[ESP];
    return later.pieces.length > 0 && later.pieces.every(isAbove)
      ? readBytes(this.space, later.place, size)
      : undefined;
  }

  private standpoint(offset: number): Standpoint {
    const { info } = this.program;
    const { entry = offset, bodyStart = offset } = info.functionAt(offset) ?? {};
    return {
      offset,
      stackBase: this.segments().stackBase,
      addressSize: info.addressSize,
      memory: this.space,
      present: this.activation.leftBy ? 'memory' : 'all',
      registers: () => this.registers().general,
      registersAtEntry: () => this.entryRegisters().general,
      recordedFrameAddress: this.recordedFrameAddress(entry),
      excuse: offset >= entry && offset < bodyStart ? 'not set up yet' : undefined,
    };
  }

  private pastStandpoint(offset: number, registers: () => FrameRegisters): Standpoint {
    return {
      ...this.standpoint(offset),
      memory: { read: (linear, length) => readLinear(this.past.at(registers().steps), linear, length) },
      present: 'nothing',
      registers: () => registers().general,
    };
  }

  /**
   * DWARF's canonical frame address, the stack pointer before the call, where the processor's record gives it. A
   * tail call keeps the stack as it was, which a jump from assembly need not.
   */
  private recordedFrameAddress(entry: number): number | undefined {
    const { enteredBy, base, listing } = this.activation;
    if (!enteredBy) return undefined;
    const offset = (enteredBy.target - base) >>> 0;
    if (offset !== entry && !hasCompiledSource({ listing, offset })) return undefined;
    return (enteredBy.stackAddress - this.segments().stackBase + this.program.info.addressSize) >>> 0;
  }
}
