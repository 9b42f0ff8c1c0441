// What DWARF and stabs have in common.
import type { CompiledFunction, CompiledInfo, CompiledVariable, FunctionScope, Span } from '../compiled';
import type { DataType, TypeTag } from '../data-types';
import type { LineEntry } from '../debug-info';
import type { Layout } from './layout';
import type { SourcePaths } from './source-paths';
import type { SymbolIndex } from './symbol-index';

/** The program that the debug information is about. */
export interface LinkedProgram {
  layout: Layout;
  symbols: SymbolIndex;
  paths: SourcePaths;
}

export interface Names {
  variable(name: string): CompiledVariable | undefined;
  /** Of a variable that is declared `extern`. */
  declaredType?(name: string): DataType | undefined;
  type(name: string, tag?: TypeTag): DataType | undefined;
  enumerator(name: string): { value: bigint; type: DataType } | undefined;
}

/** What one source file was compiled to. */
export interface CodeUnit {
  readonly names: Names;
  readonly addressSize: number;
  spans(): readonly Span[];
  /** Its main file first. */
  files(): readonly string[];
  lines(): readonly LineEntry[];
  functionAt(offset: number): CompiledFunction | undefined;
  scopesAt(offset: number): readonly FunctionScope[];
  variables(): readonly CompiledVariable[];
}

export interface DebugFormat extends Pick<CompiledInfo, 'bodiesNamed'> {
  readonly names: Names;
  units(): readonly CodeUnit[];
}
