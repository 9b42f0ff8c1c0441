import { quote, SourceError } from '../../diagnostics';
import { negativeFill } from '../../layout/tails';
import type { Cursor, Word } from '../../parse/cursor';
import { parseText } from '../../parse/strings';
import { type MappedText, slice } from '../../source/mapped-text';
import { linesOf } from '../../source/source-set';
import { argumentCursor, readArgument } from '../expand/arguments';
import type { Frame } from '../expand/input';
import { argumentSyntax, defineMacro, instantiate, prepareBody } from '../expand/macros';
import type { Directive, Directives, GasUnit } from '../unit';

const REPEATS = ['.rept', '.rep', '.irp', '.irpc', '.irep', '.irepc'];

function push(kind: Frame['kind'], unit: GasUnit, word: Word, round: Frame['round']): void {
  unit.input.push({ kind, calls: word.calls, site: word, conditionalDepth: unit.conditionals.depth, round });
}

function words(cursor: Cursor, unit: GasUnit): MappedText[] {
  const values: MappedText[] = [];
  for (; !cursor.atEnd; cursor.accept(',')) values.push(readArgument(cursor, argumentSyntax(unit)));
  return values;
}

/** Spaces count only inside quotes. */
function characters(cursor: Cursor): MappedText[] {
  const values: MappedText[] = [];
  const { index: start } = cursor.rest();
  let quoted = false;
  for (let index = start; index < cursor.text.length; index++) {
    if (cursor.text[index] === '"') quoted = !quoted;
    else if (quoted || cursor.text[index] !== ' ') values.push(slice(cursor.source, index, index + 1));
  }
  return values;
}

/** Without any value, the body is read once with an empty one. */
const forEach =
  (readValues: (cursor: Cursor, unit: GasUnit) => MappedText[]): Directive =>
  (statement, unit, word) => {
    const body = prepareBody(unit.input.takeBlock(word, REPEATS, '.endr'));
    const cursor = argumentCursor(statement);
    const { name } = cursor.expectSymbolName();
    cursor.accept(',');
    const values = cursor.atEnd ? [slice(cursor.source, 0, 0)] : readValues(cursor, unit);
    const rounds = values.map((value) => instantiate(body, new Map([[name, value]]), unit, word));
    push('repeat', unit, word, (number) => rounds.at(number));
  };

const unmatched =
  (opener: string): Directive =>
  (_, unit, word) =>
    unit.reporter.warning(`this ${word.name} has no ${opener}`, word);

export const EXPANSION_DIRECTIVES: Directives = {
  macro: defineMacro,
  endm: unmatched('.macro'),
  exitm(_, unit, word) {
    const frame = unit.input.exitExpansion();
    if (frame) unit.conditionals.unwind(frame.conditionalDepth);
    else unit.reporter.warning('.exitm is outside any macro', word);
  },
  purgem(cursor, { macros, reporter, crossReference }) {
    do {
      const word = cursor.expectSymbolName();
      const macro = macros.defined.get(word.name.toLowerCase());
      if (macro) crossReference.refer(macro.record, word);
      else reporter.warning(`there is no macro ${quote(word.name)}`, word);
      macros.defined.delete(word.name.toLowerCase());
    } while (cursor.accept(','));
  },
  'altmacro noaltmacro'(_, unit, word) {
    unit.macros.alternate = word.name.toLowerCase() === '.altmacro';
  },
  'rept rep'(cursor, unit, word) {
    const body = unit.input.takeBlock(word, REPEATS, '.endr');
    const start = cursor.mark();
    const { placesRead } = unit.binder;
    const count = unit.binder.readConstant(cursor);
    if (count < 0n) {
      const site = cursor.siteFrom(start);
      if (unit.binder.placesRead > placesRead) throw negativeFill(count, 1, '.rept', site);
      throw new SourceError(`the count of this .rept comes to ${count}`, site);
    }
    push('repeat', unit, word, (number) => (number < count ? body : undefined));
  },
  'irp irep': forEach(words),
  'irpc irepc': forEach(characters),
  endr: unmatched('.rept'),
  include(cursor, unit, word) {
    const start = cursor.mark();
    const name = parseText(cursor);
    const site = cursor.siteFrom(start);
    const file = unit.includes.open(unit.includes.require(name, site), site, unit.input.includeDepth);
    push('file', unit, word, (number) => (number === 0 ? linesOf(file) : undefined));
  },
  end(cursor, unit) {
    cursor.rest();
    unit.input.stop();
  },
};
