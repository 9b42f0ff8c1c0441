import { countWhile } from '../../common/search';
import type { CompiledFunction, Span } from '../compiled';
import type { DebugSymbol } from '../debug-info';
import { type ElfSymbol, NO_SECTION, SYMBOL_TYPE } from '../elf';
import { lazy } from '../lazy';
import { readableName } from './demangle';
import { byOffset, endOf, type Layout, spanAt } from './layout';

export type LinkedSymbol = Pick<ElfSymbol, 'name' | 'value' | 'size' | 'type' | 'isGlobal' | 'sectionIndex'>;

/** Of several names for one place, the last is shown: a function's before a label's, a global one before a local. */
const rankOf = ({ type, isGlobal }: LinkedSymbol): number =>
  (type === SYMBOL_TYPE.none ? 0 : 2) + Number(isGlobal);

/** What a symbol table tells of a program. */
export class SymbolIndex {
  constructor(
    private readonly read: () => readonly LinkedSymbol[],
    private readonly layout: Layout,
  ) {}

  private readonly entries = lazy(() =>
    this.read()
      .filter(
        ({ type, sectionIndex }) => type <= SYMBOL_TYPE.function && sectionIndex !== NO_SECTION.undefined,
      )
      .sort((a, b) => rankOf(a) - rankOf(b))
      .map((raw) => ({ type: raw.type, symbol: this.symbolOf(raw) }))
      .filter(({ symbol }) => symbol.name !== '' && !symbol.name.startsWith('.L')),
  );

  readonly all = lazy(() => this.entries().map(({ symbol }) => symbol));

  private readonly values = lazy(() => new Map(this.all().map(({ name, value }) => [name, value])));

  private readonly labelOffsets = lazy(() =>
    this.all()
      .flatMap(({ offset }) => offset ?? [])
      .sort((a, b) => a - b),
  );

  /** Functions with a size, and between them each label of an assembly source up to the next. */
  private readonly functions = lazy(() => {
    const { codeSpans } = this.layout;
    const starts = this.entries()
      .flatMap(({ type, symbol: { name, offset, size } }) => {
        const code = offset === undefined ? undefined : spanAt(codeSpans, offset);
        // NASM writes a local label with the name of the label that it belongs to.
        if (offset === undefined || !code || (type === SYMBOL_TYPE.none && name.includes('.'))) return [];
        return { name, offset, size: size ?? endOf(code) - offset, hasSize: size !== undefined, type };
      })
      .sort(byOffset);
    const spans: (Span & { found: CompiledFunction })[] = [];
    let sizedEnd = 0;
    starts.forEach(({ name, offset, size, hasSize, type }, index) => {
      const next = starts.at(index + 1)?.offset ?? Infinity;
      if (next === offset || (offset < sizedEnd && !hasSize) || type === SYMBOL_TYPE.object) return;
      const span = { offset, size: hasSize ? size : Math.min(size, next - offset) };
      if (hasSize) sizedEnd = endOf(span);
      spans.push({ ...span, found: { name, entry: offset, bodyStart: offset, spans: [span] } });
    });
    return spans;
  });

  functionAt(offset: number): CompiledFunction | undefined {
    return spanAt(this.functions(), offset)?.found;
  }

  /** Of a global and a static with one name, the global's. */
  addressOf(name: string): number | undefined {
    return this.values().get(name);
  }

  functionsNamed(name: string): CompiledFunction[] {
    return this.functions().flatMap(({ found }) => (isCalled(found.name, name) ? found : []));
  }

  nextLabelAfter(offset: number): number | undefined {
    const offsets = this.labelOffsets();
    return offsets.at(countWhile(offsets, (each) => each <= offset));
  }

  private symbolOf({ name, value, size, sectionIndex }: LinkedSymbol): DebugSymbol {
    if (sectionIndex === NO_SECTION.absolute) return { name, kind: 'constant', value };
    const offset = this.layout.offsetOf(value);
    return { name: readableName(name), kind: 'label', value, offset, size: size > 0 ? size : undefined };
  }
}

/** `draw` and `Screen::draw` both name `video::Screen::draw`, and `max` names `max<int>`. */
export function isCalled(fullName: string, wanted: string): boolean {
  if (!fullName.includes(wanted)) return false;
  return [fullName, withoutArguments(fullName)].some(
    (name) => name === wanted || name.endsWith(`::${wanted}`),
  );
}

export const withoutArguments = (name: string): string => name.replace(/(?<=\w)(?<!\boperator)<.*>$/, '');
