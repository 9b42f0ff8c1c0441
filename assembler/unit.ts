import { Reporter, type Site } from './diagnostics';
import type { Mode } from './encode/instruction';
import { ObjectFile } from './layout/object-file';
import { Includes } from './source/includes';
import { SourceSet } from './source/source-set';
import { CrossReference } from './symbols/cross-reference';
import { SymbolTable } from './symbols/symbol-table';
import type { AssembleOptions } from './types';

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

/** `start` is the top of the main source. */
export function createUnit(options: AssembleOptions, start: Site): Unit {
  const sources = new SourceSet(options.files);
  const reporter = new Reporter(sources);
  const crossReference = new CrossReference(sources, reporter);
  return {
    sources,
    includes: new Includes(sources, options.path, options.includePaths ?? []),
    reporter,
    crossReference,
    symbols: new SymbolTable(crossReference, reporter),
    output: new ObjectFile(start, reporter),
    mode: { bits: 32, wideStack: false, processor: 686 },
  };
}
