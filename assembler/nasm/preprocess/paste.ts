import { tokenize } from '../lexer';
import { madeFor, NOWHERE, SPACE, spell, type Token, type TokenKind } from '../tokens';

const WORDS: ReadonlySet<TokenKind> = new Set(['name', 'number', 'float', 'directive', 'context-local']);
const GOES_ON_A_WORD = /^[\w.?@$#~\u0080-\uffff]/;
const OPERATOR_PAIRS = /^(?:<[<=>]|>[>=]|[=!]=|=>|&&|\|\||\^\^|\/\/|%%|\$\$)$/;

const isAsWritten = ({ position, text, length }: Token): boolean =>
  position !== NOWHERE && text.length === length;

/** A lone `?` is an operator, and yet it is pasted as a name is. */
const kindOf = ({ kind, text }: Token): TokenKind => (text === '?' ? 'name' : kind);

/** Whether two tokens could be read otherwise if their texts were joined. */
function mayMerge(left: Token, right: Token): boolean {
  if (left.position + left.length === right.position && isAsWritten(left) && isAsWritten(right)) return false;
  if (WORDS.has(kindOf(left)))
    return GOES_ON_A_WORD.test(right.text) || (left.kind === 'float' && /[ep]$/i.test(left.text));
  if (left.kind !== 'other') return false;
  if (right.kind === 'other') return OPERATOR_PAIRS.test(left.text.slice(-1) + right.text[0]);
  return left.text === '$' && WORDS.has(right.kind);
}

/** Reads the joined text anew. A token that comes out as it went in is kept, and with it where it is written. */
export function join(pieces: readonly Token[]): Token[] {
  let [piece, pieceStart] = [0, 0];
  const texts = pieces.map(spell);
  return tokenize(texts.join(''), 0, true).map((token) => {
    if (token === SPACE) return token;
    while (token.position >= pieceStart + texts[piece].length) pieceStart += texts[piece++].length;
    const old = pieces[piece];
    return token.position === pieceStart && token.text === old.text
      ? old
      : madeFor(old, token.kind, token.text);
  });
}

/** Which kinds of token, standing right after `head`, are pasted on to it. */
type Tails = (head: TokenKind) => ReadonlySet<TokenKind> | undefined;

/** The end of the run of tokens that are pasted on to the one at `start`. */
function endOfRun(tokens: readonly Token[], start: number, tailsOf: Tails): number {
  let end = start + 1;
  const tails = end < tokens.length && tokens[end] !== SPACE ? tailsOf(kindOf(tokens[start])) : undefined;
  while (tails && end < tokens.length && tails.has(kindOf(tokens[end]))) end++;
  return end;
}

function runMerges(tokens: readonly Token[], start: number, end: number): boolean {
  for (let index = start + 1; index < end; index++)
    if (mayMerge(tokens[index - 1], tokens[index])) return true;
  return false;
}

/** Gives the same array if nothing changes. Spaces that have come to touch become one. */
function pasteRuns(tokens: readonly Token[], tailsOf: Tails): readonly Token[] {
  let result: Token[] | undefined;
  for (let start = 0, end; start < tokens.length; start = end) {
    end = endOfRun(tokens, start, tailsOf);
    if (start > 0 && tokens[start] === SPACE && tokens[start - 1] === SPACE)
      result ??= tokens.slice(0, start);
    else if (runMerges(tokens, start, end)) {
      result ??= tokens.slice(0, start);
      for (const token of join(tokens.slice(start, end))) result.push(token);
    } else if (result) for (let index = start; index < end; index++) result.push(tokens[index]);
  }
  return result ?? tokens;
}

const NUMBERS: ReadonlySet<TokenKind> = new Set(['number', 'float']);
const AFTER_NAME: ReadonlySet<TokenKind> = new Set(['name', ...NUMBERS, 'other']);
const IDENTIFIERS: ReadonlySet<TokenKind> = new Set(['name', 'context-local', 'directive']);
const AFTER_IDENTIFIER: ReadonlySet<TokenKind> = new Set([...IDENTIFIERS, ...NUMBERS]);
export const IDENTIFIER_PARTS: ReadonlySet<TokenKind> = new Set([...IDENTIFIERS, 'number']);

function tailsOfParameters(kind: TokenKind) {
  if (kind === 'name') return AFTER_NAME;
  return NUMBERS.has(kind) ? NUMBERS : undefined;
}

/** After a macro's parameters are put in: `key%1` becomes one name. */
export const pasteParameters = (tokens: readonly Token[]): readonly Token[] =>
  pasteRuns(tokens, tailsOfParameters);

export const isPaste = (token: Token): boolean => token.kind === 'special' && token.text === '%+';

/** A `%+` that is the very last token stays, unless it follows another. */
function pasteExplicitly(tokens: readonly Token[]): Token[] {
  const result: Token[] = [];
  for (let index = 0; index < tokens.length; index++) {
    if (!isPaste(tokens[index]) || index === tokens.length - 1) {
      result.push(tokens[index]);
      continue;
    }
    while (index + 1 < tokens.length && (tokens[index + 1] === SPACE || isPaste(tokens[index + 1]))) index++;
    while (result.at(-1) === SPACE) result.pop();
    if (result.length > 0 && index + 1 < tokens.length)
      result.push(...join([result.pop()!, tokens[++index]]));
  }
  return result;
}

const tailsOfDefines: Tails = (kind) => (IDENTIFIERS.has(kind) ? AFTER_IDENTIFIER : undefined);

/** Whether `pasteDefines` pastes. The line is then expanded again, even if it comes out as the same tokens. */
export const needsPasting = (tokens: readonly Token[]): boolean =>
  tokens.some((token, index) =>
    isPaste(token) ? index < tokens.length - 1 : endOfRun(tokens, index, tailsOfDefines) > index + 1,
  );

/** After defines are expanded: `%+`, and names that have come to touch. */
export const pasteDefines = (tokens: readonly Token[]): readonly Token[] =>
  pasteRuns(tokens.some(isPaste) ? pasteExplicitly(tokens) : tokens, tailsOfDefines);

const ANY_TEXT: ReadonlySet<TokenKind> = new Set([...WORDS, 'other']);
const tailsOfText: Tails = (kind) => (ANY_TEXT.has(kind) ? ANY_TEXT : undefined);

/** NASM's assembler reads the preprocessor's output as text, so whatever touches there is read as one. */
export const pasteAll = (tokens: readonly Token[]): readonly Token[] => pasteRuns(tokens, tailsOfText);
