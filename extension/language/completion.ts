import { hex } from '../../adapter/common/format';
import {
  type AssemblySymbol,
  canonicalMnemonic,
  DIRECTIVE_NAMES,
  listMnemonics,
  REGISTER_NAMES,
} from '../../assembler';
import { describeDirective } from './reference/directives';
import { describeMnemonic } from './reference/mnemonics';
import { describeRegister } from './reference/registers';
import { touches } from './source-text';
import type { Cursor, Program } from './symbols';

export interface Completion {
  label: string;
  kind: 'mnemonic' | 'directive' | 'register' | AssemblySymbol['kind'];
  detail?: string;
  /** Markdown. */
  documentation?: string;
}

/** What fits at the cursor, and where on the line the text to be replaced starts. */
export function completionsAt(program: Program, cursor: Cursor): { start: number; items: Completion[] } {
  const { line, position } = cursor;
  const source = program.textOf(cursor.file);
  const typed = /%?(?:[\w.][\w.$]*)?$/.exec(source.line(line).slice(0, position))?.[0] ?? '';
  const start = position - typed.length;
  if (source.isInText(line, position) || /^\d/.test(typed)) return { start, items: [] };
  if (typed.startsWith('%')) return { start, items: registers() };

  const operation = source.statements(line).find((statement) => touches(statement, position))?.operation;
  const symbols = program.assembly.symbols.filter(({ numeric }) => !numeric).map(fromSymbol);
  if (operation && operation.end < position)
    return { start, items: symbols.filter(({ kind }) => kind !== 'macro') };
  if (typed.startsWith('.')) return { start, items: directives() };
  return {
    start,
    items: [...mnemonics(), ...symbols.filter(({ kind }) => kind === 'macro' || kind === 'define')],
  };
}

function fromSymbol({ name, kind, value }: AssemblySymbol): Completion {
  return { label: name, kind, detail: value === undefined ? undefined : hex(value) };
}

function registers(): Completion[] {
  return REGISTER_NAMES.map((name) => ({
    label: `%${name}`,
    kind: 'register',
    documentation: describeRegister(name),
  }));
}

function directives(): Completion[] {
  return DIRECTIVE_NAMES.map((label) => {
    const { usage, summary } = describeDirective(label) ?? {};
    return { label, kind: 'directive', detail: usage?.slice(label.length + 1), documentation: summary };
  });
}

function mnemonics(): Completion[] {
  const spellings = listMnemonics().flatMap(({ name, suffixes }) =>
    ['', ...suffixes].map((suffix) => name + suffix),
  );
  return [...new Set(spellings)]
    .filter(canonicalMnemonic)
    .map((label) => ({ label, kind: 'mnemonic', documentation: describeMnemonic(label) }));
}
