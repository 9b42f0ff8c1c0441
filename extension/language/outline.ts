import { isSamePath } from '../../adapter/common/paths';
import type { Assembly, AssemblySymbol, SourceSpan } from '../../assembler';
import { isKnownEverywhere } from './symbols';

export interface OutlineItem {
  symbol: AssemblySymbol;
  definition: SourceSpan;
  kind: 'code' | 'data' | 'constant' | 'macro';
  lastLine: number;
  children: OutlineItem[];
}

/** `main.1` and `.Lloop` belong to the label before them, and `Point.x` to its `struc`. */
function isPartOf(parent: AssemblySymbol, { name, kind }: AssemblySymbol): boolean {
  if (name.startsWith(`${parent.name}.`)) return true;
  return name.startsWith('.') && kind === 'label' && parent.kind === 'label';
}

/** A label reaches to its last byte before the next. */
export function outline(assembly: Assembly, file: string): OutlineItem[] {
  const entries = assembly.lines.filter(({ kind }) => kind !== 'padding');
  const kindAt = new Map(entries.map(({ offset, kind }) => [offset, kind]));
  const linesWithBytes = new Set(
    entries
      .map(({ location, expandedFrom }) => expandedFrom.at(-1)?.location ?? location)
      .filter((location) => isSamePath(location.file, file))
      .map(({ line }) => line),
  );
  const items = assembly.symbols
    .flatMap((symbol): OutlineItem[] => {
      const { definition } = symbol;
      if (!definition || !isKnownEverywhere(symbol) || !isSamePath(definition.file, file)) return [];
      // Such as the `Point_size` that comes with a `struc`.
      if (symbol.generated && symbol.kind === 'constant') return [];
      const labelKind = kindAt.get(symbol.offset ?? -1) === 'code' ? 'code' : 'data';
      const otherKind = symbol.kind === 'macro' || symbol.value === undefined ? 'macro' : 'constant';
      const kind = symbol.kind === 'label' ? labelKind : otherKind;
      return [{ symbol, definition, kind, lastLine: definition.line, children: [] }];
    })
    .sort((a, b) => a.definition.line - b.definition.line || a.definition.column - b.definition.column);

  const end = [...linesWithBytes].reduce((a, b) => Math.max(a, b), 0) + 1;
  const roots: OutlineItem[] = [];
  for (const [index, item] of items.entries()) {
    const { kind } = item.symbol;
    const nextLine = items[index + 1]?.definition.line ?? end;
    for (let line = item.lastLine; kind === 'label' && line < nextLine; line++) {
      if (linesWithBytes.has(line)) item.lastLine = line;
    }
    const parent = roots.at(-1);
    if (parent && isPartOf(parent.symbol, item.symbol)) {
      parent.children.push(item);
      parent.lastLine = item.lastLine;
    } else {
      roots.push(item);
    }
  }
  return roots;
}
