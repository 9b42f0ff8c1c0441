const RADIX_LETTERS: Readonly<Record<string, number | undefined>> = {
  b: 2,
  y: 2,
  o: 8,
  q: 8,
  d: 10,
  t: 10,
  h: 16,
  x: 16,
};

const DIGITS: Readonly<Record<number, [pattern: RegExp, prefix: string]>> = {
  2: [/^[01]*$/, '0b0'],
  8: [/^[0-7]*$/, '0o0'],
  10: [/^\d*$/, '0'],
  16: [/^[\da-f]*$/, '0x0'],
};

const PLAIN = /^(?:\d+|0x[\da-f]+)$/i;

/** The radix that `0x`, `$` or another prefix gives, or 0, and the text after it. */
export function splitPrefix(lowerCase: string): [radix: number, rest: string] {
  if (lowerCase[0] === '$') return [16, lowerCase.slice(1)];
  const radix = lowerCase.length > 2 && lowerCase[0] === '0' ? RADIX_LETTERS[lowerCase[1]] : undefined;
  return radix ? [radix, lowerCase.slice(2)] : [0, lowerCase];
}

/** In `0b1h` both ends could give the radix; the larger one does. The result may pass 64 bits. */
export function parseInteger(text: string): bigint | undefined {
  if (PLAIN.test(text)) return BigInt(text);
  const lowerCase = text.toLowerCase();
  const [prefixRadix, afterPrefix] = splitPrefix(lowerCase);
  const suffixRadix = RADIX_LETTERS[lowerCase.at(-1)!] ?? 0;
  let [radix, digits] = [10, lowerCase];
  if (prefixRadix > suffixRadix) [radix, digits] = [prefixRadix, afterPrefix];
  else if (suffixRadix > prefixRadix) [radix, digits] = [suffixRadix, lowerCase.slice(0, -1)];
  const [pattern, prefix] = DIGITS[radix];
  digits = digits.replaceAll('_', '');
  return pattern.test(digits) ? BigInt(prefix + digits) : undefined;
}

/** A string in an expression: its first byte is the lowest. */
export function characterValue(bytes: string): bigint {
  let value = 0n;
  for (let index = Math.min(bytes.length, 8) - 1; index >= 0; index--)
    value = (value << 8n) | BigInt(bytes.charCodeAt(index) & 0xff);
  return BigInt.asIntN(64, value);
}
