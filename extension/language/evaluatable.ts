import { hex } from '../../adapter/common/format';
import { canonicalMnemonicIn } from '../../assembler';
import { memorySize } from './instruction-facts';
import { type Cursor, instructionAt, instructionSyntaxAt, type Program, registerIn } from './program';
import type { Statement, Token } from './statement';
import { isKnownEverywhere, symbolAt } from './symbols';

/** Their numbers are better explained by the language's hover, which a debug hover would replace. */
const TAKES_WELL_KNOWN_NUMBER = ['int', 'in', 'out'];
const SIZE_WORDS: Record<number, string | undefined> = { 1: 'byte', 2: 'word', 4: 'dword' };

/** What the debugger should evaluate for a hover: a register, a symbol, or else the whole operand. */
export function evaluatableAt(program: Program, cursor: Cursor): Token | undefined {
  const { line, position } = cursor;
  const source = program.textOf(cursor.file);
  const syntax = instructionSyntaxAt(program, cursor);
  const covers = ({ start, end }: { start: number; end: number }) => start <= position && position < end;
  const word = source.words(line).find(covers);
  if (word?.role === 'prefix' || word?.role === 'operation') return undefined;
  if (word && registerIn(word.text, syntax)) return word;

  const statement = source.statements(line).find(covers);
  const mnemonic = canonicalMnemonicIn(syntax, statement?.operation?.text ?? '');
  const operand = mnemonic ? statement?.operands.find(covers) : undefined;
  const isInBrackets = syntax !== 'att' && operand?.text.includes('[');

  const symbol = word && symbolAt(program, cursor);
  // In `[score]` the user points at the name, and wants what is stored there.
  if (word && symbol && !(isInBrackets && symbol.kind === 'label')) {
    if (symbol.value === undefined) return undefined;
    return { ...word, text: isKnownEverywhere(symbol) ? symbol.name : hex(symbol.value) };
  }

  if (!statement || !operand || TAKES_WELL_KNOWN_NUMBER.includes(mnemonic ?? '')) return undefined;
  if (syntax === 'att')
    return { ...operand, text: source.line(line).slice(operand.start, operand.end).replace(/^\*/, '') };
  const text = intelOperand(program, cursor, statement, operand);
  return text === undefined ? undefined : { ...operand, text };
}

/** The operand as it would read anywhere in the program. Undefined if it differs from one call of a macro to the next. */
function intelOperand(
  program: Program,
  cursor: Cursor,
  statement: Statement,
  operand: Token,
): string | undefined {
  const source = program.textOf(cursor.file);
  if (/%[%$\d{]|\\/.test(operand.text)) return undefined;
  const words = source.words(cursor.line).filter((word) => word.operand?.start === operand.start);
  // These mean the address of their own line, and the debugger would take that of the stop.
  if (words.some(({ text }) => text === '$' || text === '$$' || text === '.')) return undefined;

  let text = source.line(cursor.line).slice(0, operand.end);
  for (const word of words.filter((each) => each.text.startsWith('.')).reverse()) {
    const name = symbolAt(program, { ...cursor, position: word.start })?.name ?? word.text;
    text = text.slice(0, word.start) + name + text.slice(word.end);
  }
  text = text.slice(operand.start);
  if (!text.includes('[') || /\b(?:byte|[dqtof]?word)\b/i.test(text)) return text;

  // `mov al,[si]` reads a byte, though it does not say so.
  const entry = instructionAt(program, cursor, statement);
  const sizeWord = entry && SIZE_WORDS[memorySize(program.assembly, entry) ?? 0];
  return sizeWord ? `${sizeWord} ${text}` : text;
}
