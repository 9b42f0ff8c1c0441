import { littleEndian } from '../../common/bytes';
import { UserError } from '../../common/user-error';
import { readNasmNumber } from '../../program/source-text';
import type { Notation } from '../../x86/notation';
import { findRegister } from '../../x86/registers';

export type Token =
  | { kind: 'number'; text: string; value: number }
  /** `0000:7c00`, as addresses are printed. */
  | { kind: 'far'; text: string; segment: number; offset: number }
  /** A register is marked with `%`; a bare name may still turn out to be one. */
  | { kind: 'name' | 'register' | 'operator'; text: string; followsSpace?: boolean };

const LONGEST_EXPRESSION = 2000;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', b: '\b', '0': '\0' };
const PATTERN =
  /\s*(?:(?<segment>[\da-f]{4}):(?<offset>[\da-f]{8}|[\da-f]{4})\b|(?<number>\d\w*)|'(?<character>\\.|[^\\])'?|(?<name>%?[a-z_.][\w.$]*)|(?<operator><<|>>|[<>=!]=|&&|\|\||[-+*/%&|^~!<>?:()[\],$]))/iy;

/** NASM has more characters in names, `$` for the line's address or before hex, and three kinds of quotes. */
const NASM_PATTERN =
  /\s*(?:(?<segment>[\da-f]{4}):(?<offset>[\da-f]{8}|[\da-f]{4})\b|(?<number>\$?\d\w*)|(?<quote>['"`])(?<character>\\.|[^\\]{1,4}?|\\)\k<quote>|(?<name>%?[a-z_.@][\w.$@?#]*|\$\$|\$(?!\w))|(?<operator><<|>>|[<>=!]=|&&|\|\||[-+*/%&|^~!<>?:()[\],$]))/iy;

export function tokenize(text: string, notation: Notation): Token[] {
  if (text.length > LONGEST_EXPRESSION) {
    throw new UserError(`An expression can have at most ${LONGEST_EXPRESSION} characters.`);
  }
  const pattern = new RegExp(notation === 'nasm' ? NASM_PATTERN : PATTERN);
  const source = text.trimEnd();
  const tokens: Token[] = [];
  while (pattern.lastIndex < source.length) {
    const position = pattern.lastIndex;
    const match = pattern.exec(source);
    if (!match) {
      const character = source.slice(position).trimStart()[0];
      throw new UserError(`Unexpected '${character}'.${character === '=' ? ' To compare, write ==.' : ''}`);
    }
    tokens.push(...tokensOf(match, notation, tokens.at(-1)));
  }
  return tokens;
}

function tokensOf(match: RegExpExecArray, notation: Notation, previous?: Token): Token[] {
  const text = match[0].trim();
  const groups: Partial<Record<string, string>> = match.groups ?? {};
  const { segment, offset, number, character, name } = groups;
  if (segment && offset) {
    return [{ kind: 'far', text, segment: parseInt(segment, 16), offset: parseInt(offset, 16) }];
  }
  if (number) return [{ kind: 'number', text, value: parseNumber(number, notation) }];
  if (character) {
    const isEscape = character.length === 2 && character[0] === '\\';
    const meant = isEscape ? (ESCAPES[character[1]] ?? character[1]) : character;
    return [
      { kind: 'number', text, value: littleEndian(Uint8Array.from(meant, (each) => each.charCodeAt(0))) },
    ];
  }
  if (!name) return [{ kind: 'operator', text, followsSpace: text !== match[0] }];
  if (!name.startsWith('%')) return [{ kind: 'name', text }];
  const followsValue = previous && (previous.kind !== 'operator' || ')]'.includes(previous.text));
  if (followsValue)
    return [
      { kind: 'operator', text: '%' },
      { kind: 'name', text: name.slice(1) },
    ];
  if (!findRegister(name)) throw new UserError(`There is no register ${name}.`);
  return [{ kind: 'register', text }];
}

function parseNumber(text: string, notation: Notation): number {
  if (notation !== 'nasm') return parseGnuNumber(text);
  const value = Number(readNasmNumber(text));
  if (!Number.isSafeInteger(value))
    throw new UserError(`'${text}' is not a number. Write hex as 0x7c00 or 7c00h.`);
  return value;
}

function parseGnuNumber(text: string): number {
  // A leading zero means octal, as it does in the source.
  const value = /^0[0-7]+$/.test(text) ? parseInt(text, 8) : Number(text);
  if (!/^(0x[\da-f]+|0b[01]+|\d+)$/i.test(text) || !Number.isSafeInteger(value)) {
    throw new UserError(`'${text}' is not a number. Write hex as 0x7c00.`);
  }
  return value;
}
