import { isSamePath } from '../common/paths';
import { countWhile } from '../common/search';
import type { Span } from '../program/compiled';
import {
  chainOf,
  type DebugInfo,
  type Label,
  labelsOf,
  lineAt,
  type LineEntry,
  linesNear,
  type SourceLocation,
} from '../program/debug-info';
import type { Image } from '../program/image';
import { isOnlyPrefixes } from '../x86/opcodes';
import { ByteIndex } from './byte-index';

export interface ImageByte {
  listing: Listing;
  offset: number;
}

/** An ELF file's code may be megabytes long, so only some of its runs of bytes are indexed. */
const LINKED_STRIDE = 16;

/** How many leading levels of two chains are on the same lines. */
export function sharedLevels(a: readonly SourceLocation[], b: readonly SourceLocation[]): number {
  let level = 0;
  while (level < Math.min(a.length, b.length) && a[level].line === b[level].line) {
    if (a[level].file !== b[level].file) break;
    level++;
  }
  return level;
}

const offsetsIn = ({ offset, size }: { offset: number; size: number }): number[] =>
  Array.from({ length: size }, (_, index) => offset + index);

/** An image and its debug information, arranged for the debugger's questions. */
export class Listing {
  /** It came from an ELF file, and not from our assembler. */
  readonly isLinked: boolean;
  /** The bytes that a link with other files fills in. */
  readonly openOffsets: ReadonlySet<number>;
  private index?: ByteIndex;
  private sortedLabels?: readonly Label[];
  private knownCode?: readonly number[];

  constructor(
    readonly image: Image,
    readonly debugInfo: DebugInfo,
  ) {
    this.isLinked = debugInfo.compiled !== undefined;
    this.openOffsets = new Set(debugInfo.openPlaces.flatMap(offsetsIn));
  }

  /** Those that the source defines, by offset. */
  get labels(): readonly Label[] {
    return (this.sortedLabels ??= labelsOf(this.debugInfo).filter(
      (label) => this.isLinked || label.definition,
    ));
  }

  /** The offsets of all instruction bytes whose values are known, ascending. */
  get codeOffsets(): readonly number[] {
    return (this.knownCode ??= this.debugInfo.lines
      .filter((entry) => entry.kind === 'code')
      .flatMap(offsetsIn)
      .filter((offset) => !this.openOffsets.has(offset)));
  }

  get byteIndex(): ByteIndex {
    const { compiled } = this.debugInfo;
    return (this.index ??= new ByteIndex(
      this.image.bytes,
      compiled?.codeSpans,
      compiled ? LINKED_STRIDE : 1,
    ));
  }

  /** Whether the image can have this value at this offset. */
  agrees(offset: number, byte: number): boolean {
    return this.image.bytes[offset] === byte || this.openOffsets.has(offset);
  }

  entryAt(offset: number): LineEntry | undefined {
    return lineAt(this.debugInfo, offset);
  }

  /** The stretch of an ELF file's instructions that holds this byte. */
  codeSpanAt(offset: number): Span | undefined {
    const spans = this.debugInfo.compiled?.codeSpans ?? [];
    const span = spans[countWhile(spans, (each) => each.offset <= offset) - 1] as Span | undefined;
    return span && offset < span.offset + span.size ? span : undefined;
  }

  labelAt(offset: number): Label | undefined {
    return this.labels[countWhile(this.labels, (label) => label.offset <= offset) - 1];
  }

  /** The label whose own code or data holds this byte. The filling after a program's end has none. */
  ownerOf(offset: number): Label | undefined {
    const label = this.labelAt(offset);
    if (label?.size) return offset < label.offset + label.size ? label : undefined;
    const entry = this.entryAt(offset);
    if (!label || !entry || label.offset === offset) return label;
    const isBuffer = entry.kind === 'fill' && this.entryAt(label.offset)?.kind === 'fill';
    return entry.kind === 'code' || entry.kind === 'data' || isBuffer ? label : undefined;
  }

  /** The outermost level of the entry's chain whose line begins with this entry. */
  openingLevel(entry: LineEntry): number {
    const lines = linesNear(this.debugInfo, entry.offset);
    const previous = lines[countWhile(lines, ({ offset }) => offset <= entry.offset) - 2] as
      LineEntry | undefined;
    if (!previous) return 0;
    return Math.min(sharedLevels(chainOf(previous), chainOf(entry)), entry.expandedFrom.length);
  }

  /** Where the processor starts on this statement: at its prefix, if that has a line of its own, as `rep` often does. */
  instructionStart(entry: LineEntry): LineEntry {
    const previous = entry.compiled ? undefined : this.entryAt(entry.offset - 1);
    if (!previous || entry.kind !== 'code' || this.labelAt(entry.offset)?.offset === entry.offset)
      return entry;
    const bytes = this.image.bytes.subarray(previous.offset, entry.offset);
    const isByteList = previous.kind === 'data' && previous.itemSize === 1 && !previous.isText;
    const isPrefix = (previous.kind === 'code' || isByteList) && isOnlyPrefixes(bytes);
    return isPrefix ? this.instructionStart(previous) : entry;
  }

  /** Whether another statement comes before it on its line, as in `cli; hlt`. */
  followsOnItsLine(entry: LineEntry): boolean {
    const previous = entry.compiled ? undefined : this.entryAt(entry.offset - 1);
    if (!previous || previous.kind === 'padding' || previous.location.column >= entry.location.column)
      return false;
    return sharedLevels(chainOf(previous), chainOf(entry)) > entry.expandedFrom.length;
  }

  /** Each list is in order of offset. Together they hold every entry that has a line of this file. */
  entriesWith(file: string): readonly (readonly LineEntry[])[] {
    return this.debugInfo.compiled?.linesWith(file) ?? [this.debugInfo.lines];
  }

  /** The statements of assembly with which a line begins: one for each time that it was expanded. */
  startsOfLine(file: string, line: number): { entry: LineEntry; level: number }[] {
    return this.entriesWith(file).flatMap((lines) =>
      lines.flatMap((entry, index) => {
        const level = levelOfLine(entry, file, line);
        if (level < 0 || entry.kind === 'padding' || entry.compiled) return [];
        const chain = chainOf(entry);
        const previous = index > 0 && lines[index - 1].kind !== 'padding' ? chainOf(lines[index - 1]) : [];
        const isRepeat = level === chain.length - 1 && previous[level]?.column >= entry.location.column;
        return sharedLevels(previous, chain) <= level || isRepeat ? [{ entry, level }] : [];
      }),
    );
  }

  /** The first line from `line` on that has bytes. */
  nextLineWithBytes(file: string, line: number): number | undefined {
    let nearest = Infinity;
    for (const entry of this.entriesWith(file).flat()) {
      if (entry.kind === 'padding') continue;
      const own = entry.compiled?.isStatement === false ? [] : chainOf(entry);
      for (const place of [...own, ...(entry.compiled?.alsoStarts ?? [])]) {
        if (place.line >= line && place.line < nearest && isSamePath(place.file, file)) nearest = place.line;
      }
    }
    return nearest === Infinity ? undefined : nearest;
  }
}

/** How many macro calls or inlined calls deep an entry is on this line; -1 if it is not. */
export function levelOfLine(entry: LineEntry, file: string, line: number): number {
  return chainOf(entry).findLastIndex((place) => place.line === line && isSamePath(place.file, file));
}
