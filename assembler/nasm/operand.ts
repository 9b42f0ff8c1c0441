import type { Site } from '../diagnostics';
import type { TokenCursor } from './cursor';
import { type Expression, parseExpression } from './expression';

export interface Operand {
  value: Expression;
  site: Site;
}

export function parseOperand(cursor: TokenCursor): Operand {
  const start = cursor.index;
  return { value: parseExpression(cursor), site: cursor.siteFrom(start) };
}
