import { FatalError, type Site, SourceError } from '../diagnostics';
import type { Linked } from '../link/linker';
import type { AssemblySymbol } from '../types';
import type { Unit } from '../unit';
import type { NamedSymbol } from './symbol-table';

/** A symbol that has no value is no error unless the bytes need it. */
export function quietly<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof SourceError || error instanceof FatalError) return undefined;
    throw error;
  }
}

export function describeSymbol(
  { record, current, numeric }: NamedSymbol,
  unit: Unit,
  linked: Linked | undefined,
  site: Site,
): AssemblySymbol {
  const symbol = unit.crossReference.describe(record);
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
