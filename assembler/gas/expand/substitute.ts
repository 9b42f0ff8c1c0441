import { endOfName, isNameStart } from '../../parse/characters';
import { type MappedText, originAt, TextBuilder } from '../../source/mapped-text';

export interface Bindings {
  values: ReadonlyMap<string, MappedText>;
  /** For `\@`. */
  serial: number;
  /** Under `.altmacro` a parameter needs no backslash. */
  alternate: boolean;
  /** Told of each piece of text before it is added, so that growth can be stopped. */
  spend(characters: number): void;
}

/** One statement of a body with its parameters replaced, in strings too. */
export function substitute(statement: MappedText, bindings: Bindings): MappedText {
  const { text } = statement;
  const { values, alternate } = bindings;
  if (!alternate && !text.includes('\\') && !text.includes('&')) return statement;
  const result = new TextBuilder();
  const lastClosing = text.lastIndexOf(')');
  let copied = 0;
  const replace = (start: number, end: number, value: MappedText | string) => {
    const origin = originAt(statement, start);
    result.copy(statement, copied, start);
    bindings.spend(typeof value === 'string' ? value.length : value.text.length + value.pieces.length * 8);
    if (typeof value === 'string') result.generate(value, origin);
    else result.copy(value, 0, value.text.length, origin);
    copied = end;
    return end;
  };
  for (let index = 0; index < text.length;) {
    const character = text[index];
    const marked = character === '\\' || character === '&';
    if (character === '\\' && text[index + 1] === '@') {
      index = replace(index, index + 2, String(bindings.serial));
    } else if (character === '\\' && text[index + 1] === '(' && index < lastClosing) {
      const closing = text.indexOf(')', index);
      index = replace(index, closing + 1, text.slice(index + 2, closing));
    } else if (marked || (alternate && isNameStart(text.charCodeAt(index)))) {
      const start = marked ? index + 1 : index;
      const end = endOfName(text, start);
      const value = values.get(text.slice(start, end));
      // A name may be closed as `&name&`, or under `.altmacro` as `name&`.
      const closed = text[end] === '&' && (character === '&' || (alternate && !marked));
      index = value ? replace(index, closed ? end + 1 : end, value) : end;
    } else {
      index++;
    }
  }
  return result.copy(statement, copied).build();
}
