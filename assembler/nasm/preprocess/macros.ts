import type { NameRecord } from '../../symbols/cross-reference';
import { parseInteger } from '../numbers';
import { isOther, skipSpaces, type Token, trimmed } from '../tokens';
import type { SourceLine } from './lines';
import type { State } from './state';

/** What follows `%macro`: `name 1-3+ defaults`. */
export interface Signature {
  name: string;
  least: number;
  most: number;
  /** `+`: the last parameter takes the rest of the line. */
  greedy: boolean;
  defaults: readonly Token[][];
}

/** Gives the lines that a standard macro stands for. */
export type StandardBody = (operands: readonly Token[][], use: Token, state: State) => Token[][];

/** A multi-line macro. */
export interface Macro extends Signature {
  ignoresCase: boolean;
  body: readonly SourceLine[] | StandardBody;
  /** `%rmacro`: it may call itself. */
  recursive: boolean;
  /** Its body has a `%00`, so a label before a call is left to it. */
  takesLabel: boolean;
  /** How many of its expansions are being read. */
  running: number;
  record: NameRecord | undefined;
}

type Counts = Pick<Signature, 'least' | 'most' | 'greedy'>;

export const accepts = ({ least, most, greedy }: Signature, count: number): boolean =>
  count >= least && (greedy || count <= most);

export const overlap = (a: Counts, b: Counts): boolean =>
  (b.greedy || a.least <= b.most) && (a.greedy || b.least <= a.most);

/** The index of the brace that closes the one at `open`, or the length. */
function closingBrace(tokens: readonly Token[], open: number): number {
  for (let [index, depth] = [open, 0]; index < tokens.length; index++) {
    if (isOther(tokens[index], '{')) depth++;
    else if (isOther(tokens[index], '}') && --depth === 0) return index;
  }
  return tokens.length;
}

/** Where each argument starts. Only braces at its start keep an argument's commas from parting it. */
export function argumentStarts(tokens: readonly Token[], from: number, state: State): number[] {
  const starts: number[] = [];
  if (skipSpaces(tokens, from) === tokens.length) return starts;
  for (let index = from; index <= tokens.length; index++) {
    starts.push((index = skipSpaces(tokens, index)));
    if (isOther(tokens[index], '{')) {
      const open = tokens[index];
      index = skipSpaces(tokens, closingBrace(tokens, index) + 1);
      if (index > tokens.length || (index < tokens.length && !isOther(tokens[index], ',')))
        throw state.error('braces must enclose the whole argument', open);
    }
    while (index < tokens.length && !isOther(tokens[index], ',')) index++;
  }
  return starts;
}

/** The argument that starts at `start`, without the braces around it. */
export function argumentAt(tokens: readonly Token[], start: number, greedy: boolean): Token[] {
  if (isOther(tokens[start], '{')) return tokens.slice(start + 1, closingBrace(tokens, start));
  let [end, braces] = [start, 0];
  for (; end < tokens.length && (greedy || braces !== 0 || !isOther(tokens[end], ',')); end++) {
    if (isOther(tokens[end], '{')) braces++;
    else if (isOther(tokens[end], '}')) braces--;
  }
  return trimmed(tokens, start, end);
}

/** `1-3+`, and the index after it; undefined if no count stands at the start. */
export function parseCounts(tokens: readonly Token[], state: State) {
  let index = skipSpaces(tokens, 0);
  const count = () => {
    const value = tokens[index]?.kind === 'number' ? parseInteger(tokens[index].text) : undefined;
    if (value !== undefined) index++;
    return value === undefined ? undefined : Number(value);
  };
  const accept = (text: string) => isOther(tokens[index], text) && ++index > 0;
  const least = count();
  if (least === undefined) return undefined;
  let most: number | undefined = least;
  if (accept('-')) most = accept('*') ? Infinity : count();
  if (most === undefined || most < least)
    throw state.error('after the - comes the largest count of parameters, or *', tokens[index - 1]);
  const greedy = accept('+');
  if (tokens[index]?.text.toLowerCase() === '.nolist') index++;
  return { least, most, greedy, end: index };
}

export function parseSignature(name: Token, rest: readonly Token[], state: State): Signature {
  const tokens = state.expander.expand(rest);
  const counts = parseCounts(tokens, state);
  if (!counts)
    throw state.error(`after the macro's name comes its count of parameters: ${name.text} 0`, name);
  const { least, most, greedy, end } = counts;
  const starts = argumentStarts(tokens, end, state);
  // As in a call, a comma at the end is dropped.
  const endsInComma = starts.length > 1 && starts.at(-1) === tokens.length && !state.keepsEmptyArguments;
  const listed = endsInComma
    ? tokens.slice(
        0,
        tokens.findLastIndex((token) => isOther(token, ',')),
      )
    : tokens;
  const defaults = starts
    .slice(0, endsInComma ? -1 : undefined)
    .map((start, index) => argumentAt(listed, start, greedy && least + index + 1 === most));
  return { name: name.text, least, most, greedy, defaults };
}

const NONE: readonly Macro[] = [];

const answeringTo = (name: string, macros: readonly Macro[]): Macro[] =>
  macros.filter((macro) => macro.ignoresCase || macro.name === name);

export class MacroTable {
  /** By the name in lower case, the newest first. */
  private readonly byName = new Map<string, Macro[]>();

  find(name: string, lowerCase = name.toLowerCase()): readonly Macro[] {
    const macros = this.byName.get(lowerCase);
    if (!macros) return NONE;
    return macros.length === 1 && macros[0].name === name ? macros : answeringTo(name, macros);
  }

  names(): string[] {
    return [...this.byName.values()].map(([{ name }]) => name);
  }

  add(macro: Macro): void {
    const key = macro.name.toLowerCase();
    this.byName.set(key, [macro, ...(this.byName.get(key) ?? [])]);
  }

  remove(macro: Macro): void {
    const key = macro.name.toLowerCase();
    const others = this.byName.get(key)!.filter((other) => other !== macro);
    if (others.length > 0) this.byName.set(key, others);
    else this.byName.delete(key);
  }

  clear(): void {
    this.byName.clear();
  }
}
