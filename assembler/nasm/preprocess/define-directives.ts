import { quote } from '../../diagnostics';
import { tokenizeFor } from '../lexer';
import { unquote } from '../strings';
import { isOther, skipSpaces, Slot, SPACE, type Token, withoutSpaces } from '../tokens';
import { type Define, type DefineTable, newDefine, type Parameter, takesArguments } from './defines';
import { numberTokens, spelledBytes, stringToken } from './expander';
import { findFile, readFileName } from './files';
import { IDENTIFIER_PARTS } from './paste';
import type { State } from './state';

/** `rest` is the line after the directive, with the macro's parameters put in. */
export type Directive = (rest: readonly Token[], word: Token, state: State) => void;

/** The name that a directive defines, and what follows it. A name in several pieces is expanded to join them. */
export function readName(rest: readonly Token[], word: Token, state: State): [Token, readonly Token[]] {
  const start = skipSpaces(rest, 0);
  let end = start;
  while (end < rest.length && IDENTIFIER_PARTS.has(rest[end].kind)) end++;
  const pieces = rest.slice(start, end);
  const [name, ...others] = end - start > 1 ? state.expander.expand(pieces) : pieces;
  if (name?.kind !== 'name' && name?.kind !== 'context-local')
    throw state.error(`${word.text} needs a name`, rest[start] ?? word);
  return [name, others.length > 0 ? [...others, ...rest.slice(end)] : rest.slice(end)];
}

const MAX_ALIAS_CHAIN = 100;

/** The name at the end of a chain of aliases. */
export function throughAliases(token: Token, state: State): Token {
  for (let step = 0; step < MAX_ALIAS_CHAIN; step++) {
    const [define] = state.definesFor(token);
    if (!define?.isAlias || typeof define.body === 'function') return token;
    state.names.mention(define.record, token);
    token = define.body[0].standingFor(token);
  }
  throw state.error('this alias leads back to itself', token);
}

function replaced(table: DefineTable, define: Define, token: Token, state: State): Define | undefined {
  const count = define.parameters.length;
  const old = table
    .find(define.name)
    .find((other) => count === 0 || other.parameters.length === 0 || takesArguments(other, count));
  if (!old) return undefined;
  if (old.ignoresCase !== define.ignoresCase) {
    state.warn(
      'pp-macro-def-case-single',
      `this hides ${quote(old.name)}, as only one of them ignores case`,
      token,
    );
    return undefined;
  }
  if ((count === 0) === (old.parameters.length === 0)) return old;
  throw state.error(`${quote(token.text)} cannot be defined both with and without parameters`, token);
}

export function addDefine(
  written: Token,
  traits: Partial<Define> & Pick<Define, 'body'>,
  state: State,
): void {
  const token = traits.isAlias ? written : throughAliases(written, state);
  const [table, name] = state.tableOf(token);
  const define = Object.assign(newDefine(name, traits.body), traits);
  define.record = state.names.define('define', token);
  const old = replaced(table, define, token, state);
  if (old && !old.ignoresCase) return void Object.assign(old, define);
  // One that ignores case must count as the newest, so that it hides those that do not.
  if (old) table.remove(old);
  table.add(define);
}

const MARKS: Readonly<Record<string, Parameter | undefined>> = {
  '=': { evaluated: true },
  '&': { quoted: 'always' },
  '&&': { quoted: 'once' },
  '+': { greedy: true },
  '!': { raw: true },
};

/** The parameters in brackets right after a name, their names, and the body. */
function readTemplate(tokens: readonly Token[], state: State): [Parameter[], string[], Token[]] {
  if (!isOther(tokens[0], '(')) return [[], [], tokens.slice(skipSpaces(tokens, 0))];
  const parameters: Parameter[] = [{}];
  const names: string[] = [];
  let index = 1;
  for (; !isOther(tokens[index], ')'); index++) {
    const token: Token | undefined = tokens[index];
    const last = parameters.length - 1;
    if (!token) throw state.error('this list of parameters has no closing bracket', tokens[0]);
    if (token.kind === 'name' && names[last] === undefined) names[last] = token.text;
    else if (isOther(token, ',') && !parameters[last].greedy) parameters.push({});
    else if (token.kind === 'other' && MARKS[token.text]) Object.assign(parameters[last], MARKS[token.text]);
    else if (token !== SPACE)
      throw state.error(`unexpected ${quote(token.text)} among the parameters`, token);
  }
  return [parameters, names, tokens.slice(skipSpaces(tokens, index + 1))];
}

function withSlots(body: readonly Token[], names: readonly string[]): Token[] {
  return body.map((token) => {
    const slot = token.kind === 'name' ? names.indexOf(token.text) : -1;
    return slot < 0 ? token : new Slot(token, slot);
  });
}

const ignoresCase = (word: Token): boolean => word.text[1] === 'i' || word.text[1] === 'I';

const defining =
  (expanded: boolean): Directive =>
  (rest, word, state) => {
    const [name, after] = readName(rest, word, state);
    const [parameters, names, text] = readTemplate(after, state);
    const written = withSlots(text, names);
    if (!expanded) state.names.noteUnread(written);
    // A parameter's name counts also where the expansion brings it in.
    const body = expanded ? withSlots(state.expander.expand(written), names) : written;
    addDefine(name, { body, parameters, ignoresCase: ignoresCase(word) }, state);
  };

/** A directive that works out the body from the rest of its line. */
const computing =
  (compute: (tokens: readonly Token[], word: Token, state: State) => Token[]): Directive =>
  (rest, word, state) => {
    const [name, after] = readName(rest, word, state);
    addDefine(name, { body: compute(after, word, state), ignoresCase: ignoresCase(word) }, state);
  };

function readString(tokens: readonly Token[], word: Token, state: State): [string, Token[]] {
  const [first, ...others] = withoutSpaces(state.expander.expand(tokens));
  if (first?.kind !== 'string') throw state.error(`${word.text} needs a string`, first ?? word);
  return [unquote(first.text), others];
}

/** `start` counts from 1. A negative count says where to stop: -1 is the end. */
export function substring(bytes: string, start: bigint, count: bigint): string {
  const from = Math.max(Number(start) - 1, 0);
  const to = count < 0n ? bytes.length + Number(count) + 1 : from + Number(count);
  return to > from ? bytes.slice(from, to) : '';
}

export function concatenated(strings: readonly Token[], word: Token, state: State): Token {
  state.spendOnText(strings);
  const bytes = strings.map((token) => {
    if (token.kind !== 'string') throw state.error(`${word.text} takes only strings`, token);
    return unquote(token.text);
  });
  return stringToken(word, bytes.join(''));
}

const undefining =
  (aliases: boolean): Directive =>
  (rest, word, state) => {
    const [written, after] = readName(rest, word, state);
    state.ignore(after);
    state.names.mentionDefine(written);
    const [table, name] = state.tableOf(aliases ? written : throughAliases(written, state));
    for (const define of table.find(name)) table.remove(define);
  };

/** Keys are names without the `%`; several may share an entry, separated by spaces. */
export const DEFINE_DIRECTIVES: Readonly<Record<string, Directive>> = {
  'define idefine': defining(false),
  'xdefine ixdefine': defining(true),
  'assign iassign': computing((tokens, word, state) => numberTokens(word, state.number(tokens, word))),
  'defstr idefstr': computing((tokens, word, state) => {
    const bytes = spelledBytes(state.expander.expand(tokens), state).replace(/^ /, '');
    return [stringToken(word, bytes)];
  }),
  'deftok ideftok': computing((tokens, word, state) => tokenizeFor(word, readString(tokens, word, state)[0])),
  'strlen istrlen': computing((tokens, word, state) =>
    numberTokens(word, readString(tokens, word, state)[0].length),
  ),
  'strcat istrcat': computing((tokens, word, state) => {
    const strings = withoutSpaces(state.expander.expand(tokens)).filter((token) => !isOther(token, ','));
    return [concatenated(strings, word, state)];
  }),
  'substr isubstr': computing((tokens, word, state) => {
    const [bytes, others] = readString(tokens, word, state);
    const cursor = state.cursorOver(others, word);
    cursor.accept(',');
    const start = state.readNumber(cursor);
    const count = cursor.next() ? state.readNumber(cursor) : 1n;
    return [stringToken(word, substring(bytes, start, count))];
  }),
  'pathsearch ipathsearch': computing((tokens, word, state) => {
    const [name, token] = readFileName(tokens, word, state);
    return [findFile(name, token, state) ?? token];
  }),
  'defalias idefalias'(rest, word, state) {
    const [name, after] = readName(rest, word, state);
    const [target] = readName(after, word, state);
    addDefine(name, { body: [target], isAlias: true, ignoresCase: ignoresCase(word) }, state);
  },
  undef: undefining(false),
  undefalias: undefining(true),
};
