import { quietly, type Site } from '../diagnostics';
import type { Linked } from '../link/linker';
import { originAt, type Position } from '../source/mapped-text';
import { lastAtOrBelow } from '../source/search';
import type { NameRecord } from '../symbols/cross-reference';
import { describeSymbol } from '../symbols/describe';
import type { AssemblySymbol } from '../types';
import type { Unit } from '../unit';
import { Evaluator } from './evaluate';
import { parseExpression, symbolName } from './expression';
import { DEFAULT_FLOAT_MODE } from './floats';
import type { Labels } from './labels';
import type { Names } from './names';
import type { Passes } from './passes';
import type { State } from './preprocess/state';
import { isNumber, UNKNOWN } from './sum';
import type { Token } from './tokens';

/** The labels that `istruc` and `align` make for themselves. */
const INTERNAL = /^\.\.@\d+\.(strucstart|alignend)$/;

/** Gives the label that a local one at a position would belong to, going by the text. */
function scopeFinder(labels: Labels): (position: Position) => string {
  const scopes = [...labels.all.values()]
    .flatMap(({ name, named: { record } }) =>
      record.definition && record.kind === 'label' && !name.includes('.')
        ? [{ name, position: originAt(record.definition.source, 0).position }]
        : [],
    )
    .sort((a, b) => a.position - b.position);
  return (position) =>
    scopes[lastAtOrBelow(scopes.length, (index) => scopes[index].position, position)]?.name ?? '';
}

/** Records the names in text that was never assembled, so that a rename does not leave it behind. */
function searchUnread({ preprocessor }: Passes, labels: Labels, names: Names): void {
  let scopeAt: ((position: Position) => string) | undefined;
  const search = (tokens: readonly Token[], findsLocals: boolean) => {
    for (const token of tokens) {
      if (token.kind !== 'name') continue;
      let name = symbolName(token);
      if (name[0] === '.' && findsLocals) name = (scopeAt ??= scopeFinder(labels))(token.position) + name;
      const define = names.defines.get(name);
      names.mention(
        define?.definition ? define : (labels.all.get(name)?.named.record ?? names.macros.get(name)),
        token,
      );
    }
  };
  for (const { read, tokens } of preprocessor?.setAside.values() ?? []) if (!read) search(tokens, true);
  for (const tokens of names.unread.values()) search(tokens, false);
}

/** A define longer than this is code, not a number. */
const MAX_DEFINE_TOKENS = 400;

function valueOfDefine({ name }: NameRecord, state: State, labels: Labels): bigint | undefined {
  const [define] = state.defines.find(name);
  if (!define || define.parameters.length > 0 || typeof define.body === 'function') return undefined;
  const { body } = define;
  if (body.length === 0 || body.length > MAX_DEFINE_TOKENS) return undefined;
  const evaluator = new Evaluator({
    bits: 64,
    floatMode: DEFAULT_FLOAT_MODE,
    here: () => UNKNOWN,
    start: () => UNKNOWN,
    valueOf: (use) => labels.all.get(use.name)?.value ?? UNKNOWN,
    warn: () => {},
  });
  return quietly(() => {
    const cursor = state.cursorOver(state.expander.expand(body), body[0]);
    if (cursor.peek()?.kind === 'string' || cursor.sees('[')) return undefined;
    const sum = evaluator.evaluate(parseExpression(cursor));
    return cursor.atEnd && isNumber(sum) ? sum.number : undefined;
  });
}

/** Every name that has a definition, in the source or from outside it. */
export function describeSymbols(
  { unit, labels, start }: { unit: Unit; labels: Labels; start: Site },
  names: Names,
  passes: Passes,
  linked: Linked | undefined,
): AssemblySymbol[] {
  searchUnread(passes, labels, names);
  const { preprocessor } = passes;
  const defines = [...names.defines.values()].filter(({ definition }) => definition);
  const values = defines.map((record) => preprocessor && valueOfDefine(record, preprocessor, labels));
  return [
    ...[...labels.all.values()]
      .filter(({ name, named }) => named.record.definition && !INTERNAL.test(name))
      .map(({ named }) => describeSymbol(named, unit, linked, start, names.writtenLength)),
    ...[...names.macros.values()].map((record) => names.describe(record)),
    ...defines.map((record, index) => ({
      ...names.describe(record),
      ...(values[index] !== undefined && { value: Number(values[index]) }),
    })),
  ];
}
