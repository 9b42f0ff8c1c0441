import { callsAt, quote, SourceError } from '../../diagnostics';
import { hexDigits } from '../../hex';
import { Cursor, type Word } from '../../parse/cursor';
import { type MappedText, originAt, slice, TextBuilder } from '../../source/mapped-text';
import { type NameRecord, newRecord } from '../../symbols/cross-reference';
import { squeeze } from '../parse/statements';
import type { GasUnit } from '../unit';
import { argumentCursor, type ArgumentSyntax, readArgument } from './arguments';
import { substitute } from './substitute';

interface Parameter {
  name: string;
  fallback: MappedText;
  qualifier: 'req' | 'vararg' | undefined;
}

interface Macro {
  record: NameRecord;
  parameters: Parameter[];
  body: MappedText[];
}

/** The macros of `.macro`. Their names ignore case. */
export class Macros {
  readonly defined = new Map<string, Macro>();
  /** By name; a record outlives `.purgem`. */
  readonly records = new Map<string, NameRecord>();
  alternate = false;
  expansions = 0;
  locals = 0;
}

const KEYWORD = /([^ ,";()=]+)=/y;
const LOCAL = /local\s/iy;

export function argumentSyntax({ macros, binder }: GasUnit): ArgumentSyntax {
  return { alternate: macros.alternate, readConstant: (cursor) => binder.readConstant(cursor) };
}

/** Spacing is settled before parameters are replaced, as in GNU as. The first word keeps its space. */
export function prepareBody(statements: MappedText[]): MappedText[] {
  return statements.map((statement) => {
    const operands = /^\s*(?:[^\s:"]+\s*:\s*)*[^\s"]*\s?/.exec(statement.text)![0].length;
    return new TextBuilder().copy(statement, 0, operands).copy(squeeze(statement, operands)).build();
  });
}

function readParameters(cursor: Cursor, unit: GasUnit): Parameter[] {
  const parameters: Parameter[] = [];
  const names = new Set<string>();
  while (!cursor.atEnd && parameters.at(-1)?.qualifier !== 'vararg') {
    const word = cursor.word();
    if (!word) throw cursor.expected('the name of a parameter');
    if (names.has(word.name))
      throw new SourceError(`there are two parameters named ${quote(word.name)}`, word);
    names.add(word.name);
    const qualifier = cursor.accept(':') ? (cursor.word()?.name ?? '') : undefined;
    if (qualifier !== undefined && qualifier !== 'req' && qualifier !== 'vararg') {
      throw new SourceError('a parameter can be :req or :vararg', cursor.siteFrom(word.index));
    }
    const fallback = cursor.accept('=')
      ? readArgument(cursor, argumentSyntax(unit))
      : slice(cursor.source, word.index, word.index);
    parameters.push({ name: word.name, fallback, qualifier });
    cursor.accept(',');
  }
  cursor.expectEnd();
  return parameters;
}

export function defineMacro(statement: Cursor, unit: GasUnit, opening: Word): void {
  const { macros, input, crossReference } = unit;
  const body = prepareBody(input.takeBlock(opening, ['.macro'], '.endm'));
  const word = statement.word();
  if (!word) throw statement.expected('the name of the macro');
  statement.accept(',');
  const parameters = readParameters(argumentCursor(statement), unit);
  const key = word.name.toLowerCase();
  if (macros.defined.has(key)) throw new SourceError(`macro ${quote(word.name)} is already defined`, word);
  const record = macros.records.get(key) ?? newRecord(word.name, 'macro');
  macros.records.set(key, record);
  crossReference.define(record, word);
  const bareParameters = macros.alternate ? parameters.map(({ name }) => name) : [];
  for (const line of body) crossReference.noteUnread(line, bareParameters);
  macros.defined.set(key, { record, parameters, body });
}

function readArguments(
  cursor: Cursor,
  { parameters }: Macro,
  unit: GasUnit,
  call: Word,
): Map<string, MappedText> {
  const syntax = argumentSyntax(unit);
  const values = new Map<string, MappedText>();
  let byKeyword = false;
  for (let position = 0; !cursor.atEnd; cursor.accept(',')) {
    const start = cursor.index;
    const keyword = syntax.alternate ? undefined : cursor.match(KEYWORD)?.[1];
    const parameter = keyword ? parameters.find(({ name }) => name === keyword) : parameters.at(position++);
    if (keyword && !parameter) {
      throw new SourceError(
        `macro ${quote(call.name)} has no parameter ${quote(keyword)}`,
        cursor.siteFrom(start),
      );
    }
    if (byKeyword && !keyword)
      throw new SourceError('an argument by position cannot follow one by name', cursor.rest());
    if (!parameter) {
      const hint = cursor.text[start - 1] === ' ' ? '; a space separates arguments, as a comma does' : '';
      throw new SourceError(
        `too many arguments: macro ${quote(call.name)} takes ${parameters.length}${hint}`,
        cursor.rest(),
      );
    }
    byKeyword = keyword !== undefined;
    const takesRest = parameter.qualifier === 'vararg' && !byKeyword;
    values.set(
      parameter.name,
      takesRest ? slice(cursor.source, cursor.rest().index) : readArgument(cursor, syntax),
    );
  }
  for (const { name, fallback, qualifier } of parameters) {
    if (values.get(name)?.text) continue;
    if (qualifier === 'req')
      throw new SourceError(`macro ${quote(call.name)} needs a value for ${quote(name)}`, call);
    values.set(name, fallback);
  }
  return values;
}

/** Under `.altmacro`, `LOCAL a, b` gives each name a fresh label. */
function declareLocals(statement: MappedText, values: Map<string, MappedText>, macros: Macros): boolean {
  const cursor = new Cursor(statement, []);
  if (!cursor.match(LOCAL)) return false;
  for (let word = cursor.word(); word; cursor.accept(','), word = cursor.word()) {
    const label = `.LL${hexDigits(++macros.locals, 4)}`;
    values.set(word.name, new TextBuilder().generate(label, originAt(statement, word.index)).build());
  }
  return true;
}

/** The body with its parameters replaced. */
export function instantiate(
  body: MappedText[],
  values: Map<string, MappedText>,
  unit: GasUnit,
  call: Word,
): MappedText[] {
  const { macros, input } = unit;
  const { alternate, expansions: serial } = macros;
  const bindings = {
    values,
    serial,
    alternate,
    spend: (characters: number) => input.spendText(characters, call),
  };
  bindings.spend(body.length + values.size);
  return body.flatMap((statement) =>
    alternate && declareLocals(statement, values, macros) ? [] : substitute(statement, bindings),
  );
}

/** Expands the macro that `word` names. False if there is none. */
export function callMacro(cursor: Cursor, unit: GasUnit, word: Word): boolean {
  const macro = unit.macros.defined.size > 0 ? unit.macros.defined.get(word.name.toLowerCase()) : undefined;
  if (!macro) return false;
  unit.crossReference.refer(macro.record, word);
  const lines = instantiate(macro.body, readArguments(argumentCursor(cursor), macro, unit, word), unit, word);
  unit.macros.expansions++;
  unit.input.spendText(word.calls.length, word);
  unit.input.push({
    kind: 'macro',
    calls: [{ macro: macro.record.name, location: unit.reporter.locationOf(word) }, ...callsAt(word)],
    site: word,
    conditionalDepth: unit.conditionals.depth,
    round: (number) => (number === 0 ? lines : undefined),
  });
  return true;
}
