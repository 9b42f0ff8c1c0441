import { CP437, type Machine, type SegmentName } from '../../../emulator';
import { littleEndian } from '../../common/bytes';
import { hex, hexBytes } from '../../common/format';
import type { SourceMap } from '../../sourcemap/source-map';
import { describeSegment } from '../../x86/descriptors';
import { readLinear } from '../../x86/linear-memory';
import { FLAGS, isSegment, type RegisterView } from '../../x86/registers';
import type { Compiled } from '../expressions/compiler';
import { nameOfValue, ownLabelAt } from './names';

export interface Inspected {
  machine: Machine;
  sourceMap: SourceMap;
}

export interface Evaluation {
  value: number;
  /** Starts with the value in hex. */
  text: string;
  /** The linear address of the value, or of what it points at. */
  address?: number;
}

const LONGEST_STRING = 48;
const SEGMENT_OF_POINTER: Partial<Record<string, SegmentName>> = {
  esp: 'ss',
  ebp: 'ss',
  eip: 'cs',
  edi: 'es',
};
const CR0_BITS = { PE: 0, MP: 1, EM: 2, TS: 3, ET: 4, NE: 5, WP: 16, AM: 18, NW: 29, CD: 30, PG: 31 };

export const hexOfWidth = (value: number, width = 0): string => hex(value, Math.ceil(width / 4));

const isPrintable = (byte: number): boolean => byte >= 0x20 && byte < 0x7f;

export function quoteBytes(bytes: Uint8Array): string {
  return JSON.stringify(String.fromCharCode(...bytes))
    .replaceAll('\\u0000', '\\0')
    .replaceAll('\\u00', '\\x');
}

function character(byte: number): string {
  return byte >= 0x20 ? `'${CP437[byte]}'` : `'${quoteBytes(Uint8Array.of(byte)).slice(1, -1)}'`;
}

/** The linear address that a register holds, through the segment that goes with it. */
export function pointerOf({ cpu }: Machine, register: RegisterView, value: number): number | undefined {
  if (register.width < 16 || !register.register.startsWith('e') || register.register === 'eflags') {
    return undefined;
  }
  if (isSegment(register.register)) return undefined;
  return (cpu.segment(SEGMENT_OF_POINTER[register.register] ?? 'ds').base + value) >>> 0;
}

/** What a flag, a segment or a control register says; undefined for one that is just a number. */
export function meaningOf({ cpu }: Machine, { name, register }: RegisterView, value: number) {
  const setBits = (bits: [string, number][]): string =>
    `[${bits.flatMap(([bit, shift]) => ((value >>> shift) & 1 ? bit : [])).join(' ')}]`;
  if (isSegment(name)) {
    const segment = cpu.segment(name);
    if (cpu.mode === 'protected') return segment.access & 0x80 ? describeSegment(segment) : 'null selector';
    return `base ${hex(segment.base)}${segment.limit === 0xffff ? '' : `, limit ${hex(segment.limit)}`}`;
  }
  if (name === 'cr0') return setBits(Object.entries(CR0_BITS));
  if (register !== 'eflags') return undefined;
  const flag = FLAGS.find((each) => each.name === name);
  if (flag) return flag.meanings[value];
  return setBits(FLAGS.filter(({ width }) => width === 1).map((each) => [each.name, each.shift]));
}

/** One short line, for a list. */
export function briefValue(inspected: Inspected, value: number, width: number, pointer?: number): string {
  const label = pointer === undefined ? undefined : nameOfValue(inspected, value, pointer);
  const asCharacter = width === 8 && isPrintable(value) ? ` ${character(value)}` : '';
  return `${hexOfWidth(value, width)} ${label ?? `(${value}${asCharacter})`}`;
}

function inOtherBases(value: number, width?: number): string {
  const bits = width ?? (value > 0xffff || value < 0 ? 32 : value > 0xff ? 16 : 8);
  const signed = width && value >= 2 ** (width - 1) ? ` (${value - 2 ** width})` : '';
  const binary = (value >>> 0).toString(2).padStart(bits, '0');
  const low = `${bits > 8 ? 'low byte ' : ''}${character(value & 0xff)}`;
  return `${value}${signed} · 0b${binary.replace(/(?<=.)(?=(.{4})+$)/g, '_')} · ${low}`;
}

function contentsAt(machine: Machine, address: number): string | undefined {
  const bytes = readLinear(machine, address, LONGEST_STRING);
  const end = bytes.findIndex((byte) => !isPrintable(byte) && byte !== 10 && byte !== 13);
  if (end === -1 ? bytes.length > 0 : end >= 4)
    return quoteBytes(end === -1 ? bytes : bytes.subarray(0, end));
  return bytes.length > 0 ? hexBytes(bytes.subarray(0, 4)) : undefined;
}

const join = (separator: string, ...parts: (string | undefined)[]): string =>
  parts.filter(Boolean).join(separator);

/** All that is worth knowing about a value, for a hover or the console. */
export function describeExpression(compiled: Compiled, inspected: Inspected): Evaluation {
  const { machine } = inspected;
  const { register, width } = compiled;
  const value = compiled.read();
  const [inHex, others] = [hexOfWidth(value, width), inOtherBases(value, width)];
  if (compiled.address) {
    const address = compiled.address();
    const place = join(' ', `at ${hex(address)}`, nameOfValue(inspected, address));
    return { value, address, text: `${inHex} ${place} · ${others}` };
  }
  if (register) {
    const meaning = meaningOf(machine, register, value);
    if (meaning) return { value, text: `${inHex} ${meaning}${register.width > 2 ? ` · ${others}` : ''}` };
    const address = pointerOf(machine, register, value);
    const label = address === undefined ? undefined : nameOfValue(inspected, value, address);
    const isPointer = address !== undefined && (label !== undefined || !/[acd]x$/.test(register.name));
    const contents = isPointer ? contentsAt(machine, address) : undefined;
    const target = contents && `→ ${address === value ? '' : `${hex(address ?? 0)}: `}${contents}`;
    return { value, address, text: join(' · ', join(' ', inHex, label), others, target) };
  }
  const address = value >= 0 ? value : undefined;
  if (compiled.symbol?.symbol.kind === 'label') {
    const place = inspected.sourceMap.addressOfLabel(compiled.symbol.listing, compiled.symbol.symbol);
    const moved = place === value ? undefined : `now at ${hex(place)}`;
    const text = join(' · ', inHex, String(value), moved, labelContents(compiled, place, machine));
    return { value, address: place, text };
  }
  // A constant has its name already. What it points at may be worth adding.
  const name = compiled.symbol ? ownLabelAt(inspected, value) : nameOfValue(inspected, value);
  return { value, address, text: `${join(' ', inHex, name)} · ${others}` };
}

function labelContents({ symbol: named }: Compiled, address: number, machine: Machine): string | undefined {
  const offset = named?.symbol.offset;
  const entry = offset === undefined ? undefined : named?.listing.entryAt(offset);
  if (entry?.kind === 'code') return undefined;
  const isNumber = entry && entry.size === entry.itemSize && entry.size <= 4;
  const contents = isNumber
    ? hexOfWidth(littleEndian(readLinear(machine, address, entry.size)), entry.size * 8)
    : contentsAt(machine, address);
  return contents && `→ ${contents}`;
}
