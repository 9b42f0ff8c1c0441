import { hex } from '../../adapter/common/format';
import { canonicalMnemonic } from '../../assembler';
import type { Token } from './source-text';
import { type Cursor, type Program, symbolAt } from './symbols';

/** Their numbers are better explained by the language's hover, which a debug hover would replace. */
const TAKES_WELL_KNOWN_NUMBER = ['int', 'in', 'out'];

/** What the debugger should evaluate for a hover: a register, a symbol, or else the whole operand. */
export function evaluatableAt(program: Program, cursor: Cursor): Token | undefined {
  const { line, position } = cursor;
  const source = program.textOf(cursor.file);
  const covers = ({ start, end }: { start: number; end: number }) => start <= position && position < end;
  const word = source.words(line).find(covers);
  if (word?.role === 'prefix' || word?.role === 'operation') return undefined;
  if (word?.text.startsWith('%')) return word;

  const symbol = word && symbolAt(program, cursor);
  if (word && symbol) {
    if (symbol.value === undefined) return undefined;
    return symbol.numeric ? { ...word, text: hex(symbol.value) } : word;
  }

  const statement = source.statements(line).find(covers);
  const mnemonic = canonicalMnemonic(statement?.operation?.text ?? '');
  const operand = statement?.operands.find(covers);
  if (!operand || !mnemonic || TAKES_WELL_KNOWN_NUMBER.includes(mnemonic)) return undefined;
  return { ...operand, text: source.line(line).slice(operand.start, operand.end).replace(/^\*/, '') };
}
