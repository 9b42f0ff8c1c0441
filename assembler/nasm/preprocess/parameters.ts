import { quote } from '../../diagnostics';
import { tokenize } from '../lexer';
import { madeFor, NOWHERE, type Token, withoutSpaces } from '../tokens';
import type { Expansion } from './input';
import { isParameter } from './lines';
import { pasteParameters } from './paste';
import type { State } from './state';

const OPPOSITES = 'a:na ae:nae b:nb be:nbe c:nc e:ne g:ng ge:nge l:nl le:nle o:no p:np pe:po s:ns z:nz';
const INVERSE_CONDITIONS = new Map(
  OPPOSITES.split(' ').flatMap((pair) => {
    const [yes, no] = pair.split(':');
    return [[yes, no] as const, [no, yes] as const];
  }),
);
const COUNTER_CONDITION = /^[er]?cxz$/;

/** Counting from 1. */
function operandAt({ operands, rotation }: Expansion, number: number): readonly Token[] {
  return number > operands.length ? [] : operands[(number - 1 + rotation) % operands.length];
}

/** `%+1` and `%-1` */
function conditionCode(token: Token, expansion: Expansion, state: State): Token {
  const [code, ...others] = withoutSpaces(operandAt(expansion, Number(token.text.slice(2)) || Infinity));
  const name = code?.kind === 'name' && others.length === 0 ? code.text.toLowerCase() : '';
  const inverse = INVERSE_CONDITIONS.get(name);
  if (token.text[1] === '-' && inverse) return madeFor(code, 'name', inverse);
  if (token.text[1] === '+' && (inverse || COUNTER_CONDITION.test(name))) return madeFor(code, 'name', name);
  const wanted = token.text[1] === '-' ? 'a condition code that has an opposite' : 'a condition code';
  throw state.error(`${token.text} needs ${wanted}, such as nz`, code ?? token);
}

/** `%{1:3}` and `%{-1:-2}` */
function operandRange(token: Token, ends: number[], expansion: Expansion, state: State): Token[] {
  const count = expansion.operands.length;
  if (ends.some((end) => end === 0 || Math.abs(end) > count))
    throw state.error(`this range is outside the macro's ${count} arguments`, token);
  const [first, last] = ends.map((end) => (end < 0 ? end + count + 1 : end));
  const tokens = [...operandAt(expansion, first)];
  for (let number = first; number !== last;) {
    number += Math.sign(last - first);
    tokens.push(madeFor(token, 'other', ','), ...operandAt(expansion, number));
  }
  return tokens;
}

function parameterValue(token: Token, expansion: Expansion, state: State): readonly Token[] {
  const { text } = token;
  if (text === '%0') return [madeFor(token, 'number', String(expansion.operands.length))];
  if (text === '%00') return expansion.label;
  if (/^%[1-9]\d*$/.test(text)) return operandAt(expansion, Number(text.slice(1)));
  if (/^%[-+]\d+$/.test(text)) return [conditionCode(token, expansion, state)];
  const range = /^%(-?\d+):(-?\d+)$/.exec(text);
  if (!range) throw state.error(`${quote(text)} is not a macro parameter`, token);
  return operandRange(token, range.slice(1).map(Number), expansion, state);
}

function indirectValue(token: Token, state: State): readonly Token[] {
  if (token.text === '') throw state.error('there is nothing in this %[]', token);
  const inner = tokenize(token.text, token.position === NOWHERE ? NOWHERE : token.position + 2, true);
  const placed = token.position === NOWHERE ? inner.map((part) => part.standingFor(token)) : inner;
  return state.expander.nested(token, () => state.expander.expand(substituteParameters(placed, state)));
}

function valueOf(token: Token, state: State): readonly Token[] {
  const { kind, text } = token;
  const { expansion } = state.input.top;
  if (kind === 'indirect') return indirectValue(token, state);
  if (kind === 'special')
    return [
      expansion ? madeFor(token, 'name', text === '%?' ? expansion.use.text : expansion.macro.name) : token,
    ];
  if (!expansion) {
    const hint = /^%%?\d/.test(text) ? '; for a remainder, put a space after the %' : '';
    throw state.error(`${quote(text)} has a meaning only in a macro${hint}`, token);
  }
  if (kind === 'parameter') return parameterValue(token, expansion, state);
  return [token.renamed(`..@${expansion.id}.${text.slice(2)}`)];
}

/** Puts in what the current macro was given, its `%%` names, and the expansion of each `%[...]`. */
export function substituteParameters(tokens: readonly Token[], state: State): readonly Token[] {
  const result: Token[] = [];
  for (const token of tokens) {
    if (!isParameter(token)) {
      result.push(token);
      continue;
    }
    const value = valueOf(token, state);
    state.spendOnText(value);
    for (const part of value) result.push(part);
  }
  return pasteParameters(result);
}
