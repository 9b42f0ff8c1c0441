import type { Syntax } from '../../../assembler';
import { GAS_DIRECTIVES } from './gas-directives';
import { NASM_DIRECTIVES } from './nasm-directives';

/** Spellings, the operands, and what it does. */
export type DirectiveRow = [names: string, operands: string, summary: string];

const DIRECTIVES: Record<Syntax, DirectiveRow[]> = { gas: GAS_DIRECTIVES, nasm: NASM_DIRECTIVES };

/** The usage line, and a summary in Markdown. */
export function describeDirective(
  name: string,
  syntax: Syntax,
): { usage: string; summary: string } | undefined {
  // One row stands for all that start so.
  const listed = name.startsWith('.cfi_') ? '.cfi_' : name;
  const row = DIRECTIVES[syntax].find(([names]) => names.split(' ').includes(listed));
  return row && { usage: `${name} ${row[1]}`.trimEnd(), summary: row[2] };
}
