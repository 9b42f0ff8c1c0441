import type { Notation } from '../x86/notation';

/** What to do about a finding. One that quotes code has it in each syntax. */
export type Fix = string | { att: string; intel?: string; nasm: string };

export function fixIn(notation: Notation, fix: Fix): string {
  // GNU's directives are the same under `.intel_syntax`.
  return typeof fix === 'string' ? fix : (fix[notation] ?? fix.att);
}
