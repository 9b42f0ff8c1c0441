import { type Repair, type Site, siteAt, SourceError } from '../diagnostics';
import { type MappedText, originAt } from '../source/mapped-text';
import type { SourceSet } from '../source/source-set';

const SEMICOLON = "';' separates statements here, and a comment starts with #";
const COMMENT_TITLE = 'Start the comment with #';

const LOOKS_LIKE_CODE = /^\s*\.\w|[%$]/;
const LOOKS_LIKE_PROSE = /^\s*[^.\s]\S*\s+\S*\w\s+[a-z]{2}|^\s*[^\w\s.]/i;

/** The edit that makes a comment of a statement that follows a semicolon; undefined if it follows none. */
export function semicolonRepair(sources: SourceSet, statement: MappedText): Repair | undefined {
  const { position } = originAt(statement, Math.max(statement.text.search(/\S/), 0));
  const { text, base } = sources.fileAt(position);
  const before = text.slice(Math.max(position - base - 200, 0), position - base);
  const match = /(;+)[ \t]*$/.exec(before);
  if (!match) return undefined;
  const [{ length }, semicolons] = match;
  const site = siteAt(position - length, semicolons.length);
  site.source.text = semicolons;
  return { site, text: '#', title: COMMENT_TITLE };
}

/** Whether the word at `site` is part of a statement that may be a comment in another assembler's style. */
export const mayBeComment = ({ source }: Site): boolean => !LOOKS_LIKE_CODE.test(source.text);

export const asComment = (repair: Repair): SourceError =>
  new SourceError(SEMICOLON, repair.site, undefined, [repair]);

export const COMMENT_HINT = `; if this is a comment, note that ${SEMICOLON}`;

/** Adds what is known of other assemblers' comments to the error of a statement. */
export function blameComment(error: SourceError, statement: MappedText, sources: SourceSet): SourceError {
  const { message, site, reason, repairs = [] } = error;
  const slashes = statement.text.indexOf('//');
  if (slashes >= 0 && message.endsWith('a comment starts with #')) {
    const repair = {
      site: { ...site, source: statement, index: slashes, length: 2 },
      text: '#',
      title: COMMENT_TITLE,
    };
    return new SourceError(message, site, reason, [repair]);
  }
  const repair = semicolonRepair(sources, statement);
  if (!repair) return error;
  const isCode = LOOKS_LIKE_CODE.test(statement.text);
  const isUnknownWord = message.startsWith('there is no instruction') && !message.endsWith('?');
  if (LOOKS_LIKE_PROSE.test(statement.text) || (isUnknownWord && !isCode)) return asComment(repair);
  if (isCode || reason) return error;
  return new SourceError(message.replace(/\?$/, '') + COMMENT_HINT, site, reason, [...repairs, repair]);
}
