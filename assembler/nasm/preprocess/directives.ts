import { FatalError, quote } from '../../diagnostics';
import { grouped, LIMITS } from '../../limits';
import { parseInteger } from '../numbers';
import { readable, unquote } from '../strings';
import { isOther, textOfTokens, type Token, trimmed, withoutSpaces } from '../tokens';
import { CONTEXT_DIRECTIVES } from './context-directives';
import { DEFINE_DIRECTIVES, type Directive, readName } from './define-directives';
import { include, readFileName } from './files';
import type { Frame } from './input';
import { BodyReader } from './lines';
import { overlap, parseSignature } from './macros';
import { readPackageName, usePackage } from './packages';
import type { State } from './state';

const OPENS_MACRO = /^%i?r?macro$/;
const CLOSES_MACRO = /^%endm(acro)?$/;

/** The body is taken first, so that a fault in the first line does not have it assembled. */
function takeBody(word: Token, state: State) {
  const isMacro = OPENS_MACRO.test(word.text.toLowerCase());
  const { input } = state;
  const body = isMacro ? input.takeBlock(OPENS_MACRO, CLOSES_MACRO) : input.takeBlock(/^%rep$/, /^%endrep$/);
  if (!body) throw state.error(`this ${word.text} has no ${isMacro ? '%endmacro' : '%endrep'}`, word);
  state.spendTokens(body.length);
  if (input.top.kind === 'file') for (const line of body) state.setAside.set(line.start, line);
  return body;
}

const defineMacro: Directive = (rest, word, state) => {
  const body = takeBody(word, state);
  const [name, after] = readName(rest, word, state);
  const signature = parseSignature(name, after, state);
  const { least, most, greedy, defaults } = signature;
  if (defaults.length > most - least && !greedy)
    state.warn('pp-macro-defaults', `${quote(name.text)} has more defaults than optional parameters`, name);
  const earlier = state.macros.find(name.text).find((other) => overlap(other, signature));
  if (earlier?.name === name.text)
    state.warn('pp-macro-redef-multi', `macro ${quote(name.text)} is defined again`, name);
  state.spendTokens(state.macros.find(name.text).length);
  state.macros.add({
    ...signature,
    ignoresCase: /^%i/i.test(word.text),
    recursive: /rmacro$/i.test(word.text),
    body,
    takesLabel: body.some(({ tokens }) => tokens.some(({ text }) => text === '%00')),
    running: 0,
    record: state.names.define('macro', name),
  });
};

const removeMacro: Directive = (rest, word, state) => {
  const [name, after] = readName(rest, word, state);
  const { least, most, greedy } = parseSignature(name, after, state);
  const ignoresCase = /^%uni/i.test(word.text);
  for (const macro of state.macros.find(name.text)) {
    if (macro.least !== least || macro.most !== most || macro.greedy !== greedy) continue;
    if (macro.ignoresCase !== ignoresCase) continue;
    if (macro.running > 0) throw state.error(`${quote(name.text)} cannot remove itself`, name);
    state.names.mention(macro.record, name);
    state.macros.remove(macro);
  }
};

const repeat: Directive = (rest, word, state) => {
  const body = takeBody(word, state);
  const operand = trimmed(rest);
  const count = state.number(operand[0]?.text === '.nolist' ? operand.slice(1) : operand, word);
  if (count > LIMITS.statements)
    throw state.error(`%rep takes at most ${grouped(LIMITS.statements)} rounds, not ${count}`, word);
  if (count < 0n) state.warn('pp-rep-negative', `the count of this %rep comes to ${count}`, word);
  if (state.input.frames.length >= LIMITS.nasmNesting)
    throw new FatalError(`repeats are nested more than ${LIMITS.nasmNesting} deep`, state.siteOf(word));
  if (count > 0n)
    state.push('repeat', new BodyReader(body, Number(count)), state.input.top.expansion, state.calls);
};

const leaving =
  (kind: Frame['kind'], place: string): Directive =>
  (_, word, state) => {
    const frame = state.input.innermost(kind);
    if (!frame) throw state.error(`${word.text} belongs in a ${place}`, word);
    state.input.leave(frame);
  };

const unmatched =
  (opening: string): Directive =>
  (_, word, state) => {
    throw state.error(`this ${word.text} has no ${opening}`, word);
  };

function messageOf(rest: readonly Token[], word: Token, state: State): string {
  const tokens = trimmed(state.expander.expand(rest));
  const text =
    tokens.length === 1 && tokens[0].kind === 'string' ? unquote(tokens[0].text) : textOfTokens(tokens);
  return readable(text.slice(0, 1000)) || word.text;
}

/** `%line 10+1 name` changes only what `__?LINE?__` and `__?FILE?__` give; messages name the real place. */
const renumber: Directive = (rest, word, state) => {
  const [number, ...others] = withoutSpaces(rest);
  const first = number?.kind === 'number' ? parseInteger(number.text) : undefined;
  if (first === undefined) throw state.error('%line needs a line number', word);
  const stepped = isOther(others[0], '+') || isOther(others[0], '-');
  const step = stepped ? Number(textOfTokens(others.splice(0, 2))) || 0 : 1;
  const { file, line } = state.sources.locate(state.line.end);
  const written = others.length > 0 ? textOfTokens(rest.slice(rest.indexOf(others[0]))).trim() : '';
  const named = others[0]?.kind === 'string' ? unquote(others[0].text) : written;
  const name = named || (state.renumbered.get(file)?.file ?? '');
  state.renumbered.set(file, { after: line, first: Number(first) + step, step, file: name });
};

const clear: Directive = (rest, word, state) => {
  const words = withoutSpaces(rest).map(({ text }) => text.toLowerCase());
  const kinds = words.filter((text) => text !== 'global' && text !== 'context');
  if (kinds.some((kind) => !/^(all|(all)?def(ine)?|[sm]?macro|(def|s)?alias|nothing|none)$/.test(kind)))
    throw state.error('%clear takes define, defalias, alldefine, macro or all', word);
  const clears = (pattern: RegExp) => kinds.length === 0 || kinds.some((kind) => pattern.test(kind));
  const inContexts = words.includes('context');
  for (const table of inContexts ? state.contexts.map(({ defines }) => defines) : [state.defines]) {
    for (const define of table.all())
      if (clears(define.isAlias ? /^all|alias$/ : /^all|^def(ine)?$|^smacro/)) table.remove(define);
  }
  if (!inContexts && clears(/^(all|m?macro)$/)) state.macros.clear();
};

const OTHER_DIRECTIVES: Readonly<Record<string, Directive>> = {
  'macro imacro rmacro irmacro': defineMacro,
  'unmacro unimacro': removeMacro,
  'endmacro endm': unmatched('%macro'),
  exitmacro: leaving('macro', 'macro'),
  rep: repeat,
  endrep: unmatched('%rep'),
  exitrep: leaving('repeat', '%rep'),
  rotate(rest, word, state) {
    const steps = state.number(rest, word);
    const { expansion } = state.input.top;
    if (!expansion?.operands.length) throw state.error('%rotate belongs in a macro that has arguments', word);
    const count = expansion.operands.length;
    expansion.rotation = (expansion.rotation + Number(steps % BigInt(count)) + count) % count;
  },
  include,
  depend: (rest, word, state) => void readFileName(rest, word, state),
  use: (rest, word, state) => usePackage(readPackageName(rest, word, state), word, state),
  error: (rest, word, state) => state.host.lateError(messageOf(rest, word, state), state.siteOf(word)),
  warning: (rest, word, state) => state.warn('user', messageOf(rest, word, state), word),
  fatal(rest, word, state) {
    throw new FatalError(messageOf(rest, word, state), state.siteOf(word));
  },
  pragma(rest, _, state) {
    const [space, name, value] = withoutSpaces(state.expander.expand(rest)).map(({ text }) =>
      text.toLowerCase(),
    );
    if (space === 'preproc' && name === 'sane_empty_expansion') state.keepsEmptyArguments = !isOff(value);
  },
  aliases(rest, _, state) {
    state.followsAliases = !isOff(withoutSpaces(state.expander.expand(rest))[0]?.text.toLowerCase());
  },
  line: renumber,
  clear,
};

const isOff = (setting: string | undefined): boolean => ['off', 'no', 'false', '0'].includes(setting ?? '');

/** By name with the `%`, in lower case. The conditionals are apart, as they count in skipped lines too. */
export const DIRECTIVES: ReadonlyMap<string, Directive> = new Map(
  Object.entries({ ...DEFINE_DIRECTIVES, ...CONTEXT_DIRECTIVES, ...OTHER_DIRECTIVES }).flatMap(
    ([names, directive]) => names.split(' ').map((name) => [`%${name}`, directive] as const),
  ),
);
