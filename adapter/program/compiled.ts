// What a compiler and a linker tell of a program. It is read when it is asked for, since it can be very large.
import type { DataType, TypeTag } from './data-types';
import type { LineEntry, SourceLocation } from './debug-info';

/** A stretch of the image's bytes. */
export interface Span {
  offset: number;
  size: number;
}

/** The state of one call. Addresses are the program's own, before a segment base is added. */
export interface FrameReader {
  /** By DWARF's number for it. Undefined when this frame's value is not known. */
  register(number: number): bigint | undefined;
  /** The same, as the function was entered. */
  registerAtEntry(number: number): bigint | undefined;
  /** Undefined unless all of it can be read. */
  read(address: number, length: number): Uint8Array | undefined;
  /** The stack pointer before the call pushed its return address, as the processor's record has it. */
  readonly recordedFrameAddress?: number;
}

/** Where a value is. An optimiser may split one into several pieces, lowest bytes first. */
export type ValuePiece = { size?: number } & (
  | { kind: 'memory'; address: number }
  | { kind: 'register'; number: number }
  | { kind: 'value'; bytes: Uint8Array }
  | { kind: 'absent' }
);

export interface CompiledVariable {
  name: string;
  readonly type: DataType;
  isArgument: boolean;
  /** It has one address for the whole run. */
  isStatic: boolean;
  definition?: SourceLocation;
  /** While the instruction at `offset` is next. Empty where the compiler has dropped it. */
  locate(offset: number, frame: FrameReader): ValuePiece[];
}

/** A function, or one call of it that was inlined. */
export interface FunctionScope {
  name: string;
  /** The offset of its first instruction. */
  entry: number;
  /** The arguments in order, then the locals that are in scope, the innermost block's last. */
  readonly variables: readonly CompiledVariable[];
}

export interface CompiledFunction {
  name: string;
  entry: number;
  /** Where its arguments are in place, and so where a breakpoint on it belongs. */
  readonly bodyStart: number;
  spans: readonly Span[];
}

export interface CompiledInfo {
  /** The bytes that are instructions, in order. */
  codeSpans: readonly Span[];
  /** The size of a pointer, in bytes. */
  addressSize: 4 | 8;
  /** The entries of the compilation unit that holds this byte, in order of offset. */
  linesNear(offset: number): readonly LineEntry[];
  /** The entries of each compilation unit that has code from this file. */
  linesWith(file: string): readonly (readonly LineEntry[])[];
  /** From the debug information, or else the symbol table. */
  functionAt(offset: number): CompiledFunction | undefined;
  /** Where the body of each function of this name starts, and of each call of it that was inlined. */
  bodiesNamed(name: string): readonly { offset: number; inlineLevel: number }[];
  /** The function that holds this byte, then each inlined call within it: one for each level of the line's chain. */
  scopesAt(offset: number): readonly FunctionScope[];
  /** The variables outside functions that the compilation unit of this byte defines. */
  unitVariables(offset: number): readonly CompiledVariable[];
  /** A variable outside functions. The compilation unit of `near` is searched first. */
  findVariable(name: string, near?: number): CompiledVariable | undefined;
  /** A typedef or a base type, or with `tag` a structure, union or enumeration. */
  findType(name: string, tag?: TypeTag, near?: number): DataType | undefined;
  findEnumerator(name: string, near?: number): { value: bigint; type: DataType } | undefined;
}
