// From the rows of a line table to entries that do not overlap.
import { countWhile } from '../../common/search';
import type { Notation } from '../../x86/notation';
import type { Span } from '../compiled';
import { type LineEntry, linkAddress, type SourceLocation } from '../debug-info';
import type { LinkedProgram } from './debug-format';
import { byOffset, endOf, spanAt } from './layout';

export interface PlacedRow {
  offset: number;
  /** Absent for code that belongs to no line. */
  location?: SourceLocation;
  isStatement: boolean;
  endsPrologue?: boolean;
}

/** The rows of one unbroken stretch of code, in order. */
export interface PlacedSequence extends Span {
  rows: PlacedRow[];
}

/** Which function, and which inlined calls within it, each byte belongs to. */
export interface Nesting {
  /** Each offset at which that changes, in order. */
  boundaries: readonly number[];
  callsAt(offset: number): LineEntry['expandedFrom'];
  /** Whether the line is written in another function than the innermost one at this byte. */
  isForeign(location: SourceLocation, offset: number): boolean;
  /** Where the innermost function at this byte is defined. */
  headAt(offset: number): SourceLocation | undefined;
}

const NO_CALLS: LineEntry['expandedFrom'] = [];
export const NO_NESTING: Nesting = {
  boundaries: [],
  callsAt: () => NO_CALLS,
  isForeign: () => false,
  headAt: () => undefined,
};

/** The rows that start at one offset, and the bytes up to the next such group. */
function* groupsOf(sequences: readonly PlacedSequence[]): Generator<Span & { rows: PlacedRow[] }> {
  let covered = 0;
  for (const sequence of [...sequences].sort(byOffset)) {
    const { rows } = sequence;
    for (let first = 0, next = 1; first < rows.length; first = next++) {
      const { offset } = rows[first];
      while (rows.at(next)?.offset === offset) next++;
      const end = Math.min(rows.at(next)?.offset ?? Infinity, endOf(sequence));
      if (offset < covered || end <= offset) continue;
      covered = end;
      yield { offset, size: end - offset, rows: rows.slice(first, next) };
    }
  }
}

function entryOf(
  { layout }: LinkedProgram,
  { offset, size }: Span,
  location: SourceLocation,
  syntax: Notation,
): LineEntry {
  return {
    offset,
    address: linkAddress(layout, offset),
    size,
    kind: spanAt(layout.codeSpans, offset) ? 'code' : 'data',
    syntax,
    isText: false,
    isAlignment: false,
    location,
    keyword: '',
    expandedFrom: NO_CALLS,
  };
}

/** An assembler writes no row for data, so an instruction's entry is ended at the next label. */
export function assemblyEntries(
  sequences: readonly PlacedSequence[],
  program: LinkedProgram,
  syntax: Notation,
): LineEntry[] {
  return [...groupsOf(sequences)].flatMap(({ offset, size, rows }) => {
    const location = rows.at(-1)?.location;
    const room = (program.symbols.nextLabelAfter(offset) ?? Infinity) - offset;
    return location ? entryOf(program, { offset, size: Math.min(size, room) }, location, syntax) : [];
  });
}

export function compiledEntries(
  sequences: readonly PlacedSequence[],
  program: LinkedProgram,
  nesting: Nesting,
): LineEntry[] {
  const { boundaries } = nesting;
  const entries: LineEntry[] = [];
  function add(offset: number, end: number, rows: readonly PlacedRow[]): void {
    const row = shownRow(rows, offset, nesting);
    const location = row?.location ?? inheritedLocation(entries, offset, nesting);
    if (!location) return;
    const passed = rows.flatMap((each) => (each.isStatement && each !== row ? (each.location ?? []) : []));
    const entry = entryOf(program, { offset, size: end - offset }, location, 'att');
    entry.expandedFrom = nesting.callsAt(offset);
    const isStatement = row?.isStatement ?? false;
    entry.compiled = passed.length > 0 ? { isStatement, alsoStarts: passed } : { isStatement };
    entries.push(entry);
  }
  for (const group of groupsOf(sequences)) {
    let { offset, rows } = group;
    for (
      let next = countWhile(boundaries, (each) => each <= offset);
      boundaries[next] < endOf(group);
      next++
    ) {
      add(offset, boundaries[next], rows);
      [offset, rows] = [boundaries[next], []];
    }
    add(offset, endOf(group), rows);
  }
  return entries;
}

/**
 * Of the rows at one address, GDB shows the last that starts a statement, or else the last. So do we, but a line of the
 * function that the byte belongs to comes before a line of one that was inlined there and left no code.
 */
function shownRow(rows: readonly PlacedRow[], offset: number, nesting: Nesting): PlacedRow | undefined {
  const known = rows.filter(({ location }) => location);
  if (known.length <= 1) return known.at(0);
  const own = known.filter(({ location }) => location && !nesting.isForeign(location, offset));
  const candidates = own.length > 0 ? own : known;
  return candidates.findLast(({ isStatement }) => isStatement) ?? candidates.at(-1);
}

const MOST_LOOKED_BACK = 64;

/** Code without a line of its own goes on with the last line that its function had. */
function inheritedLocation(
  entries: readonly LineEntry[],
  offset: number,
  nesting: Nesting,
): SourceLocation | undefined {
  const recent = entries.slice(-MOST_LOOKED_BACK);
  const last = recent.findLast(({ location }) => !nesting.isForeign(location, offset));
  return last?.location ?? nesting.headAt(offset);
}
