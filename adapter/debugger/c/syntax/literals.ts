import { UserError } from '../../../common/user-error';
import { type Scalar, wrap } from '../values/scalars';
import { type BaseType, CHAR, DOUBLE, FLOAT, integerType } from '../values/types';
import { NotC } from './tokens';

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/i;
const FLOATING = /^((?:\d+\.\d*|\.\d+)(?:e[+-]?\d+)?|\d+e[+-]?\d+)([fl]?)$/i;
const ESCAPES: Partial<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };

export function numberLiteral(text: string, longSize: number): { value: Scalar; type: BaseType } {
  const floating = FLOATING.exec(text);
  if (floating) {
    const value = Number(floating[1]);
    return /f/i.test(floating[2]) ? { value: Math.fround(value), type: FLOAT } : { value, type: DOUBLE };
  }
  const [, digits, suffix] = INTEGER.exec(text.toLowerCase()) ?? [];
  if (!digits) throw new NotC(`'${text}' is not a number. Write hex as 0x7c00.`);
  const value = BigInt(digits.replace(/^0(?=\d)/, '0o'));
  // It has the first type that holds it. Without a `u`, only hex, octal and binary may be unsigned.
  const signs = suffix.includes('u') ? [false] : digits.startsWith('0') ? [true, false] : [true];
  const sizes = [4, longSize, 8].slice(suffix.replace('u', '').length);
  const types = [
    ...sizes.flatMap((size) => signs.map((sign) => integerType(size, sign))),
    integerType(8, false),
  ];
  const type = types.find((each) => wrap(value, each) === value);
  if (!type) throw new UserError(`${text} does not fit in 64 bits.`);
  return { value, type };
}

/** The bytes between the quotes. */
export function quotedBytes(text: string): number[] {
  const parts = text.slice(1, -1).matchAll(/\\x([\da-fA-F]+)|\\([0-7]{1,3})|\\(.)|[^\\]+/gs);
  return [...parts].flatMap(([whole, inHex, inOctal, letter]) => {
    if (inHex || inOctal) return (inHex ? parseInt(inHex, 16) : parseInt(inOctal, 8)) & 0xff;
    return letter ? (ESCAPES[letter] ?? letter.charCodeAt(0)) : [...new TextEncoder().encode(whole)];
  });
}

/** One character is signed, as `char` is on a PC. Of several, the first is the highest byte. */
export function characterLiteral(text: string): bigint {
  const bytes = quotedBytes(text).map(BigInt);
  if (bytes.length === 1) return wrap(bytes[0], CHAR);
  return BigInt.asIntN(
    32,
    bytes.reduce((value, byte) => (value << 8n) | byte, 0n),
  );
}
