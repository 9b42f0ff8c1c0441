import type { Machine, SegmentState, TableRegister } from '../../emulator';
import { littleEndian } from '../common/bytes';
import { hex, segmentOffset } from '../common/format';
import { UserError } from '../common/user-error';
import { readLinear } from './linear-memory';

type Rights = Pick<SegmentState, 'base' | 'limit' | 'access' | 'big'>;

const PRESENT = 0x80;
const CODE_OR_DATA = 0x10;
const SYSTEM_TYPES: Partial<Record<number, string>> = {
  1: '16-bit TSS',
  2: 'LDT',
  3: '16-bit TSS, busy',
  4: '16-bit call gate',
  5: 'task gate',
  6: '16-bit interrupt gate',
  7: '16-bit trap gate',
  9: '32-bit TSS',
  11: '32-bit TSS, busy',
  12: '32-bit call gate',
  14: '32-bit interrupt gate',
  15: '32-bit trap gate',
};

function decode(bytes: Uint8Array): Rights {
  const limit = littleEndian(bytes.subarray(0, 2)) + (bytes[6] & 0xf) * 0x10000;
  return {
    base: littleEndian(bytes.subarray(2, 5)) + bytes[7] * 0x1000000,
    limit: bytes[6] & 0x80 ? limit * 0x1000 + 0xfff : limit,
    access: bytes[5],
    big: (bytes[6] & 0x40) !== 0,
  };
}

function kindOf({ access, big }: Rights): string {
  if (!(access & CODE_OR_DATA)) return SYSTEM_TYPES[access & 0xf] ?? `reserved type ${access & 0xf}`;
  const words =
    access & 8
      ? ['code', access & 2 ? 'readable' : 'execute-only', access & 4 ? 'conforming' : '']
      : ['data', access & 2 ? 'writable' : 'read-only', access & 4 ? 'expand-down' : ''];
  return `${big ? 32 : 16}-bit ${words.filter(Boolean).join(', ')}`;
}

const privilegeOf = (access: number): string =>
  `DPL ${(access >> 5) & 3}${access & PRESENT ? '' : ', not present'}`;

export function describeSegment(segment: Rights): string {
  return `base ${hex(segment.base)}, limit ${hex(segment.limit)}, ${kindOf(segment)}, ${privilegeOf(segment.access)}`;
}

/** Any 8-byte entry of the GDT, an LDT or the IDT. */
export function describeDescriptor(bytes: Uint8Array): string {
  if (bytes.every((byte) => byte === 0)) return 'empty';
  const descriptor = decode(bytes);
  const { access } = descriptor;
  const isGate = !(access & CODE_OR_DATA) && access & 4;
  if (!isGate) return describeSegment(descriptor);
  const selector = littleEndian(bytes.subarray(2, 4));
  const high = access & 8 ? littleEndian(bytes.subarray(6, 8)) : 0;
  const offset = littleEndian(bytes.subarray(0, 2)) + high * 0x10000;
  const target = (access & 0xf) === 5 ? hex(selector) : segmentOffset(selector, offset);
  return `${kindOf(descriptor)} to ${target}, ${privilegeOf(access)}`;
}

export function selectorBase(machine: Machine, selector: number): number {
  const isLocal = (selector & 4) !== 0;
  const table: TableRegister = isLocal ? machine.cpu.segment('ldtr') : machine.cpu.gdtr;
  const bytes = readLinear(machine, table.base + (selector & 0xfff8), 8);
  if (selector < 4 || (selector | 7) > table.limit || bytes.length < 8) {
    throw new UserError(`Selector ${hex(selector)} names no descriptor in the ${isLocal ? 'LDT' : 'GDT'}.`);
  }
  return decode(bytes).base;
}
