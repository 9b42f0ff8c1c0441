import type { Diagnostic, Syntax } from '../../assembler/types';
import type { Key } from '../../emulator/types';
import type { Files } from '../common/files';
import type { BootDisk, DiskFiles, Layout, PartitionAttribute } from '../disk/types';
import type { AssemblyCache } from '../program/assembly-cache';
import type { Image } from '../program/image';

/** Launch attributes once checked: numbers are numbers and paths are absolute. */
export interface LaunchAttributes {
  program?: string;
  syntax?: Syntax;
  defines?: Record<string, string>;
  includePaths?: string[];
  origin?: number;
  linkerScript?: string;
  layout?: Layout;
  partitions?: PartitionAttribute[];
  stage2?: string;
  disk?: string;
  sources?: string[];
  bios?: string;
  keys?: string;
  stopOnEntry?: boolean;
  /** Names in the configuration that mean nothing to us, kept so that the launch can say so. */
  ignoredKeys?: string[];
}

/** All that a launch takes from the outside. Nothing is ever written or executed. */
export interface Host extends Files, DiskFiles {
  /** Where relative paths start from, unless the configuration names a `cwd`. */
  readonly currentDirectory: string;
  /** The folder with the sources of the bundled MBR and stand-ins. */
  readonly bundledDirectory: string;
  /** Equal for two names of one file: through links, or in another letter case. Undefined if there is none. */
  identityOf(path: string): string | undefined;
  readonly assemblies: AssemblyCache;
}

export interface Launch extends BootDisk {
  attributes: LaunchAttributes;
  /** Absent when a `disk` is booted. */
  layout?: Layout;
  /** What was inferred and from where, a sentence each. */
  notes: string[];
  /** The assembler's warnings about the sources. */
  diagnostics: Diagnostic[];
  /** The program, if there is one, comes first. */
  images: Image[];
  keys: Key[];
}
