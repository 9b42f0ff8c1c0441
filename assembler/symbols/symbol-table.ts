import { quote, type Reporter, type Site, SourceError } from '../diagnostics';
import type { Word } from '../parse/cursor';
import type { Suggestion } from '../spelling';
import { type CrossReference, type NameRecord, newRecord } from './cross-reference';
import type { Definition, SymbolVersion } from './values';

export interface NamedSymbol {
  record: NameRecord;
  current: SymbolVersion;
  numeric: boolean;
}

function samePlace(a: Definition | undefined, b: Definition): boolean {
  return a?.kind === 'place' && b.kind === 'place' && a.fragment === b.fragment && a.offset === b.offset;
}

export class SymbolTable {
  readonly all: NamedSymbol[] = [];
  /** What the syntax has to say of an undefined name, if it may be no symbol at all. */
  adviseOn: ((site: Site, misspelt: boolean) => Suggestion | undefined) | undefined;
  private readonly byName = new Map<string, NamedSymbol>();
  private readonly numeric = new Map<number, { last?: NamedSymbol; next?: NamedSymbol }>();

  constructor(
    private readonly crossReference: CrossReference,
    private readonly reporter: Reporter,
  ) {}

  find(name: string): SymbolVersion | undefined {
    return this.byName.get(name)?.current;
  }

  *definedNames(): Generator<string> {
    for (const [name, { current }] of this.byName) if (current.definition) yield name;
  }

  recordOf(name: string): NameRecord | undefined {
    return this.byName.get(name)?.record;
  }

  /** The symbol as it stands now; it may be defined later. */
  mention(word: Word): SymbolVersion {
    const symbol = this.named(word.name);
    this.crossReference.refer(symbol.record, word);
    return symbol.current;
  }

  /** A name in the linker script. If the source uses it and does not define it, this is where it comes from. */
  mentionInScript(word: Word): void {
    const symbol = this.byName.get(word.name);
    if (symbol) this.crossReference.define(symbol.record, word);
  }

  mentionNumeric(word: Word, forward: boolean): SymbolVersion {
    const labels = this.numericLabels(word);
    const symbol = forward ? (labels.next ??= this.create(word.name, true)) : labels.last;
    if (!symbol) throw new SourceError(`there is no label '${word.name}:' before this line`, word);
    this.crossReference.refer(symbol.record, word);
    return symbol.current;
  }

  defineNumeric(word: Word, definition: Definition): void {
    const labels = this.numericLabels(word);
    labels.last = labels.next ?? this.create(word.name, true);
    labels.next = undefined;
    labels.last.current.definition = definition;
    this.crossReference.define(labels.last.record, word);
  }

  /** `how` is `set` for a value that a later definition may replace. */
  define(word: Word, definition: Definition, how: 'label' | 'set' | 'once'): SymbolVersion {
    const symbol = this.named(word.name);
    const { current, record } = symbol;
    this.crossReference.define(record, word);
    if (current.definition) {
      if (how === 'label' && samePlace(current.definition, definition)) return current;
      if (!current.redefinable || how === 'once') {
        const { file, line } = this.reporter.spanOf(record.definition ?? word);
        const where = file === this.reporter.spanOf(word).file ? `line ${line}` : `${file}:${line}`;
        throw new SourceError(`${quote(word.name)} is already defined, at ${where}`, word);
      }
      symbol.current = { name: word.name, definition, binding: current.binding };
    }
    record.kind = how === 'label' ? 'label' : 'constant';
    symbol.current.definition = definition;
    symbol.current.redefinable = how === 'set';
    return symbol.current;
  }

  /** Made on first use, without a definition. */
  named(name: string): NamedSymbol {
    let symbol = this.byName.get(name);
    if (!symbol) this.byName.set(name, (symbol = this.create(name, false)));
    return symbol;
  }

  private numericLabels({ name }: Word) {
    let labels = this.numeric.get(Number(name));
    if (!labels) this.numeric.set(Number(name), (labels = {}));
    return labels;
  }

  private create(name: string, numeric: boolean): NamedSymbol {
    const symbol = { record: newRecord(name, 'label'), current: { name, definition: undefined }, numeric };
    this.all.push(symbol);
    return symbol;
  }
}
