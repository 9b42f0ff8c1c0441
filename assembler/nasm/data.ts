import { byteCount, quote, type Site, SourceError, textOf } from '../diagnostics';
import { hex } from '../hex';
import { LIMITS } from '../limits';
import { littleEndian } from '../symbols/values';
import type { TokenCursor } from './cursor';
import {
  type Expression,
  type FloatLiteral,
  parseExpression,
  parseFloatLiteral,
  parseString,
} from './expression';
import { floatBits } from './floats';
import type { Content } from './output';
import type { Pass } from './pass';
import { isNumber } from './sum';
import { SIZE_WORDS } from './words';

/** One thing in the list after `db` or its family. `size` is that of one element, in bytes. */
export type Item =
  | { kind: 'number'; size: number; value: Expression; site: Site; stray: Site | undefined }
  | { kind: 'string'; size: number; bytes: string }
  | { kind: 'float'; size: number; literal: FloatLiteral }
  /** `?` */
  | { kind: 'room'; size: number }
  | { kind: 'list'; items: Item[] }
  | { kind: 'dup'; count: Expression; item: Item; site: Site };

const endsItem = (cursor: TokenCursor): boolean => cursor.atEnd || cursor.sees(',') || cursor.sees(')');

function parseBracketed(cursor: TokenCursor, size: number, depth: number): Item {
  cursor.expect('(');
  const items = parseItems(cursor, size, depth);
  cursor.expect(')');
  return { kind: 'list', items };
}

/** `listMayFollow`: after `dup` or a size, a bracket starts a list and not an expression. */
function parseItem(cursor: TokenCursor, size: number, depth: number, listMayFollow: boolean): Item {
  const start = cursor.index;
  if (depth > LIMITS.expressionDepth) throw new SourceError('these lists are nested too deep', cursor.rest());
  if (cursor.peek()?.kind !== 'number') {
    if (cursor.accept('?')) return { kind: 'room', size };
    if (cursor.accept('%') || (listMayFollow && cursor.sees('(')))
      return parseBracketed(cursor, size, depth + 1);
    const statedSize = SIZE_WORDS.get(cursor.peekWord());
    if (statedSize && cursor.next()) return parseItem(cursor, statedSize, depth + 1, true);
    if ((cursor.sees('-') || cursor.sees('+')) && cursor.peek(1)?.kind === 'string')
      throw new SourceError(
        'NASM 2.16 misreads a string after a sign here; put it in brackets',
        cursor.rest(),
      );
    const literal = parseFloatLiteral(cursor);
    if (literal) return { kind: 'float', size, literal };
    const bytes = parseString(cursor);
    if (bytes !== undefined && endsItem(cursor)) return { kind: 'string', size, bytes };
    // NASM 2.16 garbles the line when two strings meet.
    if (bytes !== undefined && cursor.peek()?.kind === 'string') throw cursor.expected("','");
    cursor.index = start;
  }
  const value = parseExpression(cursor);
  const site = cursor.siteFrom(start);
  if (cursor.acceptWord('dup'))
    return { kind: 'dup', count: value, item: parseItem(cursor, size, depth + 1, true), site };
  if (size > 8)
    throw new SourceError(`an item of ${size} bytes must be a float or a string, such as 1.0`, site);
  return { kind: 'number', size, value, site, stray: skipStray(cursor, depth) };
}

/** Without a word, NASM 2.16 passes over one token after a number, or all from an unmatched `)` on. */
function skipStray(cursor: TokenCursor, depth: number): Site | undefined {
  if (depth === 0 && cursor.sees(')')) {
    const rest = cursor.rest();
    cursor.index = cursor.tokens.length;
    return rest;
  }
  if (endsItem(cursor) || cursor.peek()!.kind === 'broken') return undefined;
  const start = cursor.index++;
  if (endsItem(cursor)) return cursor.siteFrom(start);
  cursor.index = start;
  throw cursor.expected("','");
}

/** A comma may follow the last item. */
export function parseItems(cursor: TokenCursor, size: number, depth = 0): Item[] {
  const items: Item[] = [];
  while (!cursor.atEnd && !(depth > 0 && cursor.sees(')'))) {
    items.push(parseItem(cursor, size, depth, false));
    if (!cursor.accept(',')) break;
  }
  return items;
}

/** Whether any of the items, at any depth, passes a test. */
export function someItem(items: readonly Item[], test: (item: Item) => boolean): boolean {
  return items.some((item) => {
    if (item.kind === 'list') return someItem(item.items, test);
    return item.kind === 'dup' ? someItem([item.item], test) : test(item);
  });
}

function countOf({ count, site }: Extract<Item, { kind: 'dup' }>, pass: Pass): number {
  const value = pass.evaluate(count);
  if (!isNumber(value))
    throw new SourceError('the count of a dup must be a number that is known by this line', site);
  if (value.number < 0n) throw new SourceError(`the count of this dup comes to ${value.number}`, site);
  return Number(value.number);
}

export function sizeOfItem(item: Item, pass: Pass): number {
  if (item.kind === 'string') return Math.ceil(item.bytes.length / item.size) * item.size;
  if (item.kind === 'dup') return Math.min(countOf(item, pass) * sizeOfItem(item.item, pass), 2 ** 48);
  if (item.kind !== 'list') return item.size;
  let size = 0;
  for (const inner of item.items) size += sizeOfItem(inner, pass);
  return size;
}

function writeNumber(item: Extract<Item, { kind: 'number' }>, { bytes, fields }: Content, pass: Pass): void {
  const { size, site, stray } = item;
  const value = pass.evaluateWithoutRegisters(item);
  if (stray)
    pass.warn('other', `${quote(textOf(stray))} is ignored; is a comma or a bracket missing?`, stray);
  const known = isNumber(value);
  const above = value.number >> BigInt(size * 8);
  if (!known) fields.push({ offset: bytes.length, size, value, relative: false, site });
  else if (above !== 0n && above !== -1n) {
    const cut = hex(BigInt.asUintN(size * 8, value.number));
    pass.warn(
      'number-overflow',
      `${hex(value.number)} does not fit in ${byteCount(size)}, and is cut to ${cut}`,
      site,
    );
  }
  for (const byte of littleEndian(known ? value.number : 0n, size)) bytes.push(byte);
}

function writeCopies(item: Extract<Item, { kind: 'dup' }>, { bytes, fields }: Content, pass: Pass): void {
  const count = countOf(item, pass);
  if (count === 0) return;
  const once: Content = { bytes: [], fields: [] };
  writeItem(item.item, once, pass);
  pass.spend(Math.ceil((count * once.bytes.length) / 16) + count * once.fields.length * 20, item.site);
  for (let round = 0; round < count && once.bytes.length > 0; round++) {
    for (const field of once.fields) fields.push({ ...field, offset: bytes.length + field.offset });
    for (const byte of once.bytes) bytes.push(byte);
  }
}

export function writeItem(item: Item, content: Content, pass: Pass): void {
  const { bytes } = content;
  switch (item.kind) {
    case 'number':
      return writeNumber(item, content, pass);
    case 'dup':
      return writeCopies(item, content, pass);
    case 'list':
      for (const inner of item.items) writeItem(inner, content, pass);
      return;
    case 'float':
      return void bytes.push(...littleEndian(floatBits(item.literal, item.size, pass), item.size));
    default: {
      const text = item.kind === 'string' ? item.bytes : '';
      const size = sizeOfItem(item, pass);
      for (let index = 0; index < size; index++)
        bytes.push(index < text.length ? text.charCodeAt(index) & 0xff : 0);
    }
  }
}
