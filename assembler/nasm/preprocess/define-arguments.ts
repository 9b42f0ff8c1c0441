import { madeFor, SPACE, type Token } from '../tokens';
import type { Parameter } from './defines';

const markOf = ({ kind, text }: Token): string => (kind === 'other' ? text : '');

/** The arguments of a call on the expander's stack, whose `(` is at `open`, and the index of its `)`. */
export function splitArguments(
  stack: readonly Token[],
  open: number,
): [Token[][], close: number] | undefined {
  const operands: Token[][] = [[]];
  let [brackets, braces] = [1, 0];
  for (let index = open - 1; index >= 0; index--) {
    const token = stack[index];
    const mark = markOf(token);
    if (mark === '{') braces++;
    else if (mark === '}' && braces > 0) braces--;
    else if (braces === 0 && mark === '(') brackets++;
    else if (braces === 0 && mark === ')' && --brackets === 0) return [operands, index];
    if (mark === ',' && braces === 0 && brackets === 1) operands.push([]);
    else operands[operands.length - 1].push(token);
  }
  return undefined;
}

function gatherGreedy(operands: Token[][], last: number, use: Token): Token[][] {
  const comma = madeFor(use, 'other', ',');
  const rest = operands.slice(last).flatMap((operand, index) => (index > 0 ? [comma, ...operand] : operand));
  return [...operands.slice(0, last), rest];
}

/**
 * The arguments without the spaces and braces around them. In NASM 2.16.01 a space at the end of one
 * comes out at the start of the next that is not empty.
 */
export function cleanArguments(operands: Token[][], parameters: readonly Parameter[], use: Token): Token[][] {
  const last = parameters.length - 1;
  let spaceOwed = false;
  return (parameters[last].greedy ? gatherGreedy(operands, last, use) : operands).map((operand, index) => {
    const { raw } = parameters[Math.min(index, last)];
    const kept: Token[] = [];
    let [braces, isInBraces] = [0, false];
    for (const token of operand) {
      const mark = markOf(token);
      if (token === SPACE && !raw) spaceOwed ||= braces > 0 || kept.length > 0;
      else if (mark === '{' && braces++ === 0 && !isInBraces && !raw && kept.length === 0) isInBraces = true;
      else if (mark !== '}' || braces === 0 || --braces > 0 || !isInBraces) {
        if (spaceOwed) kept.push(SPACE);
        spaceOwed = false;
        kept.push(token);
      }
    }
    return kept;
  });
}
