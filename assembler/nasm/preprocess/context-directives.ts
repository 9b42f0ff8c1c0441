import { quote } from '../../diagnostics';
import { tokenizeFor } from '../lexer';
import { isOther, madeFor, type Token, withoutSpaces } from '../tokens';
import { SIZE_WORDS } from '../words';
import { addDefine, type Directive, readName } from './define-directives';
import { DefineTable } from './defines';
import { numberTokens } from './expander';
import type { Context, StackFrame, State } from './state';

export function pushContext(name: string, state: State): Context {
  const context = { name, id: state.nextId++, defines: new DefineTable() };
  state.spendTokens(20);
  state.contexts.push(context);
  return context;
}

function contextName(rest: readonly Token[], word: Token, state: State): string {
  if (withoutSpaces(rest).length === 0) return '';
  const [name, after] = readName(rest, word, state);
  if (name.kind !== 'name') throw state.error(`${word.text} takes the name of a context`, name);
  state.ignore(after);
  return name.text;
}

function topContext(word: Token, state: State): Context {
  const context = state.contexts.at(-1);
  if (!context) throw state.error(`this ${word.text} has no %push`, word);
  return context;
}

const STACK_SIZES: Readonly<Record<string, Omit<StackFrame, 'locals'> | undefined>> = {
  flat: { pointer: 'ebp', slot: 4, nextArgument: 8 },
  flat64: { pointer: 'rbp', slot: 8, nextArgument: 16 },
  large: { pointer: 'bp', slot: 2, nextArgument: 4 },
  small: { pointer: 'bp', slot: 2, nextArgument: 6 },
};

/** Without a `%stacksize`, NASM 2.16 goes on counting from pass to pass, and its offsets mean nothing. */
function stackFor(word: Token, state: State): StackFrame {
  if (!state.stack) throw state.error(`${word.text} needs a %stacksize before it`, word);
  return state.stack;
}

/** `name:word, ...`, each with the room that it takes on the stack. */
function readVariables(rest: readonly Token[], word: Token, state: State): [Token, room: number][] {
  const tokens = withoutSpaces(rest);
  const { slot } = stackFor(word, state);
  const variables: [Token, number][] = [];
  for (let index = 0; index === 0 || isOther(tokens[index - 1], ','); index += 4) {
    const [name, colon, type] = tokens.slice(index);
    const size = type && SIZE_WORDS.get(state.expander.expand([type])[0]?.text.toLowerCase());
    if (name?.kind !== 'name' || !isOther(colon, ':') || !size)
      throw state.error(`${word.text} takes names with sizes, as in count:word`, name ?? word);
    variables.push([name, Math.ceil(size / slot) * slot]);
  }
  return variables;
}

export const CONTEXT_DIRECTIVES: Readonly<Record<string, Directive>> = {
  push: (rest, word, state) => void pushContext(contextName(rest, word, state), state),
  pop(rest, word, state) {
    const wanted = contextName(rest, word, state);
    const { name } = topContext(word, state);
    if (wanted && wanted.toLowerCase() !== name.toLowerCase())
      throw state.error(
        `the current context is ${name ? quote(name) : 'nameless'}, not ${quote(wanted)}`,
        word,
      );
    state.contexts.pop();
  },
  repl(rest, word, state) {
    topContext(word, state).name = contextName(rest, word, state);
  },
  stacksize(rest, word, state) {
    const name = withoutSpaces(rest)[0]?.text.toLowerCase();
    const sizes = Object.hasOwn(STACK_SIZES, name) ? STACK_SIZES[name] : undefined;
    if (!sizes) throw state.error('%stacksize takes flat, flat64, large or small', word);
    state.stack = { ...sizes, locals: 0 };
  },
  arg(rest, word, state) {
    const stack = stackFor(word, state);
    for (const [name, room] of readVariables(rest, word, state)) {
      addDefine(name, { body: tokenizeFor(name, `(${stack.pointer}+${stack.nextArgument})`) }, state);
      stack.nextArgument += room;
    }
  },
  local(rest, word, state) {
    const stack = stackFor(word, state);
    const total = madeFor(word, 'context-local', '%$localsize');
    for (const [name, room] of readVariables(rest, word, state)) {
      stack.locals += room;
      addDefine(name, { body: tokenizeFor(name, `(${stack.pointer}-${stack.locals})`) }, state);
      addDefine(total, { body: numberTokens(word, state.number([total], word) + BigInt(room)) }, state);
    }
  },
};
