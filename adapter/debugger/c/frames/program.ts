import { countWhile } from '../../../common/search';
import type { CompiledInfo } from '../../../program/compiled';
import type { DataType } from '../../../program/data-types';
import type { DebugSymbol } from '../../../program/debug-info';
import type { Listing } from '../../../sourcemap/listing';
import { isRecord, plain, type PlainType } from '../values/types';

const PROGRAMS = new WeakMap<Listing, Program>();

/** Undefined for one that did not come from an ELF file. */
export function programOf(listing: Listing): Program | undefined {
  const { compiled } = listing.debugInfo;
  if (compiled && !PROGRAMS.has(listing)) PROGRAMS.set(listing, new Program(listing, compiled));
  return PROGRAMS.get(listing);
}

/** Whether the code there was compiled from C or the like, with debug information. */
export function hasCompiledSource({ listing, offset }: { listing: Listing; offset: number }): boolean {
  // An instruction that the compiler gives no line still belongs to its function.
  const entry =
    listing.entryAt(offset) ??
    listing.entryAt(listing.debugInfo.compiled?.functionAt(offset)?.entry ?? offset);
  return entry?.compiled !== undefined;
}

/** A compiled program, arranged for the questions that its values raise. */
export class Program {
  private byName?: Map<string, DebugSymbol>;
  private byAddress?: DebugSymbol[];

  constructor(
    readonly listing: Listing,
    readonly info: CompiledInfo,
  ) {}

  /** Such code finds its data beside itself, wherever it runs. */
  get isPositionIndependent(): boolean {
    return this.symbolNamed('_GLOBAL_OFFSET_TABLE_') !== undefined;
  }

  symbolNamed(name: string): DebugSymbol | undefined {
    this.byName ??= new Map(this.listing.debugInfo.symbols.map((symbol) => [symbol.name, symbol]));
    return this.byName.get(name);
  }

  /** `buffer+4`, if a function or a variable is linked there. */
  nameAt(address: number): string | undefined {
    this.byAddress ??= this.listing.debugInfo.symbols
      .filter(({ kind }) => kind === 'label')
      .sort((a, b) => a.value - b.value || (a.size ?? 0) - (b.size ?? 0));
    const symbols = this.byAddress;
    const symbol = symbols[countWhile(symbols, ({ value }) => value <= address) - 1] as
      DebugSymbol | undefined;
    if (!symbol || address - symbol.value >= (symbol.size || 1)) return undefined;
    const compiled = symbol.offset === undefined ? undefined : this.info.functionAt(symbol.offset);
    // The symbol table has a C++ or Rust function under its mangled name.
    const name = compiled && compiled.entry === symbol.offset ? compiled.name : symbol.name;
    return address === symbol.value ? name : `${name}+${address - symbol.value}`;
  }

  isCode(offset: number | undefined): boolean {
    return (
      offset !== undefined &&
      this.info.codeSpans.some((span) => offset >= span.offset && offset < span.offset + span.size)
    );
  }

  /** Without typedefs. A structure that one file only declares may be defined in another. */
  resolve(type: DataType): PlainType {
    const bare = plain(type);
    if (!isRecord(bare) || bare.size !== undefined || bare.name === undefined) return bare;
    return plain(this.info.findType(bare.name, bare.kind) ?? bare);
  }
}
