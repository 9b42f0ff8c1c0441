import { FatalError, quote, SourceError } from '../../diagnostics';
import { grouped, LIMITS } from '../../limits';
import type { MacroCalls } from '../../source/mapped-text';
import { suggest } from '../../spelling';
import { NASM_DIRECTIVE_NAMES } from '../directive-names';
import { tokenize } from '../lexer';
import { isOther, madeFor, NOWHERE, SPACE, type Token, trimmed, withoutSpaces } from '../tokens';
import { callMacro } from './calls';
import { testsNamed } from './conditions';
import { DIRECTIVES } from './directives';
import { directiveOf, type SourceLine } from './lines';
import { substituteParameters } from './parameters';
import { isPaste, pasteAll } from './paste';
import type { State } from './state';

/** A line for the assembler. */
export interface ExpandedLine {
  /** Without spaces; there is at least one. */
  tokens: readonly Token[];
  /** With them, for a directive in brackets. */
  spaced: readonly Token[] | undefined;
  source: SourceLine;
  calls: MacroCalls;
}

const IFS = new Map(testsNamed('%if'));
const ELIFS = new Map(testsNamed('%elif'));

/** Obeys the line if it is one of the `%if` family. Its parameters are put in only if its test is made. */
function obeyConditional(name: string, line: readonly Token[], substitute: boolean, state: State): boolean {
  const { conditionals } = state;
  const [word] = line;
  const test = IFS.get(name) ?? ELIFS.get(name);
  if (!test && name !== '%else' && name !== '%endif') return false;
  const holds =
    test && (() => test((substitute ? substituteParameters(line, state) : line).slice(1), word, state));
  const site = state.siteOf(word);
  if (!test) state.ignore(line.slice(1));
  if (name === '%endif') conditionals.end(site);
  else if (holds && IFS.has(name)) conditionals.begin(site, holds);
  else if (!conditionals.afterElse) conditionals.alternative(site, holds);
  else {
    conditionals.skipRest();
    state.warn('pp-else', `this ${word.text} comes after %else, so its lines are left out`, word);
  }
  return true;
}

function obeyDirective(name: string, tokens: readonly Token[], state: State): boolean {
  const [word] = tokens;
  const directive = DIRECTIVES.get(name);
  if (directive) directive(tokens.slice(1), word, state);
  if (directive || obeyConditional(name, tokens, false, state)) return true;
  if (state.functions.has(name)) return false;
  const site = state.siteOf(word);
  const { hint, repairs } = suggest(word.text, NASM_DIRECTIVE_NAMES, site);
  throw new SourceError(`there is no directive ${quote(word.text)}${hint}`, site, undefined, repairs);
}

/** In `count %width`, what looks like a directive is a remainder. */
function asRemainder(token: Token): Token[] {
  const position = token.position === NOWHERE ? NOWHERE : token.position + 1;
  const operand = tokenize(token.text.slice(1), position, true);
  const placed = token.shown === token ? operand : operand.map((part) => part.standingFor(token));
  return [madeFor(token, 'other', '%'), SPACE, ...placed];
}

const isUnresolved = ({ kind }: Token): boolean =>
  kind === 'context-local' || kind === 'directive' || kind === 'special';

function finish(tokens: readonly Token[], state: State): readonly Token[] {
  const last = tokens.at(-1);
  if (last && isPaste(last)) throw state.error('this %+ has nothing after it to paste', last);
  if (tokens.some(isUnresolved))
    tokens = tokens.flatMap((token) =>
      token.kind === 'directive' ? asRemainder(token) : state.resolved(token),
    );
  if (tokens === state.line.tokens) return tokens;
  state.spendOnText(tokens);
  return pasteAll(tokens);
}

/** What the line leaves for the assembler. */
function readLine(line: SourceLine, state: State): readonly Token[] | undefined {
  if (line.directive) {
    line.read ||= state.conditionals.active;
    if (obeyConditional(line.directive, line.tokens, line.hasParameters, state)) return undefined;
  }
  if (!state.conditionals.active) return undefined;
  line.read = true;
  let { tokens, directive } = line;
  if (line.hasParameters) {
    tokens = substituteParameters(tokens, state);
    if (tokens[0] === SPACE) tokens = trimmed(tokens);
    directive = directiveOf(tokens);
  }
  if (directive && obeyDirective(directive, tokens, state)) return undefined;
  tokens = state.expander.expand(tokens);
  return finish(callMacro(tokens, state) ?? tokens, state);
}

/** Reads the input to its end, and hands over each line before it looks at the next. */
export function preprocess(state: State, consume: (line: ExpandedLine) => void): void {
  const { input, unit } = state;
  const readCurrent = () => readLine(state.line, state);
  let count = 0;
  for (let line = input.next(); line; line = input.next()) {
    const source = (state.line = line);
    const calls = (state.calls = input.top.calls);
    if (++count > LIMITS.statements) {
      const message = `more than ${grouped(LIMITS.statements)} lines, counting those of macros and repeats`;
      throw new FatalError(message, state.siteOf(line.tokens[0]));
    }
    if (input.top.kind !== 'file') state.spendTokens(line.tokens.length);
    if (!state.conditionals.active && input.top.kind === 'file') state.setAside.set(line.start, line);
    const spaced = unit.reporter.attempt(readCurrent);
    if (!spaced) continue;
    const tokens = withoutSpaces(spaced);
    if (tokens.length > 0)
      consume({ tokens, spaced: isOther(tokens[0], '[') ? spaced : undefined, source, calls });
  }
}
