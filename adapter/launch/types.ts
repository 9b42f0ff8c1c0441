import type { Diagnostic } from '../../assembler/types';
import type { KernelStart } from '../../emulator';
import type { Key } from '../../emulator/types';
import type { Files } from '../common/files';
import type { BootDisk, DiskFiles, Layout, OpenVolume } from '../disk/types';
import type { AssemblyCache } from '../program/assembly-cache';
import type { Image } from '../program/image';
import type { LaunchAttributes } from './attribute-types';
import type { LoadedFile } from './kernel/request';

export type { LaunchAttributes };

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
  /** All that the machine can load from: `disk`, the other drives, the CD, the kernel and its modules. */
  volumes: OpenVolume[];
  kernel?: LoadedFile & { isElf: boolean; start: KernelStart };
  /** In bytes. */
  memorySize: number;
}
