// What is known of a program beyond its bytes, whichever tool made it. Offsets count into those bytes.
import { countWhile } from '../common/search';
import type { Notation } from '../x86/notation';
import type { CompiledInfo } from './compiled';

/** Lines and columns count from 1. */
export interface SourceLocation {
  file: string;
  line: number;
  column: number;
}

/** A stretch of the bytes that is linked to run at one address. */
export interface Segment {
  offset: number;
  size: number;
  address: number;
}

/** The bytes of one statement. */
export interface LineEntry {
  offset: number;
  /** The link address. */
  address: number;
  size: number;
  /** `fill` is space that was asked for by its size; `padding` only leads up to an address. */
  kind: 'code' | 'data' | 'fill' | 'padding';
  /** Absent where the debug information does not say. */
  bits?: 16 | 32 | 64;
  syntax: Notation;
  /** For data, the size of one item. */
  itemSize?: number;
  /** Data that was written as a string. */
  isText: boolean;
  /** Padding that aligns what follows, and so is not free for other use. */
  isAlignment: boolean;
  /** Where the statement is written: inside the macro's body, if it came from one. */
  location: SourceLocation;
  /** The mnemonic or directive that stands there, in lower case. It differs between syntaxes. */
  keyword: string;
  /** The macro calls or inlined calls that produced it, innermost first. */
  expandedFrom: readonly { macro: string; location: SourceLocation }[];
  /** Set when a compiler made it from C or the like. It may then be several instructions. */
  compiled?: {
    /** The compiler recommends it as a place to stop. */
    isStatement: boolean;
    /** Other statements that start here, and that the optimiser has left without bytes of their own. */
    alsoStarts?: readonly SourceLocation[];
  };
}

/** A name that has a number. */
export interface DebugSymbol {
  name: string;
  /** A label is an address in the program. */
  kind: 'label' | 'constant';
  value: number;
  /** Absent for a label outside the bytes, such as one in `.bss`. */
  offset?: number;
  /** Of a function or a variable, where a symbol table gives it. */
  size?: number;
  /** Absent for a name that the build or the linker gave. */
  definition?: SourceLocation;
}

export interface DebugInfo {
  /** In order of offset. There is at least one, and the first starts at offset 0. */
  segments: readonly Segment[];
  /** In order of offset. With `compiled`, asking for all of them is slow: see `linesNear`. */
  lines: readonly LineEntry[];
  symbols: readonly DebugSymbol[];
  /** Fields that only the link with other files fills in. In memory they may hold anything. */
  openPlaces: readonly { offset: number; size: number }[];
  /** Where the linker put it is not known, so the segments' addresses say nothing. */
  isUnlinked?: boolean;
  /** Every source file, the main one first. */
  files: readonly string[];
  /** Lines that a false condition left out. */
  inactive: readonly { file: string; firstLine: number; lastLine: number }[];
  /** Present for an ELF file. */
  compiled?: CompiledInfo;
}

export type Label = DebugSymbol & { offset: number };

/** The labels within the bytes, in order of offset. */
export function labelsOf({ symbols }: DebugInfo): Label[] {
  return symbols
    .filter((symbol): symbol is Label => symbol.kind === 'label' && symbol.offset !== undefined)
    .sort((a, b) => a.offset - b.offset);
}

/** Entries in order of offset, among them those around this byte. */
export function linesNear(info: DebugInfo, offset: number): readonly LineEntry[] {
  return info.compiled?.linesNear(offset) ?? info.lines;
}

export function lineAt(info: DebugInfo | undefined, offset: number): LineEntry | undefined {
  const lines = info ? linesNear(info, offset) : [];
  const entry = lines[countWhile(lines, (each) => each.offset <= offset) - 1] as LineEntry | undefined;
  return entry && offset < entry.offset + entry.size ? entry : undefined;
}

/** The address at which a byte is linked to run. */
export function linkAddress({ segments }: Pick<DebugInfo, 'segments'>, offset: number): number {
  const segment = segments[Math.max(0, countWhile(segments, (each) => each.offset <= offset) - 1)];
  return segment.address + offset - segment.offset;
}

/** Where a statement is written, from the outermost macro call in to the statement itself. */
export function chainOf(entry: LineEntry): SourceLocation[] {
  return [...entry.expandedFrom.map((call) => call.location).reverse(), entry.location];
}
