import type { Cursor } from '../../parse/cursor';
import { parseText } from '../../parse/strings';
import { argumentCursor } from '../expand/arguments';
import type { Directive, Directives, GasUnit } from '../unit';

type Test = (cursor: Cursor, unit: GasUnit) => boolean;

const number =
  (test: (value: bigint) => boolean): Test =>
  (cursor, unit) =>
    test(unit.binder.readConstant(cursor));

const not =
  (test: Test): Test =>
  (cursor, unit) =>
    !test(cursor, unit);

const isTrue = number((value) => value !== 0n);

const isDefined: Test = (cursor, unit) => {
  const { definition } = unit.symbols.mention(cursor.expectSymbolName());
  return definition !== undefined && definition.kind !== 'register';
};

const isBlank: Test = (cursor) => cursor.rest().length === 0;

const sameText: Test = (statement) => {
  const cursor = argumentCursor(statement);
  const first = cursor.match(/[^,]*/y)![0];
  cursor.expect(',');
  return first === cursor.text.slice(cursor.index);
};

const sameString: Test = (cursor) => {
  const first = parseText(cursor);
  cursor.expect(',');
  return first === parseText(cursor);
};

function evaluate(test: Test, cursor: Cursor, unit: GasUnit): boolean {
  const result = test(cursor, unit);
  cursor.expectEnd();
  return result;
}

const begin =
  (test: Test): Directive =>
  (cursor, unit, word) => {
    unit.conditionals.begin(word, () => evaluate(test, cursor, unit));
    cursor.rest();
  };

/** These are read even in a branch that is left out. */
export const CONDITIONAL_DIRECTIVES: Directives = {
  'if ifne': begin(isTrue),
  ifeq: begin(not(isTrue)),
  iflt: begin(number((value) => value < 0n)),
  ifle: begin(number((value) => value <= 0n)),
  ifgt: begin(number((value) => value > 0n)),
  ifge: begin(number((value) => value >= 0n)),
  ifdef: begin(isDefined),
  'ifndef ifnotdef': begin(not(isDefined)),
  ifb: begin(isBlank),
  ifnb: begin(not(isBlank)),
  ifc: begin(sameText),
  ifnc: begin(not(sameText)),
  ifeqs: begin(sameString),
  ifnes: begin(not(sameString)),
  elseif(cursor, unit, word) {
    unit.conditionals.alternative(word, () => evaluate(isTrue, cursor, unit));
    cursor.rest();
  },
  'else elsec': (_, unit, word) => unit.conditionals.alternative(word),
  'endif endc': (_, unit, word) => unit.conditionals.end(word),
};
