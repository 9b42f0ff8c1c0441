import { hex } from '../../adapter/common/format';
import {
  type AssemblySymbol,
  canonicalMnemonicIn,
  DIRECTIVE_NAMES,
  type InstructionSyntax,
  listMnemonics,
  listRegisters,
  NASM_DIRECTIVE_NAMES,
  type Syntax,
} from '../../assembler';
import { macroAround, scopeAt } from './dialects/nasm';
import { type Cursor, instructionSyntaxAt, type Program } from './program';
import { describeDirective } from './reference/directives';
import { describeKeyword, listKeywords } from './reference/keywords';
import { describeMnemonic } from './reference/mnemonics';
import { describeRegister } from './reference/registers';
import type { SourceText } from './source-text';
import { touches } from './statement';
import { isKnownEverywhere } from './symbols';

export interface Completion {
  label: string;
  kind: 'mnemonic' | 'directive' | 'register' | 'keyword' | AssemblySymbol['kind'];
  detail?: string;
  /** Markdown. */
  documentation?: string;
}

/** What fits at the cursor, and where on the line the text to be replaced starts. */
export function completionsAt(program: Program, cursor: Cursor): { start: number; items: Completion[] } {
  const { line, position } = cursor;
  const source = program.textOf(cursor.file);
  const typed = source.dialect.typedWord.exec(source.line(line).slice(0, position))?.[0] ?? '';
  const start = position - typed.length;
  if (source.isInText(line, position) || /^\$?\d/.test(typed)) return { start, items: [] };

  const operation = source.statements(line).find((statement) => touches(statement, position))?.operation;
  const complete = operation && operation.end < position ? completeOperand : completeOperation;
  return { start, items: complete(program, cursor, typed) };
}

function completeOperation(program: Program, cursor: Cursor, typed: string): Completion[] {
  const { syntax } = program.assembly;
  const instructionSyntax = instructionSyntaxAt(program, cursor);
  const macros = symbols(program).filter(({ kind }) => kind === 'macro' || kind === 'define');
  if (syntax === 'gas') {
    if (typed.startsWith('%')) return registers(instructionSyntax, '%');
    return typed.startsWith('.')
      ? directives(DIRECTIVE_NAMES, syntax)
      : [...mnemonics(instructionSyntax), ...macros];
  }
  // A new local label is being named.
  if (/^(\.|%[%$])/.test(typed)) return [];
  const isForPreprocessor = typed.startsWith('%');
  const names = NASM_DIRECTIVE_NAMES.filter((name) => name.startsWith('%') === isForPreprocessor);
  return [...directives(names, syntax), ...(isForPreprocessor ? [] : [...mnemonics(syntax), ...macros])];
}

function completeOperand(program: Program, cursor: Cursor, typed: string): Completion[] {
  const syntax = instructionSyntaxAt(program, cursor);
  const source = program.textOf(cursor.file);
  if (typed.startsWith('%'))
    return syntax === 'nasm' ? macroLabels(source, cursor.line) : registers(syntax, '%');
  const values = symbols(program).filter(({ kind }) => kind !== 'macro');
  if (syntax === 'att') return values;
  // NASM's `main.loop` is offered as `.loop` too, where that means the same.
  const scope = syntax === 'nasm' ? scopeAt(source, cursor.line) : undefined;
  const locals = values
    .filter(({ label }) => scope && label.startsWith(`${scope}.`))
    .map((item) => ({ ...item, label: item.label.slice(scope?.length) }));
  return [...locals, ...values, ...registers(syntax, ''), ...keywords(syntax)];
}

function symbols({ assembly }: Program): Completion[] {
  return assembly.symbols.filter(isKnownEverywhere).map(({ name, kind, value }) => ({
    label: name,
    kind,
    detail: value === undefined ? undefined : hex(value),
  }));
}

function macroLabels(source: SourceText, line: number): Completion[] {
  return macroAround(source, line)
    .flatMap((at) => source.statements(at)[0].labels)
    .filter(({ text }) => text.startsWith('%%'))
    .map(({ text }) => ({ label: text, kind: 'label' }));
}

function registers(syntax: InstructionSyntax, mark: string): Completion[] {
  return listRegisters(syntax).map((name) => ({
    label: mark + name,
    kind: 'register',
    documentation: describeRegister(name),
  }));
}

function keywords(syntax: InstructionSyntax): Completion[] {
  return listKeywords(syntax).map((label) => ({
    label,
    kind: 'keyword',
    documentation: describeKeyword(label, syntax),
  }));
}

function directives(names: readonly string[], syntax: Syntax): Completion[] {
  return names.map((label) => {
    const { usage, summary } = describeDirective(label, syntax) ?? {};
    return { label, kind: 'directive', detail: usage?.slice(label.length + 1), documentation: summary };
  });
}

const mnemonicsBySyntax: Partial<Record<InstructionSyntax, Completion[]>> = {};

const mnemonics = (syntax: InstructionSyntax) => (mnemonicsBySyntax[syntax] ??= describeMnemonics(syntax));

function describeMnemonics(syntax: InstructionSyntax): Completion[] {
  const spellings = listMnemonics(syntax).flatMap(({ name, suffixes }) =>
    ['', ...suffixes].map((suffix) => name + suffix),
  );
  return [...new Set(spellings)]
    .filter((label) => canonicalMnemonicIn(syntax, label))
    .map((label) => ({ label, kind: 'mnemonic', documentation: describeMnemonic(label, syntax) }));
}
