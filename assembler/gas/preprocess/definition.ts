import { quote } from '../../diagnostics';
import { type Token, tokenError } from './tokens';

export interface MacroDefinition {
  name: Token;
  /** Undefined for a macro that is used without parentheses. */
  parameters: string[] | undefined;
  /** The last parameter takes all the arguments that are left. */
  variadic: boolean;
  body: Token[];
}

/** From the tokens after `#define`. */
export function parseDefinition(name: Token, tokens: Token[]): MacroDefinition {
  const definition: MacroDefinition = { name, parameters: undefined, variadic: false, body: tokens };
  if (tokens[0]?.text === '(' && !tokens[0].spaceBefore) {
    const closing = tokens.findIndex(({ text }) => text === ')');
    const list = tokens
      .slice(1, Math.max(closing, 1))
      .map(({ text }) => text)
      .join(' ');
    const parameters = list === '' ? [] : list.split(' , ');
    const last = parameters.at(-1);
    if (last?.endsWith('...')) {
      definition.variadic = true;
      parameters[parameters.length - 1] = last.slice(0, -3).trim() || '__VA_ARGS__';
    }
    const wellFormed = parameters.every((parameter) => /^[A-Za-z_]\w*$/.test(parameter));
    if (closing < 0 || !wellFormed || new Set(parameters).size < parameters.length) {
      throw tokenError(
        `the parameters of ${quote(name.text)} must be different names, between commas and parentheses`,
        name,
      );
    }
    definition.parameters = parameters;
    definition.body = tokens.slice(closing + 1);
  }
  const stray = [definition.body[0], definition.body.at(-1)].find((token) => token?.text === '##');
  if (stray) throw tokenError("'##' cannot be at either end of a macro", stray);
  return definition;
}

const spelling = ({ parameters, body }: MacroDefinition): string =>
  JSON.stringify([parameters, body.map(({ text }) => text)]);

export const sameDefinition = (a: MacroDefinition, b: MacroDefinition): boolean =>
  spelling(a) === spelling(b);
