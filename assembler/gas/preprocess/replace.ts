import { type MacroCalls, TextBuilder } from '../../source/mapped-text';
import type { MacroDefinition } from './definition';
import { type Token, tokenize } from './tokens';

export interface Invocation {
  /** As written; undefined for variable arguments that were left out. */
  written: (Token[] | undefined)[];
  /** The same with their macros expanded. */
  expanded(index: number): Token[];
  calls: MacroCalls;
  /** Told of tokens before they are added, so that growth can be stopped. */
  spend(count: number): void;
}

function stringify(tokens: Token[], sign: Token): Token {
  const parts = tokens.map(({ text, kind, spaceBefore }, index) => {
    const spelled = kind === 'quoted' ? text.replace(/["\\]/g, '\\$&') : text;
    return spaceBefore && index > 0 ? ` ${spelled}` : spelled;
  });
  return { ...sign, text: `"${parts.join('')}"`, kind: 'quoted', generated: true };
}

/** In assembler source, two tokens that make no single token are simply left side by side. */
function paste(left: Token, right: Token): Token[] {
  const text = left.text + right.text;
  const joined = /^\/[/*]/.test(text) ? [] : tokenize(new TextBuilder().generate(text, left).build());
  if (joined.length !== 1) return [left, { ...right, spaceBefore: false }];
  return [{ ...left, text, kind: joined[0].kind, generated: true, painted: false }];
}

/** `__VA_OPT__(text)` gives the text only if there are variable arguments. */
function chooseOptional(body: Token[], hasArguments: () => boolean): Token[] {
  let depth = 0;
  return body.filter(({ text }, index) => {
    if (depth === 0 && text === '__VA_OPT__' && body[index + 1]?.text === '(') return false;
    if (depth === 0 && !(text === '(' && body[index - 1]?.text === '__VA_OPT__')) return true;
    if (text === '(' && depth++ === 0) return false;
    return !(text === ')' && --depth === 0) && hasArguments();
  });
}

/** The body of a macro with its arguments in place, and `#` and `##` carried out. */
export function replaceParameters(macro: MacroDefinition, invocation: Invocation): Token[] {
  const { parameters = [], variadic } = macro;
  const body = variadic
    ? chooseOptional(macro.body, () => invocation.expanded(parameters.length - 1).length > 0)
    : macro.body;
  const { written, calls } = invocation;
  const result: Token[] = [];
  const parameterAt = (index: number) => parameters.indexOf(body[index]?.text);
  /** The left side of a coming `##` was an empty argument. */
  let leftIsEmpty = false;
  for (let index = 0; index < body.length; index++) {
    const token = body[index];
    if (token.text === '##') continue;
    const pasted = body[index - 1]?.text === '##';
    const parameter = parameterAt(index);
    let tokens: Token[];
    if (token.text === '#' && parameterAt(index + 1) >= 0) {
      tokens = [stringify(written[parameterAt(++index)] ?? [], { ...token, calls })];
    } else if (parameter < 0) {
      tokens = [{ ...token, calls }];
    } else {
      const plain = pasted || body[index + 1]?.text === '##';
      tokens = (plain ? (written[parameter] ?? []) : invocation.expanded(parameter)).map(
        (argument, position) => ({
          ...argument,
          spaceBefore: position === 0 ? token.spaceBefore : argument.spaceBefore,
          anchor: token.position,
          calls,
        }),
      );
    }
    invocation.spend(tokens.reduce((sum, { text }) => sum + 1 + (text.length >> 3), 1));
    // GNU's `, ## __VA_ARGS__` drops the comma when there are no such arguments, and pastes nothing.
    const afterComma =
      pasted && variadic && parameter === parameters.length - 1 && body[index - 2]?.text === ',';
    if (afterComma && !written[parameter]) result.pop();
    const joins = pasted && !afterComma && !leftIsEmpty && tokens.length > 0 && result.length > 0;
    leftIsEmpty = tokens.length === 0 && (!pasted || leftIsEmpty);
    if (joins) result.push(...paste(result.pop()!, tokens[0]));
    for (let position = joins ? 1 : 0; position < tokens.length; position++) result.push(tokens[position]);
  }
  return result;
}
