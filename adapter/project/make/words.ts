/** Stands for text that only running a command would give. */
export const UNKNOWN = '\uffff';

export const splitWords = (text: string): string[] => text.split(/\s+/).filter(Boolean);

export const directoryPart = (word: string): string => word.slice(0, word.lastIndexOf('/') + 1);
export const filePart = (word: string): string => word.slice(word.lastIndexOf('/') + 1);

/** What the `%` of a pattern stands for in `word`; undefined if it does not match. */
export function matchStem(pattern: string, word: string): string | undefined {
  const at = pattern.indexOf('%');
  if (at < 0) return pattern === word ? '' : undefined;
  const suffix = pattern.slice(at + 1);
  const fits =
    word.length >= pattern.length - 1 && word.startsWith(pattern.slice(0, at)) && word.endsWith(suffix);
  return fits ? word.slice(at, word.length - suffix.length) : undefined;
}

export const withStem = (pattern: string, stem: string): string => pattern.replace('%', () => stem);

export function substitutePattern(pattern: string, replacement: string, word: string): string {
  const stem = matchStem(pattern, word);
  return stem === undefined ? word : withStem(replacement, stem);
}

/** A pattern whose `*` stands for any text. */
export function matchesGlob(pattern: string, word: string): boolean {
  const [first, ...middle] = pattern.split('*');
  const last = middle.pop();
  if (last === undefined) return word === first;
  let at = word.startsWith(first) ? first.length : -1;
  for (const part of middle) {
    const found = at < 0 ? -1 : word.indexOf(part, at);
    at = found < 0 ? -1 : found + part.length;
  }
  return at >= 0 && word.length - at >= last.length && word.endsWith(last);
}

/** The first of `characters` that is outside all parentheses and braces, or -1. */
export function indexOutsideBrackets(text: string, characters: string, from = 0): number {
  let depth = 0;
  for (let at = from; at < text.length; at++) {
    const character = text[at];
    if (depth === 0 && characters.includes(character)) return at;
    if (character === '(' || character === '{') depth++;
    else if (depth > 0 && (character === ')' || character === '}')) depth--;
  }
  return -1;
}

export function splitOutsideBrackets(text: string, separator: string): string[] {
  const parts: string[] = [];
  let from = 0;
  for (let at; (at = indexOutsideBrackets(text, separator, from)) >= 0; from = at + 1)
    parts.push(text.slice(from, at));
  return [...parts, text.slice(from)];
}

/** The commands of a recipe line, each as its words with the quotes taken off. */
export function splitShellCommands(line: string): string[][] {
  const commands: string[][] = [[]];
  const token = /'([^']*)'|"([^"]*)"|\\([\s"'\\$;&|<>()#])|(`[^`]*`|\$\([^()]*\))|(\s+)|([;&|]+)|([^])/g;
  let word: string | undefined;
  for (const [, single, double, escaped, substitution, space, separator, plain] of `${line} `.matchAll(
    token,
  )) {
    if (space === undefined && separator === undefined) {
      if (plain === '#' && word === undefined) break;
      word = (word ?? '') + (substitution ? UNKNOWN : (single ?? double ?? escaped ?? plain));
      continue;
    }
    if (word !== undefined) commands[commands.length - 1].push(word);
    word = undefined;
    if (separator) commands.push([]);
  }
  return commands.filter((command) => command.length > 0);
}
