import type { Syntax } from './types';

/** Enough of a source to tell its language. */
const SAMPLE_SIZE = 64 * 1024;

const REGISTER = String.raw`(?:[er]?(?:[a-d]x|[sd]i|[sb]p)|[a-d][lh]|[c-gs]s|cr\d|r(?:8|9|1[0-5])[bwd]?)`;
const GAP = String.raw`[ \t]{1,80}`;
const NAME = String.raw`[\w.$@?]{1,80}`;

/** Matches lines that start with one of the patterns. */
const lines = (...patterns: string[]): RegExp =>
  new RegExp(String.raw`^[ \t]{0,80}(?:${NAME}:[ \t]{0,80})?(?:${patterns.join('|')})`, 'gim');

/** A NASM local label may be named like a GAS directive: `.text db 0`. */
const NOT_A_LABEL = String.raw`\b(?![ \t]{0,80}(?::|(?:d[bwdq]|res[bwdq]|equ|times)\b))`;

const GAS = lines(
  String.raw`\.(?:code(?:16|32|64)\w{0,3}|text|section|globa?l|byte|word|short|long|quad|asci[iz]|string|org|fill|space|skip|set|equ|macro|endm|rept|include|b?align|p2align|ifn?def|extern|type)${NOT_A_LABEL}`,
  String.raw`#[ \t]{0,8}(?:define|include|ifn?def|endif)\b`,
  String.raw`[a-z][^;%'"\n]{1,80}%${REGISTER}\b`,
  String.raw`(?:int|push[wlq]?)${GAP}\$`,
);

const ONLY_NASM = lines(
  String.raw`%[ \t]{0,8}(?:i?x?define|i?macro|include|i?assign|if\w{0,8}|rep|use)\b`,
  String.raw`\[[ \t]{0,8}(?:bits|org|section|segment|global|extern|cpu|map)\b`,
  String.raw`(?:bits|cpu)${GAP}\w`,
  String.raw`(?:section|segment)${GAP}\.\w`,
  String.raw`(?:global|extern|istruc)${GAP}\w`,
  String.raw`endstruc\b`,
  String.raw`(?:${NAME}${GAP})?(?:res[bwdq]|incbin)${GAP}[^\s,]`,
);

/** What NASM has in common with FASM and MASM. */
const INTEL = lines(
  String.raw`(?:${NAME}${GAP})?(?:d[bwdq]|equ|times|org)${GAP}[^\s,=]`,
  String.raw`use(?:16|32|64)\b`,
  String.raw`(?:mov|xor|add|sub|cmp|and|or|test|lea|in|out)${GAP}(?:${REGISTER}[ \t]{0,8},|\[|(?:byte|[dq]?word)\b)`,
  String.raw`(?:push|pop|inc|dec)${GAP}${REGISTER}\b`,
  String.raw`int${GAP}\d`,
  String.raw`jmp${GAP}(?:short\b|\$[ \t]{0,80}(?:;|$))`,
);

const FASM = lines(
  String.raw`format${GAP}(?:binary|elf|pe|mz|coff|ms)`,
  String.raw`include${GAP}['"]`,
  String.raw`macro${GAP}\w`,
  String.raw`(?:${NAME}${GAP})?r[bwdq]${GAP}[\w(]`,
  String.raw`virtual${GAP}at\b`,
  String.raw`end${GAP}(?:if|virtual|repeat|while)\b`,
  String.raw`j\w{1,4}${GAP}@[fbr]\b`,
);

const MASM = lines(
  String.raw`\.(?:model${GAP}\w|(?:8086|[2-6]86p?)\b)`,
  String.raw`assume${GAP}[c-gs]s`,
  String.raw`${NAME}${GAP}(?:proc|endp|ends|segment)(?:[ \t]{0,80}(?:;|$)|${GAP}(?:near|far|para|byte|word|public|use16|use32)\b)`,
);

const GAS_WITH_INTEL_ORDER = /^[ \t]{0,80}\.intel_syntax\b/m;

/** The language of a source, told from its text; undefined if nothing in it shows that, as in `cli` and `hlt`. */
export function detectSyntax(text: string): Syntax | 'fasm' | 'masm' | undefined {
  const sample = text.slice(0, SAMPLE_SIZE).replace(/^\ufeff/, '');
  if (GAS_WITH_INTEL_ORDER.test(sample)) return 'gas';
  const count = (signs: RegExp) => sample.match(signs)?.length ?? 0;
  const [gas, nasm, intel, fasm, masm] = [GAS, ONLY_NASM, INTEL, FASM, MASM].map(count);
  if (gas >= nasm + intel + fasm + masm) return gas > 0 ? 'gas' : undefined;
  if (nasm >= Math.max(fasm, masm)) return 'nasm';
  return masm >= fasm ? 'masm' : 'fasm';
}

/** Lines that GNU as cannot take outside a comment: a `%` directive, a `[`, or a comment after `;`. */
const NEVER_GAS = /^[ \t]{0,80}(?:%\w|\[|;[ \t]{0,8}\w{1,40} \w{1,40} \w{1,40} \w)/m;

/** False only if it is plain that GNU as would refuse the text. */
export const mayBeGas = (text: string): boolean =>
  !NEVER_GAS.test(text) || text.includes('/*') || text.search(GAS) >= 0;

/** The first words that show a source to be for FASM or MASM. */
export function firstSignOf(language: 'fasm' | 'masm', text: string): { index: number; length: number } {
  const [{ 0: matched, index }] = text.matchAll(language === 'fasm' ? FASM : MASM);
  const { length } = matched.trimStart();
  return { index: index + matched.length - length, length };
}
