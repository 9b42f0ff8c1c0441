import { SourceError } from '../../diagnostics';
import type { Cursor, Word } from '../../parse/cursor';
import type { BinaryOperator, Expression } from '../../parse/expression';
import { type Extension, parseOperand } from './expression';
import { INTEL_DISTANCES, INTEL_OPERATORS, INTEL_SIZES } from './intel-words';

/** What `.intel_syntax` adds to every expression: operators and sizes as words, `offset`, and `$` for `.`. */
export class IntelExpressions implements Extension {
  readOperand(cursor: Cursor, depth: number): Expression | undefined {
    const start = cursor.mark();
    const word = cursor.word();
    const expression = word && this.readAfterWord(word, cursor, depth);
    if (!expression) cursor.index = start;
    return expression;
  }

  protected readAfterWord(word: Word, cursor: Cursor, depth: number): Expression | undefined {
    const name = word.name.toLowerCase();
    if (name === '$') return { kind: 'name', word: { ...word, name: '.' } };
    if (name === 'offset') return parseOperand(cursor, depth + 1, this);
    if (name === 'not') {
      const operand = parseOperand(cursor, depth + 1, this);
      return { kind: 'unary', operator: '~', operand, site: cursor.siteFrom(word.index) };
    }
    // GNU as takes these for numbers too: in 16-bit code, `jmp far [bx]` jumps through `[bx+0xff05]`.
    if (INTEL_DISTANCES.has(name))
      throw new SourceError(`${name} needs ptr after it`, word, undefined, [
        { site: word, text: `${word.name} ptr` },
      ]);
    const value = INTEL_SIZES.get(name);
    return value === undefined ? undefined : { kind: 'number', value: BigInt(value) };
  }

  readOperator(cursor: Cursor): BinaryOperator | undefined {
    return INTEL_OPERATORS.get(cursor.word()?.name.toLowerCase() ?? '');
  }

  readIndex(_cursor: Cursor, _depth: number): Expression | undefined {
    return undefined;
  }
}
