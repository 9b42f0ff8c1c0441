// The editor keeps a data breakpoint as one string: `ADDRESS:LENGTH`, details after commas, then `:NAME`.
import { hex } from '../common/format';
import { UserError } from '../common/user-error';
import {
  baseType,
  integerType,
  isFloat,
  isSigned,
  pointerTo,
  type ScalarType,
} from '../debugger/c/values/types';
import type { WatchedData } from '../debugger/c/watched';

export type NamedData = WatchedData & { name?: string };

/** The details: how to show it and its size, a bit field's first bit and width, and a local's call and thread. */
const DATA_ID =
  /^(0x[\da-f]{1,8}):([1-9]\d{0,9})(?:,([fpsu])([1-9]\d?)(?:,(\d{1,3})\+([1-9]\d{0,2}))?)?(?:,@(\d{1,15})\/(\d{1,15}))?(?::(.+))?$/is;

function letterOf(type: ScalarType): string {
  return isFloat(type) ? 'f' : type.kind === 'pointer' ? 'p' : isSigned(type) ? 's' : 'u';
}

function typeOf(letter: string, size: number): ScalarType {
  if (letter === 'f') return baseType('float', size, 'float');
  return letter === 'p' ? pointerTo({ kind: 'void' }, size) : integerType(size, letter === 's');
}

export function writeDataId({ address, length, number, call, name }: NamedData): string {
  const details = [
    length,
    number && letterOf(number.type) + number.type.size,
    number?.bits && `${number.bits.first}+${number.bits.count}`,
    call && `@${call.entered}/${call.thread}`,
  ];
  return [hex(address), details.filter(Boolean).join(), name].filter(Boolean).join(':');
}

export function readDataId(id: string): NamedData {
  const [, address, length, letter, size, first, count, entered, thread, name] = DATA_ID.exec(id) ?? [];
  const isTooLong = letter && Number(length) > Number(size) + 1;
  if (!address || isTooLong) throw new UserError(`'${id}' is not a data breakpoint of Bootscope's.`);
  const bits = count ? { first: Number(first), count: Number(count) } : undefined;
  return {
    address: Number(address),
    length: Number(length),
    number: letter ? { type: typeOf(letter, Number(size)), bits } : undefined,
    call: entered ? { entered: Number(entered), thread: Number(thread) } : undefined,
    name,
  };
}
