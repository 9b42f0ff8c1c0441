// Values as text. An integer starts with its decimal value, and a pointer with its hex.
import { hex, hexBytes, plural } from '../../../common/format';
import type { DataType } from '../../../program/data-types';
import { quoteBytes } from '../../inspect/values';
import type { AddressSpace } from '../frames/address-space';
import { addressOf, inMemoryAt, partOf, readBytes, readScalar, Unavailable, type Value } from './place';
import type { Scalar } from './scalars';
import * as types from './types';

const LONGEST_STRING = 200;
const LONGEST_INNER_STRING = 32;
/** A structure's or an array's summary ends soon after this many characters. */
const SUMMARY_LENGTH = 100;
const DEEPEST_SUMMARY = 3;
const MOST_RAW_BYTES = 16;

type EnumType = Extract<DataType, { kind: 'enum' }>;
type ArrayType = Extract<DataType, { kind: 'array' }>;

const isText = (byte: number): boolean => (byte >= 0x20 && byte < 0x7f) || [9, 10, 13].includes(byte);

export function formatValue(value: Value, space: AddressSpace): string {
  return format(value, space, 0) + (value.place.isAtCall ? ' (at the call)' : '');
}

/** Without what a pointer leads to. */
export function formatScalar(value: Scalar, type: types.ScalarType, isBrief = false): string {
  if (typeof value === 'number') return formatFloat(value, type.size);
  if (type.kind === 'pointer') return `0x${value.toString(16)}`;
  if (type.kind === 'enum') return formatEnum(value, type, isBrief);
  if (type.encoding === 'boolean' && value <= 1n) return value ? 'true' : 'false';
  const isByte = type.encoding === 'unsigned-char';
  if (types.isCharacter(type) && (!isByte || (isText(Number(value)) && !isBrief))) {
    return `${value} '${quoteCharacter(Number(value) & 0xff)}'`;
  }
  // Unsigned numbers are mostly addresses and masks, which mean little in decimal.
  return isBrief || types.isSigned(type) || value < 10n
    ? String(value)
    : `${value} (0x${value.toString(16)})`;
}

function format(value: Value, space: AddressSpace, depth: number): string {
  const { place } = value;
  const type = space.program.resolve(value.type);
  try {
    const [first] = place.pieces;
    if (first.kind === 'absent' && place.pieces.length === 1) throw new Unavailable(first.reason);
    if (types.isScalar(type)) {
      const scalar = readScalar(space, place, type);
      if (type.kind === 'pointer') return formatPointer(scalar as bigint, type, space, depth);
      return formatScalar(scalar, type, depth > 0);
    }
    // One reason for all of it reads better than the same one for each part.
    if (addressOf(place) !== undefined && types.sizeIfKnown(type)) readBytes(space, place, 1);
    if (types.isRecord(type)) return formatRecord(value, type, space, depth);
    if (type.kind === 'array') return formatArray(value, type, space, depth);
    if (type.kind === 'function') return formatAddress(value, type, space);
    if (type.kind === 'void' || !type.size) return '<nothing to show>';
    const bytes = hexBytes(readBytes(space, place, Math.min(type.size, MOST_RAW_BYTES)));
    return `<${type.name}, ${plural(type.size, 'byte')}> ${bytes}${type.size > MOST_RAW_BYTES ? ' …' : ''}`;
  } catch (error) {
    if (error instanceof Unavailable) return `<${error.reason}>`;
    throw error;
  }
}

function quoteCharacter(byte: number): string {
  return byte === 0x27 ? "\\'" : byte === 0x22 ? '"' : quote(Uint8Array.of(byte)).slice(1, -1);
}

function quote(bytes: Uint8Array): string {
  return quoteBytes(bytes).replace(/[\x7f-\xff]/g, (each) => `\\x${each.charCodeAt(0).toString(16)}`);
}

/** With the fewest digits that give the same number back. */
function formatFloat(value: number, size: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf';
  if (Object.is(value, -0)) return '-0';
  for (let digits = 1; size === 4 && digits <= 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return String(short);
  }
  return String(value);
}

/** `GREEN (1)`, or for flags `READ | WRITE (3)`. */
function formatEnum(value: bigint, { enumerators, size }: EnumType, isBrief: boolean): string {
  const exact = enumerators.find((each) => BigInt.asUintN(size * 8, each.value ^ value) === 0n);
  const areFlags = enumerators.every((each) => each.value >= 0n && (each.value & (each.value - 1n)) === 0n);
  const flags = areFlags ? enumerators.filter((each) => each.value & value) : [];
  const isCovered = flags.length > 0 && flags.reduce((all, each) => all | each.value, 0n) === value;
  const name = exact?.name ?? (isCovered ? flags.map((each) => each.name).join(' | ') : undefined);
  return name === undefined ? String(value) : isBrief ? name : `${name} (${value})`;
}

function formatPointer(pointer: bigint, type: types.PointerType, space: AddressSpace, depth: number): string {
  if (pointer === 0n) return '0x0';
  const target = types.plain(type.target);
  const name = space.nameOf(pointer, target.kind === 'function');
  const text = types.isCharacter(target)
    ? stringAt(space.linearOf(pointer), target, space, depth)
    : undefined;
  return [formatScalar(pointer, type), name && `<${name}>`, text].filter(Boolean).join(' ');
}

/** For what has a place and no size: a function, a label, or an array declared with `[]`. */
function formatAddress({ place }: Value, target: DataType, space: AddressSpace, depth = 0): string {
  const address = addressOf(place);
  if (address === undefined) return '<not in memory>';
  const pointer = space.pointerTo(address, target.kind === 'function');
  return formatPointer(pointer, types.pointerTo(target, space.program.info.addressSize), space, depth);
}

function stringAt(
  linear: number,
  character: DataType,
  space: AddressSpace,
  depth: number,
): string | undefined {
  const most = depth > 0 ? LONGEST_INNER_STRING : LONGEST_STRING;
  const bytes = space.read(linear, most + 1);
  if (bytes.length === 0) return `<no memory at ${hex(linear)}>`;
  return asString(bytes, character, most, false);
}

/** Up to the first zero. Bytes that are declared unsigned are text only if they look like it. */
function asString(
  bytes: Uint8Array,
  character: DataType,
  most: number,
  isWhole: boolean,
): string | undefined {
  const end = bytes.indexOf(0);
  const text = bytes.subarray(0, Math.min(end < 0 ? bytes.length : end, most));
  const isBytes = character.kind === 'base' && character.name !== 'char';
  if (isBytes && (text.length < 2 || !text.every(isText))) return undefined;
  return quote(text) + (end >= 0 || (isWhole && bytes.length <= most) ? '' : '…');
}

function formatArray(value: Value, type: ArrayType, space: AddressSpace, depth: number): string {
  const { element, count } = type;
  const size = types.sizeIfKnown(element);
  if (!count || size === undefined) return formatAddress(value, element, space, depth);
  if (types.isCharacter(types.plain(element)) && value.place.pieces.every(({ kind }) => kind !== 'absent')) {
    const most = depth > 0 ? LONGEST_INNER_STRING : LONGEST_STRING;
    const bytes = readBytes(space, value.place, Math.min(count, most + 1));
    const text = asString(bytes, types.plain(element), most, true);
    if (text !== undefined) return text;
  }
  return summary(count, depth, (index) =>
    format({ type: element, place: partOf(value.place, index * size, size) }, space, depth + 1),
  );
}

function formatRecord(value: Value, type: types.RecordType, space: AddressSpace, depth: number): string {
  if (type.size === undefined) return '<declared, but not defined with -g>';
  const members = types
    .namedMembers(type)
    .map((member) => ({ name: member.name, ...memberOf(value, member) }));
  const [start, length] = members;
  if (type.name === '&str' && members.length === 2) {
    const word = types.integerType(space.program.info.addressSize, false);
    const [pointer, size] = [start, length].map(({ place }) => readScalar(space, place, word) as bigint);
    const shown = Math.min(Number(size), LONGEST_STRING);
    return quote(readBytes(space, inMemoryAt(space.linearOf(pointer)), shown)) + (size > shown ? '…' : '');
  }
  return summary(
    members.length,
    depth,
    (at) => `${members[at].name} = ${format(members[at], space, depth + 1)}`,
  );
}

export function memberOf(
  { place }: Value,
  { type, offset, bits }: types.RecordType['members'][number],
): Value {
  return { type, place: partOf(place, offset, types.sizeIfKnown(type) ?? 0, bits) };
}

function summary(count: number, depth: number, item: (index: number) => string): string {
  if (depth >= DEEPEST_SUMMARY) return '{…}';
  const items: string[] = [];
  for (let length = 0; items.length < count && length < SUMMARY_LENGTH / (depth + 1);) {
    items.push(item(items.length));
    length += items[items.length - 1].length + 2;
  }
  return `{${[...items, ...(items.length < count ? ['…'] : [])].join(', ')}}`;
}
