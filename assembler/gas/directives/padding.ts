import { type Site, SourceError } from '../../diagnostics';
import { outputTooLarge } from '../../layout/object-file';
import type { StatementNote } from '../../layout/sections';
import { negativeFill } from '../../layout/tails';
import type { Cursor, Word } from '../../parse/cursor';
import { constant, fitsIn, littleEndian, type Value } from '../../symbols/values';
import { type Directive, type Directives, noteFor, type GasUnit } from '../unit';
import { emitValue } from './data';

interface Count {
  value: Value;
  site: Site;
  /** It was worked out from a label or `.`, so a negative count means that the program has outgrown its room. */
  measured: boolean;
}

function readCount(cursor: Cursor, { binder }: GasUnit): Count {
  const start = cursor.mark();
  const { placesRead } = binder;
  const value = binder.readValue(cursor);
  return { value, site: cursor.siteFrom(start), measured: binder.placesRead > placesRead };
}

/** The next argument, which may be left out, as in `.p2align 4,,7`. */
function optionalConstant(cursor: Cursor, unit: GasUnit): bigint | undefined {
  return cursor.accept(',') && !cursor.atEnd && cursor.peek() !== ','
    ? unit.binder.readConstant(cursor)
    : undefined;
}

/** A count that is known now; 0 if it is negative. */
function knownCount(
  { value, site, measured }: Count,
  itemSize: number,
  note: StatementNote,
  unit: GasUnit,
): number {
  if (value.addend * BigInt(itemSize) >= 2n ** 32n) throw outputTooLarge(site);
  if (value.addend >= 0n) return Number(value.addend);
  if (measured) throw negativeFill(value.addend, itemSize, note.operation, site);
  unit.reporter.warning(`the count of this ${note.operation} is ${value.addend}, so it is ignored`, site);
  return 0;
}

function fill(count: Count, pattern: number[], note: StatementNote, unit: GasUnit): void {
  if (count.value.symbol)
    unit.output.endFragment({ kind: 'fill', count: count.value, pattern, note, site: count.site });
  else unit.output.emit(note, pattern, [], knownCount(count, pattern.length, note, unit) * pattern.length);
}

const space =
  (itemSize: number): Directive =>
  (cursor, unit, word) => {
    const note = noteFor(word, unit, 'fill', itemSize);
    const count = readCount(cursor, unit);
    const { value, site } =
      cursor.accept(',') && !cursor.atEnd ? readCount(cursor, unit) : { value: constant(0n), site: word };
    if (!value.symbol && fitsIn(itemSize, value.addend))
      return fill(count, littleEndian(value.addend, itemSize), note, unit);
    if (count.value.symbol)
      throw new SourceError('with this filler, the count must be known at this line', count.site);
    const items = knownCount(count, itemSize, note, unit);
    unit.input.spendText(items * 32, word);
    for (let item = 0; item < items; item++) emitValue(value, itemSize, note, site, unit);
  };

const fillItems: Directive = (cursor, unit, word) => {
  const count = readCount(cursor, unit);
  const asked = cursor.accept(',') ? (cursor.peek() === ',' ? 0n : unit.binder.readConstant(cursor)) : 1n;
  const value = optionalConstant(cursor, unit) ?? 0n;
  const size = Math.min(Number(asked), 8);
  if (asked < 0n || asked > 8n)
    unit.reporter.warning(`the size of a .fill item is from 0 to 8, not ${asked}`, word);
  // Only four bytes of the value are used, whatever the size.
  if (size > 0)
    fill(count, littleEndian(BigInt.asUintN(32, value), size), noteFor(word, unit, 'fill', size), unit);
};

/** `.org`, and an assignment to `.`. */
export function moveTo(cursor: Cursor, unit: GasUnit, word: Word): void {
  const { value: target, site } = readCount(cursor, unit);
  const pattern = littleEndian(optionalConstant(cursor, unit) ?? 0n, 1);
  const note = { ...noteFor(word, unit, 'padding'), operation: '.org' };
  if (unit.output.structOffset !== undefined && !target.symbol) unit.output.structOffset = target.addend;
  else unit.output.endFragment({ kind: 'org', target, pattern, note, site });
}

export function alignTo(
  boundary: number,
  pattern: number[] | undefined,
  limit: number,
  word: Word,
  unit: GasUnit,
): void {
  const { output } = unit;
  const { section } = output.current;
  if (output.structOffset !== undefined) {
    output.structOffset = (output.structOffset + BigInt(boundary - 1)) & BigInt(-boundary);
  } else if (boundary > 1) {
    section.alignment = Math.max(section.alignment, boundary);
    const isNop = !pattern || (pattern.length === 1 && pattern[0] === 0x90);
    const filler = isNop && section.flags.executable ? undefined : (pattern ?? [0]);
    output.endFragment({
      kind: 'align',
      boundary,
      limit,
      pattern: filler,
      note: noteFor(word, unit, 'padding'),
      site: word,
    });
  }
}

export function checkBoundary(boundary: bigint, site: Site): number {
  if (boundary < 0n || (boundary & (boundary - 1n)) !== 0n)
    throw new SourceError('the alignment must be a power of 2', site);
  if (boundary > 2n ** 31n) throw new SourceError('the alignment is too large', site);
  return Math.max(Number(boundary), 1);
}

const align =
  (unitOfCount: 'bytes' | 'bits', fillerSize: number): Directive =>
  (cursor, unit, word) => {
    if (cursor.atEnd) return;
    const start = cursor.index;
    const count = unit.binder.readConstant(cursor);
    const bytes = unitOfCount === 'bytes' ? count : count < 0n ? -1n : 1n << (count > 32n ? 32n : count);
    const boundary = checkBoundary(bytes, cursor.siteFrom(start));
    const trailingComma = /^\s*,\s*$/.test(cursor.text.slice(cursor.index));
    const filler = optionalConstant(cursor, unit) ?? (trailingComma ? 0n : undefined);
    const limit = Number(BigInt.asUintN(32, optionalConstant(cursor, unit) ?? 0n));
    alignTo(boundary, filler === undefined ? undefined : littleEndian(filler, fillerSize), limit, word, unit);
  };

const nops: Directive = (cursor, unit, word) => {
  const { value: count, site } = readCount(cursor, unit);
  const longest = Math.max(Number(optionalConstant(cursor, unit) ?? 0n), 0);
  unit.output.endFragment({ kind: 'nops', count, longest, note: noteFor(word, unit, 'padding'), site });
};

export const PADDING_DIRECTIVES: Directives = {
  org: moveTo,
  fill: fillItems,
  'space skip zero ds.b dcb.b': space(1),
  'ds ds.w dcb dcb.w': space(2),
  'ds.l ds.s dcb.l': space(4),
  'ds.d': space(8),
  'align balign': align('bytes', 1),
  balignw: align('bytes', 2),
  balignl: align('bytes', 4),
  p2align: align('bits', 1),
  p2alignw: align('bits', 2),
  p2alignl: align('bits', 4),
  nops,
  nop(cursor, unit, word) {
    const size = cursor.atEnd ? 1 : Number(unit.binder.readConstant(cursor));
    unit.output.emit(noteFor(word, unit, 'code'), [0x90], [], Math.max(size, 1));
  },
};
