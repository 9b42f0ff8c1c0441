// What a unit's stabs declare. A type may be in a header that only an earlier unit has, so all are read in one go.
import { unlessDamaged } from '../elf/byte-reader';
import { remember } from '../lazy';
import { STAB, type Stab, type StabUnit } from './records';
import { type StabType, TypeText } from './type-text';
import type { StabTypes } from './types';

export interface Declaration {
  name: string;
  /** What follows the colon and says what is declared, such as `p` for a parameter. Empty for a local on the stack. */
  letter: string;
  type: StabType;
}

type TypeTable = Map<number, StabType>;

export function readDeclarations(units: readonly StabUnit[], types: StabTypes): Map<Stab, Declaration> {
  const declarations = new Map<Stab, Declaration>();
  const headers = new Map<string, TypeTable>();
  for (const { stabs } of units) {
    const tables: TypeTable[] = [new Map<number, StabType>()];
    const numbered = (header: number, index: number) =>
      remember(tables.at(header) ?? new Map<number, StabType>(), index, () => ({}));
    for (const stab of stabs) {
      if (stab.kind === STAB.line || stab.kind === STAB.included) continue;
      if (stab.kind === STAB.beginInclude || stab.kind === STAB.sameInclude) {
        const key = `${stab.value} ${stab.text}`;
        if (stab.kind === STAB.beginInclude) headers.set(key, new Map());
        tables.push(headers.get(key) ?? new Map<number, StabType>());
        continue;
      }
      const [start, name, letter] = /^([^:]*):([A-Za-z]?)/.exec(stab.text) ?? [];
      if (!start) continue;
      const type = unlessDamaged(() => new TypeText(stab.text.slice(start.length), numbered).read(), {});
      if (letter === 't' || letter === 'T') giveName(type, name.trim(), types);
      declarations.set(stab, { name, letter, type });
    }
  }
  return declarations;
}

function giveName(type: StabType, name: string, types: StabTypes): void {
  const kind = type.definition?.kind;
  if (name === '') return;
  type.name ??= name;
  if (kind === 'struct' || kind === 'union' || kind === 'enum') types.define(kind, type);
}
