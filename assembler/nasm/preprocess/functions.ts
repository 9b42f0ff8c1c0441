import { tokenizeFor } from '../lexer';
import { unquote } from '../strings';
import { madeFor, type Token } from '../tokens';
import { testsNamed } from './conditions';
import { concatenated, substring } from './define-directives';
import { newDefine, type Parameter } from './defines';
import { numberTokens, stringToken } from './expander';
import type { State } from './state';

const PLAIN: Parameter = {};
const NUMBER: Parameter = { evaluated: true };
const STRING: Parameter = { quoted: 'once' };
const DIGITS = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ@_';
const MOST_DIGITS = 253n;

const numberOf = (operand: Token[] | undefined, absent = 0n): bigint =>
  operand ? BigInt(operand.map(({ text }) => text).join('')) : absent;

const stringOf = ([token]: Token[]): string => unquote(token.text);

/** A positive width is exact; a negative one is the least. */
function digitsOf(value: bigint, width: bigint, radix: bigint): string {
  let digits = '';
  for (let rest = BigInt.asUintN(64, value); rest > 0n; rest /= radix)
    digits = DIGITS[Number(rest % radix)] + digits;
  const size = Math.min(Math.abs(Number(width)), Number(MOST_DIGITS));
  return width > 0n ? digits.padStart(size, '0').slice(-size) : digits.padStart(size, '0');
}

type Builtin = [
  parameters: Parameter[],
  arity: [number, number],
  compute: (use: Token, operands: Token[][], state: State) => Token[],
];

const FUNCTIONS: Readonly<Record<string, Builtin>> = {
  abs: [[NUMBER], [1, 1], (_, [operand]) => operand.slice(-1)],
  cond: [[NUMBER, PLAIN], [2, 3], (_, operands) => operands[numberOf(operands[0]) ? 1 : 2] ?? []],
  count: [[PLAIN], [1, Infinity], (use, operands) => numberTokens(use, operands.length)],
  eval: [
    [NUMBER],
    [1, Infinity],
    (use, operands) => operands.flatMap((operand) => [madeFor(use, 'other', ','), ...operand]).slice(1),
  ],
  num: [
    [NUMBER, { ...NUMBER, ifEmpty: -1n }, { ...NUMBER, ifEmpty: 10n }],
    [1, 3],
    (use, [value, width, base], state) => {
      const radix = numberOf(base, 10n);
      if (radix < 2n || radix > DIGITS.length) throw state.error('the base must be from 2 to 64', use);
      return [stringToken(use, digitsOf(numberOf(value), numberOf(width, -1n), radix))];
    },
  ],
  // NASM 2.16 evaluates the choices too, though its manual says otherwise.
  sel: [
    [NUMBER],
    [2, Infinity],
    (use, [choice, ...choices], state) => {
      const chosen = choices[Number(numberOf(choice)) - 1];
      if (!chosen) state.warn('pp-sel-range', `%sel has no choice number ${numberOf(choice)}`, use);
      return chosen ?? [];
    },
  ],
  str: [[{ quoted: 'always', greedy: true }], [1, Infinity], (_, [operand]) => operand],
  strcat: [[STRING], [1, Infinity], (use, operands, state) => [concatenated(operands.flat(), use, state)]],
  strlen: [[STRING], [1, 1], (use, [operand]) => numberTokens(use, stringOf(operand).length)],
  substr: [
    [STRING, NUMBER, { ...NUMBER, ifEmpty: -1n }],
    [2, 3],
    (use, [text, start, count]) => [
      stringToken(use, substring(stringOf(text), numberOf(start), numberOf(count, -1n))),
    ],
  ],
  tok: [[STRING], [1, 1], (use, [operand]) => tokenizeFor(use, stringOf(operand))],
};

export function addFunctions(state: State): void {
  const tests = testsNamed('is').map(([name, test]): [string, Builtin] => [
    name,
    [
      [{ greedy: true }],
      [1, Infinity],
      (use, [operand]) => numberTokens(use, Number(test(operand, use, state))),
    ],
  ]);
  for (const [name, [parameters, arity, compute]] of [...Object.entries(FUNCTIONS), ...tests]) {
    const define = newDefine(`%${name}`, (use, operands) => compute(use, operands, state), parameters);
    define.arity = arity;
    state.functions.set(define.name, [define]);
  }
}
