import { quietly, type Site } from '../diagnostics';
import type { Linked } from '../link/linker';
import type { AssemblySymbol } from '../types';
import type { Unit } from '../unit';
import type { WrittenLength } from './cross-reference';
import type { NamedSymbol } from './symbol-table';

export function describeSymbol(
  { record, current, numeric }: NamedSymbol,
  unit: Unit,
  linked: Linked | undefined,
  site: Site,
  writtenLength?: WrittenLength,
): AssemblySymbol {
  const symbol = unit.crossReference.describe(record, writtenLength);
  if (numeric) symbol.numeric = true;
  const resolved = linked && quietly(() => linked.relocator.resolve({ symbol: current, addend: 0n }, site));
  if (!resolved) return symbol;
  symbol.value = Number(resolved.value);
  if (current.definition && !resolved.section) symbol.kind = 'constant';
  const start = resolved.section && linked.image.startOf(resolved.section);
  const offset = start === undefined ? -1 : start + Number(resolved.offset);
  if (offset >= 0 && offset <= linked.image.bytes.length) symbol.offset = offset;
  return symbol;
}
