/** The processor holds 32-bit values signed; they are written without a sign. */
export const hexDigits = (value: number, digits: number): string =>
  (value < 0 ? value >>> 0 : value).toString(16).padStart(digits, '0');

export const hex = (value: number, digits = 1): string => `0x${hexDigits(value, digits)}`;

/** A byte as the BIOS references write it: `0Eh`. */
export const biosHex = (value: number): string => `${hexDigits(value, 2).toUpperCase()}h`;

export const farPointer = (segment: number, offset: number): string =>
  `${hexDigits(segment, 4)}:${hexDigits(offset, 4)}`;

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

export const character = (code: number): string =>
  code >= 0x20 && code < 0x7f ? `'${String.fromCharCode(code)}'` : hex(code, 2);
