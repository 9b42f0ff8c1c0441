import { FatalError, quote } from '../../diagnostics';
import { LIMITS } from '../../limits';
import { isOther, madeFor, skipSpaces, type Token } from '../tokens';
import { argumentCount } from './expander';
import { BodyReader, lineOf } from './lines';
import { accepts, argumentAt, argumentStarts, type Macro } from './macros';
import type { State } from './state';

interface Call {
  macro: Macro;
  operands: Token[][];
}

const LEGACY = 'pp-macro-params-legacy';

/** The arguments of a call, with the defaults of those that it leaves out. */
function operandsOf(macro: Macro, tokens: readonly Token[], starts: number[]): Token[][] {
  const { least, most, greedy, defaults } = macro;
  const count = starts.length < least ? starts.length : Math.max(starts.length, least + defaults.length);
  const last = Math.min(most, count);
  const given = starts
    .slice(0, most)
    .map((start, index) => argumentAt(tokens, start, greedy && index + 1 === last));
  const operands = given.length >= least ? [...given, ...defaults.slice(given.length - least)] : given;
  return greedy ? operands.slice(0, most) : operands;
}

/** Unless a pragma says otherwise, NASM drops a comma at the end of a call, and its empty argument. */
function matchTrailingComma(
  candidates: readonly Macro[],
  tokens: readonly Token[],
  starts: number[],
): Call | undefined {
  // After an empty argument, or one in braces, the comma is not counted, but stays for a greedy parameter to take.
  const before = tokens[starts[starts.length - 2]];
  const stays = isOther(before, ',') || isOther(before, '{');
  const comma = tokens.findLastIndex((token) => isOther(token, ','));
  const shortened = stays ? tokens : tokens.slice(0, comma);
  const exact = candidates.find((macro) => accepts(macro, starts.length));
  const macro = exact ?? candidates.find((candidate) => accepts(candidate, starts.length - 1));
  if (!macro) return undefined;
  const operands = operandsOf(macro, shortened, starts.slice(0, -1));
  const dropped = exact && starts.length <= macro.most && starts.length <= macro.least;
  return { macro, operands: dropped ? operands.slice(0, starts.length - 1) : operands };
}

/** The call whose name is at `index`, if there is a macro that takes its arguments. */
function matchCall(tokens: readonly Token[], index: number, state: State): Call | undefined {
  const named = state.macros.find(tokens[index].text, tokens[index].word);
  return named.length > 0 ? chooseMacro(named, tokens, index, state) : undefined;
}

function chooseMacro(
  named: readonly Macro[],
  tokens: readonly Token[],
  index: number,
  state: State,
): Call | undefined {
  const use = tokens[index];
  const candidates = named.filter(({ running, recursive }) => running === 0 || recursive);
  if (candidates.length === 0) return undefined;
  const starts = argumentStarts(tokens, index + 1, state);
  const lenient = !state.keepsEmptyArguments;
  if (lenient && starts.length > 1 && starts.at(-1) === tokens.length) {
    const call = matchTrailingComma(candidates, tokens, starts);
    if (call) state.warn(LEGACY, `the comma at the end of this call of ${quote(use.text)} is dropped`, use);
    if (call) return call;
  }
  const macro = candidates.find((candidate) => accepts(candidate, starts.length));
  if (macro) {
    const operands = operandsOf(macro, tokens, starts);
    // After an empty last argument, NASM 2.16 counts the defaults and leaves them empty.
    if (starts.at(-1) === tokens.length) operands.fill([], starts.length);
    return { macro, operands };
  }
  const isBlank = lenient && starts.length === 0 && index + 1 < tokens.length;
  const takesOne = isBlank ? candidates.find((candidate) => accepts(candidate, 1)) : undefined;
  if (takesOne) {
    state.warn(LEGACY, `the argument of ${quote(use.text)} expands to nothing`, use);
    return { macro: takesOne, operands: [] };
  }
  state.names.mention(candidates[0].record, use);
  state.warn(
    'pp-macro-params-multi',
    `macro ${quote(use.text)} does not take ${argumentCount(starts.length)}`,
    use,
  );
  return undefined;
}

function enter({ macro, operands }: Call, use: Token, label: readonly Token[], state: State): void {
  const { input, line, calls, sources } = state;
  if (input.frames.length >= LIMITS.nasmNesting)
    throw new FatalError(`macros are nested more than ${LIMITS.nasmNesting} deep`, state.siteOf(use));
  state.names.mention(macro.record, use);
  const expansion = { macro, use, label, operands, rotation: 0, id: state.nextId++ };
  const { body } = macro;
  if (typeof body === 'function') {
    // A standard macro is part of the language: its lines count as the line that uses it.
    const lines = body(operands, use, state).map((tokens) =>
      lineOf(tokens, line.start, line.end, macro.name),
    );
    state.push('macro', new BodyReader(lines), expansion, calls);
  } else {
    const call = { macro: macro.name, location: sources.locate(state.placeOf(use)) };
    state.push('macro', new BodyReader(body), expansion, [call, ...calls]);
  }
  macro.running++;
}

/** If the line calls a macro, starts to read that, and gives what is left for the assembler: a label, or nothing. */
export function callMacro(tokens: readonly Token[], state: State): readonly Token[] | undefined {
  const first = skipSpaces(tokens, 0);
  const start: Token | undefined = tokens[first];
  if (start?.kind !== 'name' && start?.kind !== 'context-local') return undefined;
  const call = matchCall(tokens, first, state);
  if (call) {
    enter(call, start, [], state);
    return [];
  }
  let index = skipSpaces(tokens, first + 1);
  if (index === tokens.length) return undefined;
  if (isOther(tokens[index], ':')) index = skipSpaces(tokens, index + 1);
  const labelled = tokens[index]?.kind === 'name' ? matchCall(tokens, index, state) : undefined;
  if (!labelled) return undefined;
  enter(labelled, tokens[index], [start], state);
  return labelled.macro.takesLabel ? [] : [start, madeFor(start, 'other', ':')];
}
