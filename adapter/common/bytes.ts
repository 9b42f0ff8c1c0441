export function littleEndian(bytes: Uint8Array): number {
  return bytes.reduceRight((value, byte) => value * 256 + byte, 0);
}

export function toBytes(value: number, size: number): Uint8Array {
  return Uint8Array.from({ length: size }, (_, index) => Math.floor(value / 256 ** index) & 0xff);
}

export function unsignedFrom(bytes: Uint8Array): bigint {
  let value = 0n;
  for (let index = bytes.length - 1; index >= 0; index--) value = (value << 8n) | BigInt(bytes[index]);
  return value;
}

export function bytesOfInteger(value: bigint, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  for (let index = 0; index < size; index++, value >>= 8n) bytes[index] = Number(value & 0xffn);
  return bytes;
}

export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}

/** Each offset at which `wanted` occurs, in order. */
export function* offsetsOfBytes(bytes: Uint8Array, wanted: Uint8Array): Generator<number> {
  // Memory is mostly zeros, so the search goes by a byte that is not one.
  const anchor = Math.max(0, wanted.findIndex(Boolean));
  let at = bytes.indexOf(wanted[anchor], anchor);
  while (at >= 0) {
    const start = at - anchor;
    if (equalBytes(bytes.subarray(start, start + wanted.length), wanted)) yield start;
    at = bytes.indexOf(wanted[anchor], at + 1);
  }
}

/** Few enough to pass as the arguments of one call. */
const BYTES_PER_CALL = 8192;

/** A string with one character for each byte. */
export function toBinaryString(bytes: Uint8Array): string {
  let text = '';
  for (let start = 0; start < bytes.length; start += BYTES_PER_CALL) {
    text += String.fromCharCode(...bytes.subarray(start, start + BYTES_PER_CALL));
  }
  return text;
}
