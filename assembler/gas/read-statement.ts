import { isDigit } from '../parse/characters';
import type { Cursor, Word } from '../parse/cursor';
import { CONDITIONALS, DIRECTIVES } from './directives';
import { assign } from './directives/symbols';
import { callMacro } from './expand/macros';
import { encodeInstruction } from './instruction/encode';
import { parseInstruction } from './instruction/parse';
import { unknownDirective } from './instruction/unknown';
import { noteFor, type GasUnit } from './unit';

const NUMERIC_LABEL = /(\d+)\s*:/y;

function readInstruction(first: Word, cursor: Cursor, unit: GasUnit): void {
  const { mode, output, reporter } = unit;
  const instruction = parseInstruction(first, cursor, unit);
  if (Array.isArray(instruction)) return output.emit(noteFor(first, unit, 'code'), instruction);
  const { bytes, fixups, jump } = encodeInstruction(instruction, mode, (message, site, repairs) =>
    reporter.warning(message, site, repairs),
  );
  const note = noteFor(instruction.word, unit, 'code');
  note.site = first;
  output.emit(note, bytes, fixups);
  if (jump) output.endFragment({ kind: 'jump', jump, note, site: jump.site });
}

/** Defines the labels that start a statement, and gives the word after them. */
function readLabels(cursor: Cursor, { symbols, output, reporter }: GasUnit): Word | undefined {
  while (!cursor.atEnd) {
    const start = cursor.index;
    const digits = isDigit(cursor.text.charCodeAt(start)) ? cursor.match(NUMERIC_LABEL)?.[1] : undefined;
    const word = digits ? cursor.wordAt(start, start + digits.length) : cursor.symbolName();
    if (!word) throw cursor.expected('a label, an instruction or a directive');
    if (digits) symbols.defineNumeric(word, output.here(word));
    else if (cursor.accept(':')) reporter.attempt(() => symbols.define(word, output.here(word), 'label'));
    else return word;
  }
  return undefined;
}

export function readStatement(cursor: Cursor, unit: GasUnit): void {
  if (!unit.conditionals.active) {
    unit.crossReference.noteUnread(cursor.source);
    const word = cursor.word();
    const conditional = word && CONDITIONALS.get(word.name.toLowerCase());
    if (!conditional) return;
    conditional(cursor, unit, word);
    return cursor.expectEnd();
  }
  const word = readLabels(cursor, unit);
  if (!word) return;
  const directive = word.name[0] === '.' ? DIRECTIVES.get(word.name.toLowerCase()) : undefined;
  if (cursor.accept('=')) {
    assign(word, cursor, unit, cursor.accept('=') ? 'formula' : 'set');
  } else if (directive) {
    directive(cursor, unit, word);
  } else if (!callMacro(cursor, unit, word)) {
    if (word.name[0] === '.') throw unknownDirective(word, unit);
    readInstruction(word, cursor, unit);
  }
  cursor.expectEnd();
}
