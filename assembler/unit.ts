import { Reporter, type Site } from './diagnostics';
import type { Mode } from './encode/instruction';
import { ObjectFile } from './layout/object-file';
import type { Linked } from './link/linker';
import { Includes } from './source/includes';
import { type SourceFile, SourceSet } from './source/source-set';
import { CrossReference } from './symbols/cross-reference';
import { SymbolTable } from './symbols/symbol-table';
import type { AssembleOptions, AssemblySymbol, Syntax } from './types';

/** The state of one assembly that every syntax shares. */
export interface Unit {
  readonly sources: SourceSet;
  readonly includes: Includes;
  readonly reporter: Reporter;
  readonly crossReference: CrossReference;
  readonly symbols: SymbolTable;
  readonly output: ObjectFile;
  readonly mode: Mode;
}

/** What is particular to one syntax. */
export interface FrontEnd {
  /** Fills the unit's sections and symbols. */
  read(main: SourceFile): void;
  /** After `read`: the format that the source turned out to be written for, if it was read for another. */
  betterFormat?(): AssembleOptions['format'];
  link(): Linked;
  /** The origin of a program that has no bytes, if it is not the linker's. */
  readonly defaultOrigin?: number | undefined;
  /** May add a note on why the source failed. */
  explainFailure?(main: SourceFile): void;
  describeSymbols(linked: Linked | undefined): AssemblySymbol[];
}

/** `start` is the top of the main source. */
export function createUnit(options: AssembleOptions, syntax: Syntax, start: Site): Unit {
  const sources = new SourceSet(options.files);
  const reporter = new Reporter(sources);
  const crossReference = new CrossReference(sources, reporter);
  return {
    sources,
    includes: new Includes(sources, options, syntax),
    reporter,
    crossReference,
    symbols: new SymbolTable(crossReference, reporter),
    output: new ObjectFile(start, reporter),
    mode: { bits: 32, wideStack: false, processor: 686 },
  };
}
