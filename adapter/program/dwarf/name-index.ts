import { lazy, remember } from '../lazy';
import { withoutArguments } from '../linked/symbol-index';
import { AT, FORM, TAG } from './constants';
import type { Entry } from './entry';
import { TYPE_TAGS } from './types';
import type { Unit } from './unit';

export type NameKind = 'variable' | 'extern' | 'typedef' | 'struct' | 'union' | 'enum' | 'enumerator';

function kindOf(entry: Entry, parents: readonly Entry[]): NameKind | undefined {
  const { tag } = entry;
  if (tag === TAG.enumerator) return 'enumerator';
  if (tag === TAG.typedef || tag === TAG.baseType) return 'typedef';
  const kind = tag === TAG.variable && isOutsideFunctions(parents) ? 'variable' : TYPE_TAGS[tag];
  if (!entry.flag(AT.declaration)) return kind;
  return tag === TAG.variable && entry.flag(AT.external) ? 'extern' : undefined;
}

export const isOutsideFunctions = (parents: readonly Entry[]): boolean =>
  parents.length === 1 || parents[parents.length - 1].tag === TAG.namespace;

/** Of several variables with one name, one that has a place comes first, and then one that all files can use. */
const rankOf = (entry: Entry): number =>
  (entry.has(AT.location) || entry.has(AT.constValue) ? 2 : 0) +
  Number(entry.holderOf(AT.external) !== undefined);

/** What some units define, by name. They are read through once, at the first question. */
export class NameIndex {
  /** Many units name the same text by its offset, and reading it is the slow part. */
  private readonly texts = new Map<number, string | undefined>();

  constructor(private readonly units: () => readonly Unit[]) {}

  private readonly tables = lazy(() => {
    const definitions = new Map<NameKind, Map<string, Entry>>();
    const functions = new Map<string, Set<Unit>>();
    for (const unit of this.units()) {
      unit.walk((entry, parents) => {
        if (entry.tag === TAG.subprogram || entry.tag === TAG.inlinedSubroutine) {
          const name = entry.has(AT.lowPc) || entry.has(AT.ranges) ? this.nameOf(entry) : undefined;
          if (name) remember(functions, unit.isC ? name : withoutArguments(name), () => new Set()).add(unit);
          return;
        }
        const kind = kindOf(entry, parents);
        const name = kind && this.nameOf(entry);
        if (!kind || !name) return;
        const table = remember(definitions, kind, () => new Map<string, Entry>());
        const known = table.get(name);
        if (known && (kind !== 'variable' || rankOf(known) >= rankOf(entry))) return;
        table.set(name, kind === 'enumerator' ? parents[parents.length - 1] : entry);
      });
    }
    this.texts.clear();
    return { definitions, functions };
  });

  /** For an enumerator, its enumeration. */
  find(kind: NameKind, name: string): Entry | undefined {
    return this.tables().definitions.get(kind)?.get(name);
  }

  /** `name` has no namespace or class before it. */
  unitsWithFunction(name: string): Unit[] {
    return [...(this.tables().functions.get(withoutArguments(name)) ?? [])];
  }

  private nameOf(entry: Entry): string | undefined {
    const holder = entry.holderOf(AT.name);
    const attribute = holder?.attribute(AT.name);
    if (attribute?.form !== FORM.strp) return holder?.string(AT.name);
    return remember(this.texts, attribute.value, () => holder?.string(AT.name));
  }
}
