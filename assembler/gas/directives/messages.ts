import { SourceError } from '../../diagnostics';
import type { Cursor } from '../../parse/cursor';
import { parseText } from '../../parse/strings';
import type { Directives } from '../unit';

const readMessage = (cursor: Cursor, name: string): string =>
  cursor.atEnd ? `${name} was reached` : parseText(cursor);

/** `.fail` with a smaller number is an error. */
const FAIL_WARNS_FROM = 500n;

export const MESSAGE_DIRECTIVES: Directives = {
  'error err abort'(cursor, _, word) {
    throw new SourceError(readMessage(cursor, word.name), cursor.siteFrom(word.index));
  },
  warning: (cursor, unit, word) =>
    unit.reporter.warning(readMessage(cursor, word.name), cursor.siteFrom(word.index)),
  print: (cursor, unit, word) => unit.reporter.note(parseText(cursor), cursor.siteFrom(word.index)),
  fail(cursor, { binder, reporter }, word) {
    const number = binder.readConstant(cursor);
    reporter[number < FAIL_WARNS_FROM ? 'error' : 'warning'](`.fail ${number} was reached`, word);
  },
};
