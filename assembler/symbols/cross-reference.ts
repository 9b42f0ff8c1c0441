import { appended } from '../arrays';
import { type Reporter, type Site, textOf } from '../diagnostics';
import { type MappedText, originAt, type Position } from '../source/mapped-text';
import type { SourceSet } from '../source/source-set';
import type { Assembly, AssemblySymbol, SourceSpan } from '../types';

/** Where one name is defined and used. */
export interface NameRecord {
  name: string;
  kind: AssemblySymbol['kind'];
  definition: Site | undefined;
  /** With repeats, where a macro was used more than once. */
  references: Position[] | undefined;
}

export const newRecord = (name: string, kind: NameRecord['kind']): NameRecord => ({
  name,
  kind,
  definition: undefined,
  references: undefined,
});

/** Where a name is not written in full: how many characters stand for it there; 0 if none do. */
export type WrittenLength = (name: string, position: Position) => number;

/** The noise is strings, characters, comments, registers, parameters and numbers. */
const NAME_OR_NOISE = /"(?:[^"\\]|\\.){0,4000}"|'\\?.|(?<!#)#(?!#).*|[%\\\d][\w.]*|([A-Za-z_.][\w.$]*)/g;

/** What the editor wants to know of the text: where names are written, and which lines are left out. */
export class CrossReference {
  /** By the directive that opens each: the one that ends it, unless it was ever taken. */
  private readonly branches = new Map<Position, Position | 'taken'>();
  private readonly unread = new Map<Position, { source: MappedText; parameters: readonly string[] }>();

  constructor(
    private readonly sources: SourceSet,
    private readonly reporter: Reporter,
  ) {}

  /** A name that a macro pieced together is written nowhere, and is not recorded. */
  refer(record: NameRecord, site: Site): void {
    this.referAt(record, originAt(site.source, site.index).position, textOf(site));
  }

  referAt(record: NameRecord, position: Position, written: string): void {
    if (!this.sources.spells(position, written)) return;
    record.references = appended(record.references, position);
  }

  /** Text that may never be assembled: a branch that is left out, or the body of a macro. */
  noteUnread(source: MappedText, parameters: readonly string[] = []): void {
    const first = source.pieces[0].position;
    if (!this.unread.has(first)) this.unread.set(first, { source, parameters });
  }

  /** Records the names in that text, so that a rename does not leave it behind. */
  searchUnread(find: (name: string) => NameRecord | undefined): void {
    for (const { source, parameters } of this.unread.values()) {
      for (const { 1: name, index } of source.text.matchAll(NAME_OR_NOISE)) {
        const record = name && !parameters.includes(name) ? find(name) : undefined;
        if (record) this.referAt(record, originAt(source, index).position, name);
      }
    }
  }

  /** Definitions after the first count as references. */
  define(record: NameRecord, site: Site): void {
    if (record.definition) this.refer(record, site);
    else record.definition = site;
  }

  describe(
    { name, kind, definition, references }: NameRecord,
    writtenLength?: WrittenLength,
  ): AssemblySymbol {
    const symbol: AssemblySymbol = { name, kind, references: [] };
    const defined = definition && originAt(definition.source, definition.index).position;
    if (definition && defined !== undefined && this.sources.fileAt(defined).path !== '') {
      const span = this.spanOfName(name, defined, writtenLength);
      symbol.definition = span ?? this.reporter.spanOf(definition);
      if (!span) symbol.generated = true;
    }
    if (!references) return symbol;
    if (references.length > 1) references.sort((a, b) => a - b);
    for (let index = 0; index < references.length; index++) {
      const position = references[index];
      if (position === defined || position === references[index + 1]) continue;
      const span = this.spanOfName(name, position, writtenLength);
      if (span) symbol.references = appended(symbol.references, span);
    }
    return symbol;
  }

  private spanOfName(
    name: string,
    position: Position,
    writtenLength?: WrittenLength,
  ): SourceSpan | undefined {
    const { sources } = this;
    const isSpelled = sources.spells(position, name);
    if (!isSpelled && sources.fileAt(position).path === '') return undefined;
    const length = isSpelled ? name.length : writtenLength?.(name, position);
    if (!length) return undefined;
    const { file, line, column } = sources.locate(position);
    return { file, line, column, length };
  }

  /** Records a branch of a conditional, from the directive that opens it to the one that ends it. */
  noteBranch(opening: Position, closing: Position, taken: boolean): void {
    if (taken || !this.branches.has(opening)) this.branches.set(opening, taken ? 'taken' : closing);
  }

  /** For a source that is read again from its top. */
  forgetBranches(): void {
    this.branches.clear();
  }

  /** A branch in a macro or a guarded header is inactive only if it is never taken. */
  inactive(): Assembly['inactive'] {
    return [...this.branches].flatMap(([opening, closing]) => {
      if (closing === 'taken') return [];
      const [first, last] = [this.sources.locate(opening), this.sources.locate(closing)];
      const hasLines = first.file === last.file && last.line - first.line >= 2;
      return hasLines ? [{ file: first.file, firstLine: first.line + 1, lastLine: last.line - 1 }] : [];
    });
  }
}
