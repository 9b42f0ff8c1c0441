import { quote } from '../../diagnostics';
import { unquote } from '../strings';
import { isOther, SPACE, type Token, withoutSpaces } from '../tokens';
import { readName, throughAliases } from './define-directives';
import { overlap, parseCounts } from './macros';
import { isPackage, readPackageName } from './packages';
import type { State } from './state';

type Test = (rest: readonly Token[], word: Token, state: State) => boolean;

const expanded = (rest: readonly Token[], state: State): Token[] =>
  withoutSpaces(state.expander.expand(rest));

/** True if any of the names is defined. What follows one that is, is not looked at. */
const defined =
  (alias: boolean): Test =>
  (rest, word, state) =>
    withoutSpaces(rest).some((token) => {
      if (token.kind !== 'name' && token.kind !== 'context-local')
        throw state.error(`${word.text} takes only names`, token);
      state.names.mentionDefine(token);
      if (alias) return state.definesFor(token).some(({ isAlias }) => isAlias);
      return state.definesFor(throughAliases(token, state)).length > 0;
    });

const identical =
  (ignoreCase: boolean): Test =>
  (rest, word, state) => {
    const tokens = state.expander.expand(rest);
    const comma = tokens.findIndex((token) => isOther(token, ','));
    if (comma < 0) throw state.error(`${word.text} needs two texts, with a comma between them`, word);
    // NASM 2.16 passes over spaces, except at the end of either text.
    if (tokens[comma - 1] === SPACE || tokens.at(-1) === SPACE) return false;
    const [left, right] = [tokens.slice(0, comma), tokens.slice(comma + 1)].map(withoutSpaces);
    const compared = ({ kind, text }: Token) => {
      const content = kind === 'string' ? unquote(text) : text;
      return kind + (ignoreCase ? content.toLowerCase() : content);
    };
    return left.length === right.length && left.every((token, at) => compared(token) === compared(right[at]));
  };

/** By what follows `%if`, `%ifn`, `%elif`, `%elifn`, `%is` or `%isn`. */
export const TESTS: Readonly<Record<string, Test>> = {
  '': (rest, word, state) => state.number(rest, word) !== 0n,
  def: defined(false),
  defalias: defined(true),
  idn: identical(false),
  idni: identical(true),
  empty: (rest, _, state) => expanded(rest, state).length === 0,
  token: (rest, _, state) => expanded(rest, state).length === 1,
  id: (rest, _, state) => expanded(rest, state)[0]?.kind === 'name',
  str: (rest, _, state) => expanded(rest, state)[0]?.kind === 'string',
  num: (rest, _, state) =>
    expanded(rest, state).find((token) => !isOther(token, '-') && !isOther(token, '+'))?.kind === 'number',
  ctx(rest, word, state) {
    const names = withoutSpaces(rest);
    const wrong = names.find(({ kind }) => kind !== 'name');
    if (wrong) throw state.error(`${word.text} takes only the names of contexts`, wrong);
    return names.some(({ text }) => text.toLowerCase() === state.contexts.at(-1)?.name.toLowerCase());
  },
  macro(rest, word, state) {
    const [name, after] = readName(rest, word, state);
    const counts = parseCounts(state.expander.expand(after), state) ?? {
      least: 0,
      most: Infinity,
      greedy: false,
    };
    const macro = state.macros.find(name.text).find((other) => overlap(other, counts));
    state.names.mention(macro?.record, name);
    return macro !== undefined;
  },
  env(rest, word, state) {
    const name = expanded(rest, state)[0] ?? word;
    state.warn(
      'pp-environment',
      `the environment is not read, so ${quote(name.text)} counts as not set`,
      name,
    );
    return false;
  },
  usable: (rest, word, state) => isPackage(readPackageName(rest, word, state)),
  using: (rest, word, state) => state.packages.has(readPackageName(rest, word, state)),
};

/** Each spelling of a test after `start`, such as `%if`, with its opposite. */
export function testsNamed(start: string): [name: string, Test][] {
  return Object.entries(TESTS).flatMap(([name, test]): [string, Test][] => [
    [start + name, test],
    [`${start}n${name}`, (...operands) => !test(...operands)],
  ]);
}
