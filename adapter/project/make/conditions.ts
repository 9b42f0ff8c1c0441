import { findFiles, type Folder } from './folder';
import type { Variables } from './variables';
import { indexOutsideBrackets, splitOutsideBrackets } from './words';

const MAX_NESTING = 50;

/** `ifeq`, `ifneq`, `ifdef` or `ifndef`. */
export function gnuCondition(directive: string, text: string, variables: Variables): boolean {
  const negated = directive.startsWith('ifn');
  if (directive.endsWith('def')) return Boolean(variables.valueOf(variables.expand(text).trim())) !== negated;
  const sides = text.startsWith('(')
    ? splitOutsideBrackets(text.slice(1, text.lastIndexOf(')')), ',')
    : Array.from(text.matchAll(/"([^"]*)"|'([^']*)'/g), (match) => match[1] ?? match[2]);
  const [left, right] = sides.map((side) => variables.expand(side).trim());
  return (left === right) !== negated;
}

/** The expression of BSD make's `.if`, in which a bare name asks whether it is defined. */
export function bsdCondition(expression: string, variables: Variables, folder: Folder, nesting = 0): boolean {
  if (nesting > MAX_NESTING) throw new Error(`a condition nests more than ${MAX_NESTING} deep`);
  variables.spend(expression.length);
  const text = expression.trim();
  const holds = (part: string) => bsdCondition(part, variables, folder, nesting + 1);
  const splitAt = (operator: string) => splitOutsideBrackets(text, operator).filter(Boolean);

  if (indexOutsideBrackets(text, '|') >= 0) return splitAt('|').some(holds);
  if (indexOutsideBrackets(text, '&') >= 0) return splitAt('&').every(holds);
  if (text.startsWith('!')) return !holds(text.slice(1));

  const at = indexOutsideBrackets(text, '=!<>');
  const operandOf = (side: string) => variables.expand(side.trim().replace(/^"|"$/g, ''));
  if (at >= 0) {
    const operator = text.slice(at, text[at + 1] === '=' ? at + 2 : at + 1);
    return compare(operandOf(text.slice(0, at)), operator, operandOf(text.slice(at + operator.length)));
  }

  const call = /^([a-z]*)\s*\((.*)\)$/.exec(text);
  if (!call) return /^[a-z_]/i.test(text) ? variables.has(text) : !['', '0'].includes(operandOf(text));
  const [, name, argument] = call;
  if (name === '') return holds(argument);
  if (name === 'defined') return variables.has(variables.expand(argument).trim());
  if (name === 'empty') return variables.expand(`\${${argument}}`).trim() === '';
  return name === 'exists' && findFiles(variables.expand(argument).trim(), folder).length > 0;
}

function compare(left: string, operator: string, right: string): boolean {
  const difference = left && right ? Number(left) - Number(right) : NaN;
  const equal = left === right || difference === 0;
  if (operator === '!=') return !equal;
  if (operator.startsWith('<') && difference < 0) return true;
  if (operator.startsWith('>') && difference > 0) return true;
  return operator.endsWith('=') && equal;
}
