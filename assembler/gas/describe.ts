import { quietly, type Site } from '../diagnostics';
import type { Linked } from '../link/linker';
import { Cursor } from '../parse/cursor';
import { describeSymbol } from '../symbols/describe';
import { constantOf } from '../symbols/values';
import type { AssemblySymbol } from '../types';
import { parseExpression } from './parse/expression';
import { type Defines, PREDEFINED } from './preprocess/defines';
import { Expander } from './preprocess/expander';
import { render } from './preprocess/tokens';
import type { GasUnit } from './unit';

/** A define longer than this is code, not a number. */
const MAX_DEFINE_TOKENS = 400;

function valueOfDefine(name: string, defines: Defines, unit: GasUnit): bigint | undefined {
  const macro = defines.find(name);
  if (!macro || macro.parameters) return undefined;
  return quietly(() => {
    const cursor = new Cursor(
      render(new Expander(defines, unit.sources, MAX_DEFINE_TOKENS).expand(macro.body)),
      [],
    );
    const expression = cursor.atEnd ? undefined : parseExpression(cursor);
    return expression && cursor.atEnd ? constantOf(expression) : undefined;
  });
}

/** Every name that has a definition, in the source or from outside it. */
export function describeSymbols(
  unit: GasUnit,
  defines: Defines,
  linked: Linked | undefined,
  site: Site,
): AssemblySymbol[] {
  const { crossReference, symbols, macros } = unit;
  crossReference.searchUnread((name) => {
    const define = defines.records.get(name);
    return define?.definition ? define : (symbols.recordOf(name) ?? macros.records.get(name.toLowerCase()));
  });
  const given = [...defines.records.values()].filter(
    ({ name, definition }) => definition && !Object.hasOwn(PREDEFINED, name),
  );
  const values = given.map(({ name }) => valueOfDefine(name, defines, unit));
  return [
    ...symbols.all
      .filter(({ record }) => record.definition)
      .map((symbol) => describeSymbol(symbol, unit, linked, site)),
    ...[...macros.records.values()].map((record) => crossReference.describe(record)),
    ...given.map((record, index) => ({
      ...crossReference.describe(record),
      ...(values[index] !== undefined && { value: Number(values[index]) }),
    })),
  ];
}
