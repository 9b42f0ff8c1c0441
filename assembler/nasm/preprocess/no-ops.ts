const PREFIXED = '90 6690 666690 66666690';
const LONG = '90 6690 0f1f00 0f1f4000';
const LONGER = `${LONG} 0f1f440000 660f1f440000 0f1f8000000000 0f1f840000000000`;
const ADDRESS_LOADS = '8db40000 8db4000090 8db4000089ff 8db400008d7d00 8db400008dbd0000';

/** By `alignmode`, for 16-bit, 32-bit and 64-bit code: the instructions that fill 1, 2, 3 ... bytes. */
const NO_OPS: Readonly<Record<string, readonly string[]>> = {
  nop: ['90', '90', '90'],
  generic: [
    `90 89f6 8d7400 ${ADDRESS_LOADS}`,
    '90 89f6 8d7600 8d742600 908d742600 8db600000000 8db42600000000',
    PREFIXED,
  ],
  k7: [
    `90 6690 666690 ${ADDRESS_LOADS.replace('8db40000', '66666690')}`,
    '90 8bc0 8d0420 8d442000 8d44200090 8d8000000000 8d040500000000',
    PREFIXED,
  ],
  k8: [PREFIXED, PREFIXED, PREFIXED],
  p6: [LONG, LONGER, LONGER],
};

const choicesOf = (mode: string, bits: number): string[] =>
  NO_OPS[mode][[16, 32, 64].indexOf(bits)].split(' ');

/**
 * The list for a `db` that fills `size` bytes as NASM's smartalign package does: the longest no-ops first. In 16-bit
 * code k7 has no longest length of its own, and keeps that of the last other mode, `lengthMode`.
 */
export function noOps(mode: string, lengthMode: string, bits: number, size: number): string {
  const longest = choicesOf(bits === 16 ? lengthMode : mode, bits).length;
  const choices = choicesOf(mode, bits).slice(0, longest);
  const listOf = (length: number) => choices[length - 1].replace(/../g, '0x$&,');
  const rest = size % choices.length;
  return `${Math.floor(size / choices.length)} dup (${listOf(choices.length)}), ${rest > 0 ? listOf(rest) : ''}`;
}
