import { SourceError } from '../../diagnostics';
import type { Cursor, Word } from '../../parse/cursor';
import { constantOf, type SymbolVersion } from '../../symbols/values';
import { type Directive, type Directives, noteFor, type GasUnit } from '../unit';
import { alignTo, checkBoundary, moveTo } from './padding';

/** `set` may be replaced later, `once` may not, and a `formula` is evaluated anew at each use. */
export type Assignment = 'set' | 'once' | 'formula';

export function assign(name: Word, cursor: Cursor, unit: GasUnit, how: Assignment): void {
  if (name.name === '.') return moveTo(cursor, unit, name);
  const { binder, symbols } = unit;
  const start = cursor.mark();
  const { placesRead } = binder;
  const register = binder.readRegister(cursor);
  const expression = register ? undefined : binder.readExpression(cursor);
  const definition = expression
    ? binder.definitionOf(binder.bind(expression), cursor.siteFrom(start))
    : binder.registerDefinition(register!);
  const symbol = symbols.define(name, definition, how === 'set' ? 'set' : 'once');
  symbol.measured = binder.placesRead > placesRead;
  if (how === 'formula' && expression && constantOf(expression) === undefined) symbol.formula = expression;
}

const assignment =
  (how: Assignment): Directive =>
  (cursor, unit) => {
    const name = cursor.expectSymbolName();
    cursor.expect(',');
    assign(name, cursor, unit, how);
  };

const declaration =
  (binding?: SymbolVersion['binding']): Directive =>
  (cursor, unit) => {
    do {
      const symbol = unit.symbols.mention(cursor.expectSymbolName());
      if (binding && symbol.binding !== 'weak') symbol.binding = binding;
    } while (cursor.accept(',') && !cursor.atEnd);
  };

/** Without a stated alignment, the power of 2 that suits the size, rounded down for a local and up for a common. */
function naturalAlignment(size: number, local: boolean): number {
  const power = Math.log2(Math.max(size, 1));
  return local ? Math.min(2 ** Math.floor(power), 8) : Math.min(2 ** Math.ceil(power), 16);
}

const HASH_BUCKETS = 4051n;

/** ld allocates common symbols in the order of its hash table, and within a bucket the newest first. */
function commonRank(name: string, age: number): number {
  const mix = (hash: bigint, value: number) => {
    const sum = BigInt.asUintN(64, hash + BigInt(value) * 0x20001n);
    return sum ^ (sum >> 2n);
  };
  const bytes = new TextEncoder().encode(name);
  return Number(mix(bytes.reduce(mix, 0n), bytes.length) % HASH_BUCKETS) + 1 / (age + 2);
}

const reserve =
  (directive: 'comm' | 'lcomm'): Directive =>
  (cursor, unit, word) => {
    const { binder, symbols, output } = unit;
    const name = cursor.expectSymbolName();
    cursor.accept(',');
    const start = cursor.mark();
    const size = Number(binder.readConstant(cursor));
    if (size < 0 || size >= 2 ** 32) throw new SourceError(`${size} is not a size`, cursor.siteFrom(start));
    const stated =
      directive === 'comm' && cursor.accept(',')
        ? checkBoundary(binder.readConstant(cursor), word)
        : undefined;
    const earlier = symbols.find(name.name);
    const local = directive === 'lcomm' || earlier?.binding === 'local';
    const section = output.section(local ? '.bss' : 'COMMON', word);
    if (!local && earlier?.definition?.kind === 'place' && earlier.definition.fragment.section === section)
      return;
    const boundary = stated ?? (local && directive === 'comm' ? 1 : naturalAlignment(size, local));
    output.within({ section, subsection: local ? 1 : commonRank(name.name, symbols.all.length) }, () => {
      alignTo(boundary, undefined, 0, word, unit);
      symbols.define(name, output.here(name), 'label');
      output.emit(noteFor(word, unit, 'fill', 1), [0], [], size);
    });
  };

export const SYMBOL_DIRECTIVES: Directives = {
  'set equ': assignment('set'),
  equiv: assignment('once'),
  eqv: assignment('formula'),
  'globl global xdef extern': declaration('global'),
  weak: declaration('weak'),
  local: declaration('local'),
  'hidden internal protected': declaration(),
  'comm common': reserve('comm'),
  lcomm: reserve('lcomm'),
  'type size func'(cursor, { symbols }) {
    symbols.mention(cursor.expectSymbolName());
    while (cursor.match(/[^\w.$]*/y) && !cursor.atEnd) {
      const word = cursor.word();
      if (!word) cursor.match(/\w+/y);
      else if (symbols.find(word.name)) symbols.mention(word);
    }
  },
};
