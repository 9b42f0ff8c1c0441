import type { CompiledFunction, FrameReader, Span } from '../compiled';
import { lazy } from '../lazy';
import { endOf, holds, type Layout } from '../linked/layout';
import type { PlacedRow } from '../linked/line-entries';
import { readPrologue, releasedBy, stackRegisters } from '../linked/prologue';
import { AT, OP } from './constants';
import { evaluateLocation, registerOf, type Surroundings } from './expression';
import type { Scope } from './scope-tree';
import { expressionFinder, type FrameOwner, hasLocationList, surroundingsWithoutFrame } from './variables';

export interface FunctionSurroundings {
  layout: Layout;
  /** The rows of the line table within these bytes. */
  rowsIn(span: Span): readonly PlacedRow[];
  /** The stack pointer before the call, by the unwind tables. */
  unwoundFrameAddress(offset: number, frame: FrameReader): bigint | undefined;
}

const LONGEST_EDGE = 64;

/** A function that has code of its own, and so a stack frame. */
export class DwarfFunction implements CompiledFunction, FrameOwner {
  readonly entry: number;
  readonly spans: readonly Span[];
  private readonly addressSize: number;
  private readonly frameBaseAt: (offset: number) => Uint8Array | undefined;

  constructor(
    readonly name: string,
    private readonly scope: Scope,
    private readonly file: FunctionSurroundings,
  ) {
    this.entry = scope.start;
    this.spans = scope.spans;
    this.addressSize = scope.entry.unit.addressSize;
    this.frameBaseAt = expressionFinder(scope.entry, AT.frameBase, file.layout);
  }

  get bodyStart(): number {
    return this.prologueEnd();
  }

  /** clang marks the place. gcc does not: it is the second row, unless the optimiser tracks variables from the entry. */
  private readonly prologueEnd = lazy(() => {
    const { entry, scope } = this;
    const span = scope.spans.find((each) => holds(each, entry));
    if (!span || scope.entry.unit.isAssembly) return entry;
    const rows = this.file.rowsIn({ offset: entry, size: endOf(span) - entry });
    const marked = rows.find(({ endsPrologue }) => endsPrologue);
    if (marked) return marked.offset;
    const isTracked =
      rows.at(1)?.offset === entry || scope.entry.children().some((child) => hasLocationList(child));
    return isTracked ? entry : (rows.find(({ offset }) => offset > entry)?.offset ?? entry);
  });

  private readonly prologue = lazy(() => readPrologue(this.codeFrom(this.entry), this.addressSize));

  isSettled(expression: Uint8Array, offset: number, isArgument: boolean): boolean {
    if (offset < this.entry || offset >= this.bodyStart) return true;
    // An argument that came on the stack is in place from the start.
    const isAboveFrame = expression[0] === OP.fbreg && expression.length === 2 && expression[1] < 0x40;
    if (isArgument && isAboveFrame && this.frameBaseAt(offset)?.[0] === OP.callFrameCfa) return true;
    return [OP.lit0, OP.const1u, OP.constu, OP.consts, OP.implicitValue, OP.addr].includes(expression[0]);
  }

  surroundings(offset: number, frame: FrameReader): Surroundings {
    const { recordedFrameAddress: recorded } = frame;
    const frameAddress = lazy(() =>
      recorded === undefined ? this.file.unwoundFrameAddress(offset, frame) : BigInt(recorded),
    );
    const register = (number: number) => this.addressingRegister(number, offset, frame, frameAddress);
    const withoutBase = { ...surroundingsWithoutFrame(frame, this.file.layout), register, frameAddress };
    const frameBase = () => {
      const expression = this.frameBaseAt(offset);
      const number = expression && registerOf(expression);
      if (number !== undefined) return register(number);
      const place = expression && evaluateLocation(expression, this.scope.entry.unit, withoutBase).at(0);
      return place?.kind === 'memory' ? BigInt(place.address) : undefined;
    };
    return { ...withoutBase, frameBase };
  }

  /**
   * A compiler that counts from the frame pointer or the stack pointer for a whole function means the value that the
   * prologue leaves there. The epilogue changes it, and so does pushing the arguments of a call.
   */
  private addressingRegister(
    number: number,
    offset: number,
    frame: FrameReader,
    frameAddress: () => bigint | undefined,
  ): bigint | undefined {
    const { addressSize } = this;
    const { stackPointer, framePointer } = stackRegisters(addressSize);
    const base = this.scope.entry.block(AT.frameBase);
    if (!base || registerOf(base) !== number) return frame.register(number);
    const { frameSize, hasFramePointer } = this.prologue();
    const below =
      number === stackPointer ? frameSize : number === framePointer && hasFramePointer ? addressSize : 0;
    const start = below ? frameAddress() : undefined;
    if (below && start !== undefined) return start - BigInt(addressSize + below);
    const released = releasedBy(this.codeFrom(offset), addressSize);
    return (number === framePointer ? released.framePointer : below !== 0 && released.stackPointer)
      ? undefined
      : frame.register(number);
  }

  private codeFrom(offset: number): Uint8Array {
    return this.file.layout.bytes.subarray(offset, offset + LONGEST_EDGE);
  }
}
