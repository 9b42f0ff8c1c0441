import type { Host } from '../launch';
import { sourceLines } from '../program/source-text';
import type { Notation } from '../x86/notation';
import type { Finding } from './types';

const MARKER = 'bootscope-ignore';
/** After a comment's opening, the marker and codes with commas or blanks between them. */
const SILENCER = new RegExp(
  String.raw`(?:[#;]|//|/\*).*?\b${MARKER}:?((?:[\s,]+[a-z\d-]+|(?<=:)[a-z\d-]+)+)`,
);

export function silencedCodes(line: string): string[] {
  return (
    SILENCER.exec(line)?.[1]
      .split(/[\s,]+/)
      .filter(Boolean) ?? []
  );
}

/** What to insert into a line, and where, so that it silences `code`. Undefined if it can take no comment. */
export function silencingEdit(
  line: string,
  code: string,
  syntax: Notation | 'c' = 'att',
): { position: number; text: string } | undefined {
  const match = SILENCER.exec(line);
  if (match)
    return {
      position: match.index + match[0].indexOf(match[1], match[0].indexOf(MARKER) + MARKER.length),
      text: ` ${code},`,
    };
  if (syntax === 'nasm') {
    // A comment before the backslash of a continued line would swallow the next line.
    return line.endsWith('\\')
      ? undefined
      : { position: line.trimEnd().length, text: ` ; ${MARKER}: ${code}` };
  }
  // A C comment is safe under the preprocessor too, and before the backslash of a continued #define.
  const continuation = line.search(/\s*\\$/);
  if (continuation >= 0) return { position: continuation, text: ` /* ${MARKER}: ${code} */` };
  if (syntax === 'c') return { position: line.trimEnd().length, text: ` /* ${MARKER}: ${code} */` };
  return { position: line.trimEnd().length, text: `\t# ${MARKER}: ${code}` };
}

/** The comment may be on the finding's line, or on a macro call that led to it. */
export function isSilenced(
  { code, file, line, expandedFrom }: Finding,
  host: Pick<Host, 'readFile'>,
): boolean {
  if (line === undefined) return false;
  return [{ file, line }, ...expandedFrom.map(({ location }) => location)].some((place) => {
    const text = sourceLines(host.readFile(place.file)).at(place.line - 1);
    return text !== undefined && silencedCodes(text).includes(code);
  });
}
