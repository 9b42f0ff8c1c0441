import { hex } from '../../common/format';
import { UserError } from '../../common/user-error';
import { compileExpression, type Scope } from '../expressions/compiler';

const COMPARISONS: Record<string, (count: number, bound: number) => boolean> = {
  '': (count, bound) => count === bound,
  '=': (count, bound) => count === bound,
  '==': (count, bound) => count === bound,
  '!=': (count, bound) => count !== bound,
  '>': (count, bound) => count > bound,
  '>=': (count, bound) => count >= bound,
  '<': (count, bound) => count < bound,
  '<=': (count, bound) => count <= bound,
  '%': (count, bound) => count % bound === 0,
};

export function compileHitCondition(text: string): (count: number) => boolean {
  const match = /^\s*(==?|!=|[<>]=?|%|)\s*(0x[\da-f]+|\d+)\s*$/i.exec(text);
  const bound = Number(match?.[2]);
  if (!match || (match[1] === '%' && bound === 0)) {
    throw new UserError(`'${text}' is not a hit count. Write 3, >= 3 or % 3.`);
  }
  const compare = COMPARISONS[match[1]];
  return (count) => compare(count, bound);
}

/** Each `{expression}` becomes its value in hex, or in decimal with `{expression,d}`. */
export function compileLogMessage(text: string, scope: Scope): () => string {
  const parts = text.split(/\{([^{}]*)\}/).map((part, index): (() => string) => {
    if (index % 2 === 0) return () => part;
    const expression = part.replace(/,\s*d\s*$/, '');
    const { read } = compileExpression(expression, scope);
    return expression === part ? () => hex(read()) : () => String(read());
  });
  return () => parts.map((part) => part()).join('');
}
