import { hexDigits } from '../../hex';

/**
 * One row of the instruction table, which serves every syntax. Where several rows fit, the first wins. Where
 * GNU as and NASM choose differently, a row is marked as belonging to one of them.
 *
 * - `sizes` are those that the operation can have, as AT&T's suffixes spell them: b, w, l, q; for the x87 also s, t.
 * - `operands` stand source first. `slots.ts` lists their kinds.
 * - `opcode` may start with a prefix that is part of it. After it comes /r or /digit for a ModRM byte, or +r for a
 *   register in its low bits. The r/m field takes the operand that can be in memory; of two registers it takes the
 *   second, or with /R the first. Where the sizes are b and others, the opcode is that of b, and the others set bit 0.
 * - `traits` may also name the first processor to have it, as in `386` or `p4`; `nasm:586` is NASM's opinion.
 */
export type Row = readonly [names: string, sizes: string, operands: string, opcode: string, traits?: string];

export type Trait =
  /** The row is only for GNU as, for NASM, for AT&T syntax, or for the two syntaxes in Intel's order. */
  | 'gnu'
  | 'nasm'
  | 'att'
  | 'intel'
  /** It is not in 64-bit code, or only there. */
  | 'legacy'
  | 'long'
  /** If nothing states its size, it has the mode's. */
  | 'plain'
  /** The same, but 32 bits in `.code16gcc`. */
  | 'stack'
  /** In 64-bit code it has 64 bits without REX.W, and cannot have 32. */
  | 'd64'
  /** With a 64-bit register it needs no REX.W. */
  | 'narrow'
  /** It takes no operand-size prefix and no REX.W, whatever its size. */
  | 'unsized'
  /** Its name fixes the operand size. */
  | 'o16'
  | 'o32'
  | 'o64'
  /** Its size is that of the count register, and so an address size. */
  | 'counted'
  /** The suffix is the size of the source. */
  | 'extends'
  /** The operands have the same order in every syntax. */
  | 'unreversed'
  /** %ecx or %rcx is written for %cl. GNU as allows that, but not with the suffix b. */
  | 'widened'
  /** NASM takes it for memory of no stated size, although other sizes would fit. */
  | 'usual'
  /** With 64-bit operands, NASM lets the immediate be called `dword`. */
  | 'dword'
  /** NASM takes no size before its immediates, or takes another opcode for one. */
  | 'sizeless'
  /** NASM leaves it out under `-O0` and `-O1`. */
  | 'optimized'
  /** It belongs to MMX, which no `.arch` up to i686 has. */
  | 'mmx'
  | 'lock'
  | 'rep'
  /** It is preceded by `fwait`. */
  | 'wait';

const CONDITIONS = [
  ...['o', 'no', 'b c nae', 'nb nc ae', 'e z', 'ne nz', 'be na', 'nbe a'],
  ...['s', 'ns', 'p pe', 'np po', 'l nge', 'nl ge', 'le ng', 'nle g'],
];

export const byte = (value: number): string => hexDigits(value, 2);

/** Rows for instructions that differ only in a number. A `-` stands for a gap. */
export const numbered = (list: string, rows: (names: string, number: number) => Row[]): Row[] =>
  list.split(',').flatMap((names, number) => (names.trim() === '-' ? [] : rows(names.trim(), number)));

export const conditional = (stem: string, rows: (names: string, code: number) => Row[]): Row[] =>
  CONDITIONS.flatMap((names, code) => rows(names.replace(/\w+/g, `${stem}$&`), code));

/** Rows for each `names=opcode` of a list. */
export const each = (list: string, rows: (names: string, opcode: string) => Row[]): Row[] =>
  list.split(',').flatMap((entry) => {
    const [names, opcode] = entry.split('=');
    return rows(names.trim(), opcode);
  });

/** Instructions without operands or suffixes. */
export const bare = (list: string, traits = ''): Row[] =>
  each(list, (names, opcode) => [[names, '', '', opcode, traits]]);
