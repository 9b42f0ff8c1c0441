export function hexDigits(value: number, digits = 1): string {
  return (value < 0 ? value >>> 0 : value).toString(16).padStart(digits, '0');
}

export function hex(value: number, digits = 1): string {
  return `0x${hexDigits(value, digits)}`;
}

export function hexBytes(bytes: Iterable<number>, separator = ' '): string {
  return Array.from(bytes, (byte) => hexDigits(byte, 2)).join(separator);
}

export function segmentOffset(segment: number, offset: number): string {
  return `${hexDigits(segment, 4)}:${hexDigits(offset, offset > 0xffff ? 8 : 4)}`;
}

/** Not `toLocaleString`: its first call loads locale data, which takes as long as a launch. */
export function withCommas(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function plural(count: number, noun: string): string {
  return `${withCommas(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
