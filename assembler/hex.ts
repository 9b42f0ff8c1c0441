/** Hexadecimal digits without a prefix, padded with zeros to at least `width`. */
export const hexDigits = (value: bigint | number, width = 1): string =>
  value.toString(16).padStart(width, '0');

export const hex = (value: bigint | number): string =>
  value < 0 ? `-0x${hexDigits(-value)}` : `0x${hexDigits(value)}`;
