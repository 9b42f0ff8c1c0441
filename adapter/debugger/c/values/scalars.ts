// Numbers and pointers, to and from their bytes.
import { bytesOfInteger, unsignedFrom } from '../../../common/bytes';
import { UserError } from '../../../common/user-error';
import { isFloat, isSigned, type ScalarType } from './types';

/** A `number` is floating; integers and pointers are `bigint`. */
export type Scalar = bigint | number;

const EXTENDED_BIAS = 16383;
const EXTENDED_SIZE = 10;

export function wrap(value: bigint, type: ScalarType, bitCount = type.size * 8): bigint {
  return isSigned(type) ? BigInt.asIntN(bitCount, value) : BigInt.asUintN(bitCount, value);
}

/** As a cast does. */
export function convert(value: Scalar, type: ScalarType): Scalar {
  if (isFloat(type)) return type.size === 4 ? Math.fround(Number(value)) : Number(value);
  if (type.kind === 'base' && type.encoding === 'boolean') return isTrue(value) ? 1n : 0n;
  if (typeof value === 'bigint') return wrap(value, type);
  if (!Number.isFinite(value)) throw new UserError(`${value} cannot be made an integer.`);
  return wrap(BigInt(Math.trunc(value)), type);
}

export const isTrue = (value: Scalar): boolean => value !== 0n && value !== 0;

export function decodeFloat(bytes: Uint8Array): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (bytes.length === 4) return view.getFloat32(0, true);
  if (bytes.length === 8) return view.getFloat64(0, true);
  if (bytes.length < EXTENDED_SIZE) throw new UserError(`A float of ${bytes.length} bytes cannot be shown.`);
  // The x87's format: 64 bits with the leading 1 written out, then the exponent and the sign.
  const [digits, top] = [view.getBigUint64(0, true), view.getUint16(8, true)];
  const [sign, exponent] = [top & 0x8000 ? -1 : 1, top & 0x7fff];
  if (exponent === 0x7fff) return BigInt.asUintN(63, digits) === 0n ? sign * Infinity : NaN;
  return sign * (Number(digits) / 2 ** 63) * 2 ** (exponent - EXTENDED_BIAS);
}

export function encode(value: Scalar, type: ScalarType): Uint8Array {
  if (typeof value === 'bigint') return bytesOfInteger(value, type.size);
  if (type.size === 4) return new Uint8Array(Float32Array.of(value).buffer);
  const bytes = new Uint8Array(Float64Array.of(value).buffer);
  if (type.size === 8) return bytes;
  const bits = unsignedFrom(bytes);
  const [sign, exponent] = [bits >> 63n, (bits >> 52n) & 0x7ffn];
  const digits = (BigInt.asUintN(52, bits) << 11n) | (exponent === 0n ? 0n : 1n << 63n);
  const biased = exponent === 0x7ffn ? 0x7fffn : (exponent || 1n) + BigInt(EXTENDED_BIAS - 1023);
  return bytesOfInteger((sign << 79n) | (digits === 0n ? 0n : biased << 64n) | digits, type.size);
}
