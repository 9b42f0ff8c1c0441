import { byteCount, quote, type Site, SourceError, textOf } from '../../diagnostics';
import { encodeFloat, type FloatSize, leb128 } from '../../encode/numbers';
import { hex } from '../../hex';
import type { Fixup, StatementNote } from '../../layout/sections';
import type { Cursor } from '../../parse/cursor';
import { parseStringBytes, parseText } from '../../parse/strings';
import { constant, fitsIn, littleEndian, type Value } from '../../symbols/values';
import { type Directive, type Directives, noteFor, type GasUnit } from '../unit';

/** Stores one value in `size` bytes. */
export function emitValue(value: Value, size: number, note: StatementNote, site: Site, unit: GasUnit): void {
  if (value.symbol) {
    const fixup: Fixup = { offset: 0, size, value, relative: false, site };
    if (size === 8 && note.bits === 64) fixup.wide = 'whole';
    return unit.output.emit(note, littleEndian(0n, size), [fixup]);
  }
  if (!fitsIn(size, value.addend)) {
    const kept = hex(BigInt.asUintN(size * 8, value.addend));
    unit.reporter.warning(
      `${hex(value.addend)} does not fit in ${byteCount(size)}, and is cut to ${kept}`,
      site,
    );
  }
  unit.output.emit(note, littleEndian(value.addend, size));
}

/** A directive that takes any number of items between commas. */
const list =
  (itemSize: number, readItem: (cursor: Cursor, unit: GasUnit, note: StatementNote) => void): Directive =>
  (cursor, unit, word) => {
    if (cursor.atEnd) return;
    const note = noteFor(word, unit, 'data', itemSize);
    do readItem(cursor, unit, note);
    while (cursor.accept(','));
  };

const integers = (size: number) =>
  list(size, (cursor, unit, note) => {
    const start = cursor.mark();
    const missing = cursor.atEnd || cursor.peek() === ',';
    if (missing) unit.reporter.warning('a value is missing next to a comma; storing 0', note.site);
    emitValue(
      missing ? constant(0n) : unit.binder.readValue(cursor),
      size,
      note,
      cursor.siteFrom(start),
      unit,
    );
  });

/** Arithmetic has 64 bits, so the upper half is known only for a number written out. */
const octa = list(16, (cursor, unit, note) => {
  const start = cursor.mark();
  const expression = unit.binder.readExpression(cursor);
  const site = cursor.siteFrom(start);
  const negated = expression.kind === 'unary' && expression.operator === '-' ? expression.operand : undefined;
  if (negated?.kind === 'number') return emitValue(constant(-negated.value), 16, note, site, unit);
  if (expression.kind === 'number') return emitValue(constant(expression.value), 16, note, site, unit);
  const value = unit.binder.bind(expression);
  if (value.symbol || value.addend < 0n)
    throw new SourceError('write this .octa value as a plain number', site);
  emitValue(value, 16, note, site, unit);
});

/** Strings side by side are joined, and share one terminator. */
const strings = (size: number, terminated: boolean) =>
  list(size, (cursor, unit, note) => {
    if (cursor.atEnd || cursor.peek() === ',') return;
    const parts: number[][] = [];
    do parts.push(parseStringBytes(cursor, unit.sources));
    while (cursor.peek() === '"');
    const characters = parts.flat();
    const bytes = new Uint8Array((characters.length + (terminated ? 1 : 0)) * size);
    characters.forEach((character, index) => (bytes[index * size] = character));
    unit.output.emit(note, bytes);
  });

const DECIMAL = /(?:0[dfrs])?([-+]?)\s*(?=\.?\d)(\d{0,400})(?:\.(\d{0,400}))?(?:e([-+]?\d+))?/iy;

const floats = (size: FloatSize) =>
  list(size, (cursor, unit, note) => {
    const start = cursor.mark();
    const match = cursor.match(DECIMAL);
    if (!match) throw cursor.expected('a decimal number');
    const [, sign, whole, fraction = '', exponent = '0'] = match;
    const decimal = {
      negative: sign === '-',
      digits: BigInt(whole + fraction),
      exponent: Number(exponent) - fraction.length,
    };
    const bytes = encodeFloat(decimal, size);
    const site = cursor.siteFrom(start);
    if (!bytes)
      throw new SourceError(`${quote(textOf(site))} is out of the normal range of ${note.operation}`, site);
    unit.output.emit(note, bytes);
  });

const variableLength = (signed: boolean) =>
  list(1, (cursor, unit, note) => {
    const start = cursor.mark();
    const value = unit.binder.readValue(cursor);
    if (value.symbol)
      unit.output.endFragment({ kind: 'leb128', value, signed, note, site: cursor.siteFrom(start) });
    else unit.output.emit(note, leb128(value.addend, signed));
  });

const includeBinary: Directive = (cursor, unit, word) => {
  const start = cursor.mark();
  const name = parseText(cursor);
  const bytes = unit.sources.readBytes(unit.includes.require(name, cursor.siteFrom(start)))!;
  const skip = cursor.accept(',') ? Number(unit.binder.readConstant(cursor)) : 0;
  const count = (cursor.accept(',') ? Number(unit.binder.readConstant(cursor)) : 0) || bytes.length - skip;
  if (skip < 0 || count < 0 || skip + count > bytes.length) {
    throw new SourceError(
      `this range is outside "${name}", which has ${byteCount(bytes.length)}`,
      cursor.siteFrom(start),
    );
  }
  unit.output.emit(noteFor(word, unit, 'data', 1), bytes.subarray(skip, skip + count));
};

export const DATA_DIRECTIVES: Directives = {
  'byte dc.b': integers(1),
  'word short hword value 2byte dc dc.w': integers(2),
  'long int 4byte slong dc.l dc.a': integers(4),
  'quad 8byte': integers(8),
  octa,
  ascii: strings(1, false),
  'asciz string string8': strings(1, true),
  string16: strings(2, true),
  string32: strings(4, true),
  string64: strings(8, true),
  'float single ffloat dc.s': floats(4),
  'double dfloat dc.d': floats(8),
  'tfloat dc.x': floats(10),
  sleb128: variableLength(true),
  uleb128: variableLength(false),
  incbin: includeBinary,
};
