import { type Site, SourceError } from '../../diagnostics';
import { grouped, LIMITS } from '../../limits';
import { endOfString } from '../../parse/characters';
import { type MappedText, type Origin, originAt, TextBuilder } from '../../source/mapped-text';

export interface Token extends Origin {
  text: string;
  kind: 'name' | 'number' | 'quoted' | 'other';
  spaceBefore: boolean;
  /** The name of a macro, met inside that macro's own expansion. It is never expanded. */
  painted?: boolean;
  /** After a `#` in an ordinary line. It is expanded like any other, but is no use of a name. */
  inComment?: boolean;
}

const LETTER = String.raw`A-Za-z_\xc0-\u1fff\u3040-\ud7ff`;

/** Unlike in C, `$` is no part of a name: `$SIZE` is an immediate. */
export const NAME = new RegExp(String.raw`[${LETTER}][\d${LETTER}]*`, 'g');

/** As in gcc, a quote that is not closed takes the rest of the line: it may be an apostrophe in a comment. */
const TOKEN = new RegExp(
  String.raw`([\s\u200b-\u200d\u2060]+)|(${NAME.source})|(\.?\d(?:[eEpP][-+]|[\w.])*)|(["'])|\/[*/]|##|\.\.\.|<<|>>|[<>=!]=|&&|\|\||[^]`,
  'y',
);

export function tokenSite({ text, ...origin }: Token): Site {
  return { source: new TextBuilder().append(text, origin).build(), index: 0, length: text.length, calls: [] };
}

export const tokenError = (message: string, token: Token): SourceError =>
  new SourceError(message, tokenSite(token));

/** The tokens of a line. A comment that goes on past its end pulls in more lines. */
export function tokenize(
  first: MappedText,
  nextLine: () => MappedText | undefined = () => undefined,
): Token[] {
  const tokens: Token[] = [];
  let line = first;
  let spaceBefore = false;
  for (let index = 0; index < line.text.length;) {
    TOKEN.lastIndex = index;
    const [matched, space, name, number, quoteMark] = TOKEN.exec(line.text)!;
    if (matched === '//') break;
    if (matched === '/*') {
      const opening = { source: line, index, length: 2, calls: [] };
      for (index = line.text.indexOf('*/', index + 2); index < 0; index = line.text.indexOf('*/')) {
        const next = nextLine();
        if (!next) throw new SourceError('this comment is never closed', opening);
        line = next;
      }
    } else if (!space) {
      const text = quoteMark ? line.text.slice(index, endOfQuoted(line.text, index)) : matched;
      const kind = name ? 'name' : number ? 'number' : quoteMark ? 'quoted' : 'other';
      if (tokens.length >= LIMITS.tokensInLine) {
        throw new SourceError(`this line has more than ${grouped(LIMITS.tokensInLine)} tokens`, {
          source: line,
          index,
          length: 1,
          calls: [],
        });
      }
      const { position, generated } = originAt(line, index);
      tokens.push({ text, kind, spaceBefore, position, generated });
      index += text.length - matched.length;
    }
    spaceBefore = space !== undefined || matched === '/*';
    index += matched.length;
  }
  return tokens;
}

function endOfQuoted(text: string, start: number): number {
  const end = endOfString(text, start);
  return end < 0 ? text.length : end;
}

/** Whether two tokens that macros brought together would read as one. gcc puts a space between such. */
function wouldMerge(left: Token, right: Token): boolean {
  const next = right.text[0];
  if (left.kind === 'name')
    return right.kind === 'name' || /^\w+$/.test(right.text) || /^'.*'$|^".*"$/.test(right.text);
  if (left.kind === 'number')
    return right.kind === 'name' || right.kind === 'number' || ".+-'".includes(next);
  if (left.text === '.') return next === '.' || right.kind === 'number';
  if (left.text === '\\') return right.kind === 'name';
  return /^([-+*/%&|^<>=!]=|([-+&|<>:#/])\2|->|\/\*|[<%][%:]|:>|#%)$/.test(left.text + next);
}

export function render(tokens: readonly Token[]): MappedText {
  const result = new TextBuilder();
  tokens.forEach((token, index) => {
    const previous = index > 0 ? tokens[index - 1] : undefined;
    const adjacent = previous && previous.position + previous.text.length === token.position;
    if (previous && (token.spaceBefore || (!adjacent && wouldMerge(previous, token)))) result.extend(' ');
    result.append(token.text, token);
  });
  return result.build();
}
