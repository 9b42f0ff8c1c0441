import { type SourceError, siteAt, unsupported } from './diagnostics';
import type { SourceFile } from './source/source-set';

const REGISTER = '(?:e?[a-d]x|[a-d][lh]|e?[sd]i|e?[sb]p|[c-gs]s)';
const LINE_START = String.raw`^[ \t]{0,40}(?:[\w.]{1,80}:?[ \t]{1,40})?`;

const NASM = new RegExp(
  String.raw`${LINE_START}(?:\[?(?:bits|org)[ \t]+[\d$]|use(?:16|32)\b|times[ \t]+[\d(]|(?:d[bwd]|resb|equ)[ \t]+[\d"']|%(?:define|include|macro)\b)`,
  'gim',
);
const INTEL = new RegExp(String.raw`${LINE_START}(?:mov|xor|add|cmp)[ \t]+${REGISTER}[ \t]*,`, 'gim');
const ATT = new RegExp(String.raw`%${REGISTER}\b`, 'gi');

/** For a source that failed to assemble: the one error to show if it is in another assembler's language. */
export function recogniseOtherSyntax({ text, base }: SourceFile): SourceError | undefined {
  const nasm = [...text.matchAll(NASM)];
  const signs = [...nasm, ...text.matchAll(INTEL)];
  if (signs.length <= (text.match(ATT)?.length ?? 0) || text.includes('.intel_syntax')) return undefined;
  const [{ 0: matched, index }] = signs;
  const written = matched.trimStart();
  const site = siteAt(base + index + matched.length - written.length, written.length);
  return unsupported(nasm.length > 0 ? 'NASM syntax' : 'Intel syntax', site);
}
