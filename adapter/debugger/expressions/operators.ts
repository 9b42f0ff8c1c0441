import { UserError } from '../../common/user-error';

export type Reader = () => number;

function divisor(value: number): number {
  if (value === 0) throw new UserError('Division by zero.');
  return value;
}

/** Arithmetic is exact and may go negative; bit operations are 32 bits wide and unsigned. */
export const BINARY: Record<string, (left: Reader, right: Reader) => Reader> = {
  '||': (a, b) => () => Number(a() !== 0 || b() !== 0),
  '&&': (a, b) => () => Number(a() !== 0 && b() !== 0),
  '|': (a, b) => () => (a() | b()) >>> 0,
  '^': (a, b) => () => (a() ^ b()) >>> 0,
  '&': (a, b) => () => (a() & b()) >>> 0,
  '==': (a, b) => () => Number(a() === b()),
  '!=': (a, b) => () => Number(a() !== b()),
  '<': (a, b) => () => Number(a() < b()),
  '<=': (a, b) => () => Number(a() <= b()),
  '>': (a, b) => () => Number(a() > b()),
  '>=': (a, b) => () => Number(a() >= b()),
  '<<': (a, b) => () => (a() * 2 ** Math.min(b(), 32)) >>> 0,
  '>>': (a, b) => () => Math.floor((a() >>> 0) / 2 ** Math.max(b(), 0)),
  '+': (a, b) => () => a() + b(),
  '-': (a, b) => () => a() - b(),
  '*': (a, b) => () => a() * b(),
  '/': (a, b) => () => Math.trunc(a() / divisor(b())),
  '%': (a, b) => () => a() % divisor(b()),
};

export const UNARY: Record<string, (operand: Reader) => Reader> = {
  '-': (a) => () => 0 - a(),
  '+': (a) => a,
  $: (a) => a,
  '~': (a) => () => ~a() >>> 0,
  '!': (a) => () => Number(a() === 0),
};
