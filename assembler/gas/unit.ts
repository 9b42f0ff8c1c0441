import type { StatementNote } from '../layout/sections';
import type { Conditionals } from '../parse/conditionals';
import type { Cursor, Word } from '../parse/cursor';
import type { Unit } from '../unit';
import type { Binder } from './binder';
import type { Input } from './expand/input';
import type { Macros } from './expand/macros';
import type { Dialect, GasMode } from './instruction/types';

/** The state of one assembly, as GAS statements see and change it. */
export interface GasUnit extends Unit {
  readonly input: Input;
  readonly macros: Macros;
  readonly conditionals: Conditionals;
  readonly binder: Binder;
  readonly mode: GasMode;
  readonly dialect: Dialect;
}

/** The cursor stands after the directive's name, and must be left at the end of the statement. */
export type Directive = (cursor: Cursor, unit: GasUnit, word: Word) => void;

/** Keys are names without the dot; several may share an entry, separated by spaces. */
export type Directives = Readonly<Record<string, Directive>>;

export function noteFor(
  word: Word,
  unit: GasUnit,
  kind: StatementNote['kind'],
  itemSize?: number,
): StatementNote {
  return {
    site: word,
    operation: word.name.toLowerCase(),
    kind,
    bits: unit.mode.bits,
    intel: unit.dialect.intel,
    itemSize,
    entry: undefined,
  };
}
