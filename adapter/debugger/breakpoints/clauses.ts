import { UserError } from '../../common/user-error';
import type { ClauseCompiler, Radix } from './clause-compiler';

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

/** Each `{expression}` becomes its value: in decimal with `{expression,d}`, and in hex with `{expression,x}`. */
export function compileLogMessage(text: string, compiler: ClauseCompiler): () => string {
  const parts = text.split(/\{([^{}]*)\}/).map((part, index): (() => string) => {
    if (index % 2 === 0) return () => part;
    const [, expression = part, radix] = /^(.*),\s*([dx])\s*$/s.exec(part) ?? [];
    return compiler.shown(expression, radix as Radix | undefined);
  });
  return () => parts.map((part) => part()).join('');
}
