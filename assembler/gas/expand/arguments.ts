import { endOfString } from '../../parse/characters';
import { Cursor } from '../../parse/cursor';
import { type MappedText, originAt, slice, TextBuilder } from '../../source/mapped-text';
import { squeeze } from '../parse/statements';

export interface ArgumentSyntax {
  /** `.altmacro`: `<text>` quotes, and `%expression` is evaluated. */
  alternate: boolean;
  readConstant(cursor: Cursor): bigint;
}

/** Consumes the rest of a statement, and gives a cursor on it with the spacing that macros see. */
export function argumentCursor(cursor: Cursor): Cursor {
  return new Cursor(squeeze(cursor.source, cursor.rest().index), cursor.calls);
}

/** `<text>`, in which `!` makes the next character plain. */
function readBracketed(cursor: Cursor, result: TextBuilder): void {
  const { source, text } = cursor;
  let start = ++cursor.index;
  for (let depth = 0; cursor.index < text.length; cursor.index++) {
    if (text[cursor.index] === '!') {
      result.copy(source, start, cursor.index);
      start = ++cursor.index;
    } else if (text[cursor.index] === '<') depth++;
    else if (text[cursor.index] === '>' && depth-- === 0) break;
  }
  result.copy(source, start, Math.min(cursor.index++, text.length));
}

/** A quoted argument loses its quotes, unless under `.altmacro`. Two quotes in a row stand for one. */
function readQuoted(cursor: Cursor, alternate: boolean): MappedText {
  const { source, text } = cursor;
  const result = new TextBuilder();
  const keepQuotes = alternate && text[cursor.index] === '"';
  const origin = originAt(source, cursor.index);
  if (keepQuotes) result.append('"', origin);
  while (text[cursor.index] === '"' || (alternate && text[cursor.index] === '<')) {
    if (text[cursor.index] === '<') {
      readBracketed(cursor, result);
      continue;
    }
    const end = endOfString(text, cursor.index);
    const closing = end < 0 ? text.length : end - 1;
    result.copy(source, cursor.index + 1, text[end] === '"' ? end : closing);
    cursor.index = closing + 1;
  }
  return (keepQuotes ? result.generate('"', origin) : result).build();
}

/** One argument: up to a comma, or to a space outside brackets. */
export function readArgument(cursor: Cursor, syntax: ArgumentSyntax): MappedText {
  const { source, text } = cursor;
  const start = cursor.mark();
  if (syntax.alternate && cursor.accept('%')) {
    return new TextBuilder().generate(String(syntax.readConstant(cursor)), originAt(source, start)).build();
  }
  if (text[start] === '"' || (syntax.alternate && text[start] === '<'))
    return readQuoted(cursor, syntax.alternate);
  const closers: string[] = [];
  let end = start;
  for (; end < text.length; end++) {
    const character = text[end];
    if (
      character === ',' ||
      (character === ' ' && closers.length === 0) ||
      (character === '<' && syntax.alternate)
    )
      break;
    if (character === '"') end = Math.max(text.indexOf('"', end + 1), end);
    else if (character === '(' || character === '[') closers.push(character === '(' ? ')' : ']');
    else if (character === closers.at(-1)) closers.pop();
  }
  cursor.index = end;
  return slice(source, start, end);
}
