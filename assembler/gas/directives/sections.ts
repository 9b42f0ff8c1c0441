import { quote, SourceError } from '../../diagnostics';
import { type SectionFlags, standardFlags } from '../../layout/sections';
import type { Cursor, Word } from '../../parse/cursor';
import { parseText } from '../../parse/strings';
import type { Directive, Directives, GasUnit } from '../unit';

const readSubsection = (cursor: Cursor, unit: GasUnit): number =>
  cursor.atEnd ? 0 : Number(unit.binder.readConstant(cursor));

/** The flags after the name, if there are any. A standard section keeps its own unless others are added. */
function readFlags(cursor: Cursor, name: string): SectionFlags | undefined {
  const start = cursor.mark();
  const letters = parseText(cursor);
  if (!/^[awxeMSGTRo?]*$/.test(letters)) {
    throw new SourceError(
      `${quote(letters)} are not section flags; the usual ones are a, w and x`,
      cursor.siteFrom(start),
    );
  }
  const type = cursor.accept(',') ? cursor.match(/[@%"]\s*(\w+)/y)?.[1] : undefined;
  cursor.rest();
  const standard = standardFlags(name);
  const written = {
    allocated: letters.includes('a'),
    writable: letters.includes('w'),
    executable: letters.includes('x'),
    hasBytes: type ? type !== 'nobits' : (standard?.hasBytes ?? true),
  };
  const addsFlags =
    (written.writable && !standard?.writable) || (written.executable && !standard?.executable);
  return standard && !addsFlags ? { ...standard, hasBytes: written.hasBytes } : written;
}

function enterSection(cursor: Cursor, unit: GasUnit, word: Word, pushing: boolean): void {
  const name = cursor.peek() === '"' ? parseText(cursor) : cursor.match(/[^\s,]+/y)?.[0];
  if (!name) throw cursor.expected('the name of a section');
  const site = cursor.siteFrom(word.index);
  let more = cursor.accept(',');
  let subsection = 0;
  if (more && pushing && /\d/.test(cursor.peek())) {
    subsection = readSubsection(cursor, unit);
    more = cursor.accept(',');
  }
  const flags = more ? readFlags(cursor, name) : undefined;
  const { output } = unit;
  if (pushing) output.pushed.push({ current: output.current, previous: output.previous });
  output.switchTo({ section: output.section(name, site, flags), subsection });
}

const standardSection: Directive = (cursor, unit, word) => {
  const section = unit.output.section(word.name.toLowerCase(), word);
  unit.output.switchTo({ section, subsection: readSubsection(cursor, unit) });
};

export const SECTION_DIRECTIVES: Directives = {
  'text data bss': standardSection,
  'section sect': (cursor, unit, word) => enterSection(cursor, unit, word, false),
  pushsection: (cursor, unit, word) => enterSection(cursor, unit, word, true),
  popsection(_, { output, reporter }, word) {
    const saved = output.pushed.pop();
    if (!saved) return reporter.warning('this .popsection has no .pushsection', word);
    output.switchTo(saved.current);
    output.previous = saved.previous;
  },
  previous(_, { output, reporter }, word) {
    if (output.previous) output.switchTo(output.previous);
    else reporter.warning('there is no previous section', word);
  },
  subsection(cursor, unit) {
    unit.output.switchTo({ section: unit.output.current.section, subsection: readSubsection(cursor, unit) });
  },
  'struct offset'(cursor, { output, binder }) {
    const offset = cursor.atEnd ? 0n : binder.readConstant(cursor);
    output.switchTo(output.current);
    output.structOffset = offset;
  },
};
