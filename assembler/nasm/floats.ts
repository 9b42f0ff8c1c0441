import { quote, SourceError } from '../diagnostics';
import type { FloatLiteral } from './expression';
import { splitPrefix } from './numbers';
import type { Warn } from './warnings';

/** What the `float` directive has chosen. */
export interface FloatMode {
  rounding: 'near' | 'up' | 'down' | 'zero';
  /** Denormals are zero. */
  flush: boolean;
}

export const DEFAULT_FLOAT_MODE: FloatMode = { rounding: 'near', flush: false };

interface Setting {
  readonly floatMode: FloatMode;
  readonly warn: Warn;
}

interface Format {
  exponentBits: number;
  /** The bits after the leading 1. */
  fractionBits: number;
  /** The x87's own format stores the leading 1; the others leave it out. */
  storesOne?: boolean;
}

const FORMATS: Readonly<Record<string, Format | undefined>> = {
  float8: { exponentBits: 4, fractionBits: 3 },
  float16: { exponentBits: 5, fractionBits: 10 },
  bfloat16: { exponentBits: 8, fractionBits: 7 },
  float32: { exponentBits: 8, fractionBits: 23 },
  float64: { exponentBits: 11, fractionBits: 52 },
  float80: { exponentBits: 15, fractionBits: 63, storesOne: true },
  float128: { exponentBits: 15, fractionBits: 112 },
};

/** Beyond the range of every format, in either radix. */
const HUGE_EXPONENT = 20_000;
const DIGIT_PREFIXES: Readonly<Record<number, string>> = { 2: '0b0', 8: '0o0', 10: '0', 16: '0x0' };

type Fraction = [numerator: bigint, denominator: bigint];

/** Far below the last bit of any format. */
const SHORTFALL = 180n;

/**
 * NASM works a decimal out as 0.digits times a power of ten, each cut to a fixed precision. Unless both are exact
 * in binary, the result is a little too small, which decides a tie: `db 1.1875` is rounded down.
 */
function fallsShort(digits: bigint, exponent: number): boolean {
  const { length } = digits.toString();
  return digits % 5n ** BigInt(length) !== 0n || length + exponent < -1;
}

function parseMagnitude({ text, site }: FloatLiteral): Fraction {
  const [prefixRadix, rest] = splitPrefix(text.toLowerCase());
  const radix = prefixRadix || 10;
  const pattern =
    radix === 10 ? /^(\d*)\.?(\d*)(?:e([-+]?\d*))?$/ : /^([\da-f]*)\.?([\da-f]*)(?:p([-+]?\d*))?$/;
  const [matched, whole, part, written = ''] = pattern.exec(rest.replaceAll('_', '')) ?? [];
  if (matched === undefined || [...(whole + part)].some((digit) => parseInt(digit, 16) >= radix))
    throw new SourceError(`${quote(text)} is not a number`, site);
  const exponent = Math.max(-HUGE_EXPONENT, Math.min(HUGE_EXPONENT, Number(written) || 0));
  const power = (radix === 10 ? 10n : 2n) ** BigInt(Math.abs(exponent));
  const digits = BigInt(DIGIT_PREFIXES[radix] + whole + part);
  const divisor = BigInt(radix) ** BigInt(part.length);
  const [top, bottom] = exponent < 0 ? [digits, divisor * power] : [digits * power, divisor];
  const isShort = radix === 10 && fallsShort(digits, exponent - part.length);
  return isShort ? [(top << SHORTFALL) - top, bottom << SHORTFALL] : [top, bottom];
}

const bitLength = (value: bigint): number => value.toString(2).length;

const timesPowerOfTwo = ([numerator, denominator]: Fraction, power: number): Fraction =>
  power >= 0 ? [numerator << BigInt(power), denominator] : [numerator, denominator << BigInt(-power)];

/** In the directed modes NASM 2.16 rounds away from zero only from the half up. */
function round([numerator, denominator]: Fraction, negative: boolean, { rounding }: FloatMode): bigint {
  const [whole, rest] = [numerator / denominator, numerator % denominator];
  if (rounding === 'near') return 2n * rest + (whole & 1n) > denominator ? whole + 1n : whole;
  return 2n * rest >= denominator && rounding === (negative ? 'down' : 'up') ? whole + 1n : whole;
}

/** The biased exponent, and under it the fraction. A carry out of the fraction raises the exponent. */
function encodeMagnitude(literal: FloatLiteral, format: Format, { floatMode, warn }: Setting): bigint {
  const { exponentBits, fractionBits } = format;
  const infinity = ((1n << BigInt(exponentBits)) - 1n) << BigInt(fractionBits);
  const name = literal.text.toLowerCase();
  if (name.includes('infinity')) return infinity;
  if (name.includes('nan')) return infinity | (name.includes('snan') ? 1n : 1n << BigInt(fractionBits - 1));
  const magnitude = parseMagnitude(literal);
  if (magnitude[0] === 0n) return 0n;
  let power = bitLength(magnitude[0]) - bitLength(magnitude[1]);
  const [top, bottom] = timesPowerOfTwo(magnitude, -power);
  if (top < bottom) power--;
  const lowest = 2 - 2 ** (exponentBits - 1);
  power = Math.max(power, lowest);
  const significand = round(timesPowerOfTwo(magnitude, fractionBits - power), literal.negative, floatMode);
  const encoded = (BigInt(power - lowest) << BigInt(fractionBits)) + significand;
  if (encoded >= infinity) {
    warn('float-overflow', `${quote(literal.text)} is too large for this float`, literal.site);
    // Up to twice the largest float, NASM 2.16 keeps the fraction, and so makes a NaN.
    return encoded >> BigInt(fractionBits + exponentBits) === 0n ? encoded : infinity;
  }
  return floatMode.flush && encoded >> BigInt(fractionBits) === 0n ? 0n : encoded;
}

function encodeFloat(literal: FloatLiteral, format: Format, setting: Setting): bigint {
  const fractionBits = BigInt(format.fractionBits);
  const magnitude = encodeMagnitude(literal, format, setting);
  const exponent = magnitude >> fractionBits;
  let top = literal.negative ? exponent | (1n << BigInt(format.exponentBits)) : exponent;
  if (format.storesOne) top = (top << 1n) | (exponent > 0n ? 1n : 0n);
  return (top << fractionBits) | BigInt.asUintN(format.fractionBits, magnitude);
}

const PACKED_DECIMAL = /^(?:0p([\d_]*)|([\d_]*)p)$/i;

/** The bits of a float of `size` bytes. `12p` is the x87's packed decimal. */
export function floatBits(literal: FloatLiteral, size: number, setting: Setting): bigint {
  const format = FORMATS[`float${size * 8}`];
  if (!format) throw new SourceError(`there is no float of ${size} bytes`, literal.site);
  const packed = PACKED_DECIMAL.exec(literal.text);
  if (!packed) return encodeFloat(literal, format, setting);
  if (size !== 10) throw new SourceError('a packed decimal number has 10 bytes; use dt', literal.site);
  const digits = (packed[1] ?? packed[2]).replaceAll('_', '');
  if (digits.length > 18) setting.warn('other', 'only the last 18 digits are kept', literal.site);
  return BigInt(`0x0${digits.slice(-18)}`) | (literal.negative ? 1n << 79n : 0n);
}

/** `__?float32?__` and its family. The two formats wider than 64 bits come in halves. */
export function floatFunctionValue(name: string, literal: FloatLiteral, setting: Setting): bigint {
  if (name === 'bfloat16') return encodeFloat(literal, FORMATS[name]!, setting);
  const bits = floatBits(literal, parseInt(name.slice('float'.length)) / 8, setting);
  return /[eh]$/.test(name) ? bits >> 64n : bits;
}
