import { remember } from '../lazy';
import { AT, TAG } from './constants';
import type { Entry } from './entry';
import { TYPE_TAGS } from './types';
import type { Unit } from './unit';

const DEEPEST = 64;

/** Names functions with the namespaces and classes that they are declared in, such as `video::Screen::put`. */
export class QualifiedNames {
  private readonly prefixes = new Map<Unit, Map<number, string>>();

  of(entry: Entry): string {
    const declaration = entry.lineage.at(-1) ?? entry;
    const { unit } = declaration;
    const prefix = unit.isC
      ? ''
      : remember(this.prefixes, unit, () => prefixesIn(unit)).get(declaration.offset);
    return `${prefix ?? ''}${entry.name ?? '?'}`;
  }
}

/** By the offset of each function's entry. */
function prefixesIn(unit: Unit): Map<number, string> {
  const prefixes = new Map<number, string>();
  const open = [''];
  unit.walk((entry, { length: depth }) => {
    const outer = open[depth - 1];
    if (entry.tag === TAG.subprogram && outer) prefixes.set(entry.offset, outer);
    const isNamespace = entry.tag === TAG.namespace;
    const isNaming = entry.hasChildren && depth < DEEPEST && (isNamespace || TYPE_TAGS[entry.tag]);
    const name = isNaming
      ? ((entry.reference(AT.signature) ?? entry).name ?? (isNamespace && '(anonymous namespace)'))
      : '';
    open[depth] = name ? `${outer}${name}::` : '';
  });
  return prefixes;
}
