import { type Site, SourceError } from '../diagnostics';
import { LIMITS } from '../limits';
import type { Cursor, Word } from './cursor';

export type BinaryOperator =
  | '*'
  | '/'
  | '%'
  | '<<'
  | '>>'
  | '|'
  | '&'
  | '^'
  | '!'
  | '!!'
  | '+'
  | '-'
  | '=='
  | '!='
  | '<>'
  | '<'
  | '<='
  | '>'
  | '>='
  | '&&'
  | '||';
export type UnaryOperator = '-' | '~' | '!';

export type Expression =
  | { kind: 'number'; value: bigint }
  | { kind: 'name'; word: Word }
  /** `1b` or `1f`. The word is the number alone. */
  | { kind: 'numeric-label'; word: Word; forward: boolean }
  | { kind: 'unary'; operator: UnaryOperator; operand: Expression; site: Site }
  | { kind: 'binary'; operator: BinaryOperator; left: Expression; right: Expression; site: Site };

export function checkDepth(cursor: Cursor, depth: number): void {
  if (depth > LIMITS.expressionDepth) {
    throw new SourceError(
      `this expression is more than ${LIMITS.expressionDepth} operators deep`,
      cursor.rest(),
    );
  }
}
