import type { SourceFile } from '../../source/source-set';
import { readable, toByteString, unquote } from '../strings';
import { type Token, withoutSpaces } from '../tokens';
import { stringToken } from './expander';
import { FileReader } from './lines';
import type { State } from './state';

export function readFileName(tokens: readonly Token[], word: Token, state: State): [string, Token] {
  const [name, ...others] = withoutSpaces(state.expander.expand(tokens));
  if (name?.kind !== 'string') throw state.error(`${word.text} needs a file's name in quotes`, name ?? word);
  state.ignore(others);
  return [readable(unquote(name.text)), name];
}

/** The path of a file as a string, if it is found. */
export function findFile(name: string, token: Token, state: State): Token | undefined {
  const path = state.unit.includes.find(name, state.siteOf(token));
  return path === undefined ? undefined : stringToken(token, toByteString(path));
}

export function pushFile(file: SourceFile, state: State): void {
  state.push('file', new FileReader(file), undefined, state.calls);
}

export function include(rest: readonly Token[], word: Token, state: State): void {
  const { includes } = state.unit;
  const [name, token] = readFileName(rest, word, state);
  const site = state.siteOf(token);
  const depth = state.input.frames.filter(({ kind }) => kind === 'file').length;
  pushFile(includes.open(includes.require(name, site), site, depth), state);
}
