// What a source's text shows of the `-f` that it is written for.
import type { AssembleOptions } from '../types';

export type Format = NonNullable<AssembleOptions['format']>;

/** Matches the first of the words that stands outside comments and strings. */
const inCode = (words: string): RegExp => new RegExp(String.raw`^[^;'"\n]{0,200}?\b(${words})\b`, 'im');

const BITS = String.raw`(?:bits[ \t]{1,80}|use)\d\d`;
const ONLY_IN_64_BITS = String.raw`r(?:[a-d]x|[sd]i|[sb]p|(?:8|9|1[0-5])[bwd]?)|(?:i|sys)retq|(?:push|pop)fq|swapgs|push[ \t]{1,80}qword`;

const ORIGIN = inCode('org');
const FIRST_BITS = inCode(BITS);
const FIRST_SIGN_OF_MODE = inCode(`${BITS}|${ONLY_IN_64_BITS}`);
const BOOT_CODE = inCode(
  String.raw`0x(?:aa55|0?7c0+)|0(?:aa55|7c0+)h|7c0+h|0x55[ \t]{0,8},[ \t]{0,8}0xaa|55h[ \t]{0,8},[ \t]{0,8}0aah|int[ \t]{1,80}(?:0x[12][\da-f]|0?[12][\da-f]h)`,
);

export const statesOrigin = (text: string): boolean => ORIGIN.test(text);

/** Flat programs often say `global` too, where it means nothing. They start in 16 bits, as the BIOS leaves them. */
export function seemsFlat(text: string): boolean {
  const bits = FIRST_BITS.exec(text)?.[1];
  return bits ? bits.endsWith('16') : BOOT_CODE.test(text);
}

/** A source is for `elf64` if it has 64-bit code before it says how many bits its code has. */
export function objectFormat(text: string): Format {
  const sign = FIRST_SIGN_OF_MODE.exec(text)?.[1];
  return sign && !FIRST_BITS.test(sign) ? 'elf64' : 'elf32';
}
