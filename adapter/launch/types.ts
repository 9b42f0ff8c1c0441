import type { Assembly } from '../../assembler/types';
import type { DiskImage, Medium } from '../../emulator/disk/types';
import type { Key } from '../../emulator/types';
import type { AssemblyCache } from '../program/assembly-cache';

export type Layout = 'slice' | 'mbr' | 'floppy' | 'raw';

export interface PartitionAttribute {
  type: number;
  active?: boolean;
  start?: number;
  sectors?: number;
}

/** Launch attributes once checked: numbers are numbers and paths are absolute. */
export interface LaunchAttributes {
  program?: string;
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

export interface DiskExtent {
  offset: number;
  bytes: Uint8Array;
}

export interface OpenDisk extends DiskImage {
  /** Every stretch that may hold more than zeros. A later one lies over an earlier one. */
  extents(): Iterable<DiskExtent>;
  close(): void;
}

export interface DiskFile extends OpenDisk {
  /** A last, partial sector is filled up with zeros. */
  readonly byteLength: number;
}

/** All that a launch takes from the outside. Nothing is ever written or executed. */
export interface Host {
  /** Undefined when there is no such file. Throws an Error that says why a file is unreadable. */
  readFile(path: string): Uint8Array | undefined;
  /** Names only; empty when there is no such folder. */
  listDirectory(path: string): string[];
  /** Throws an Error that says why the file cannot be opened. */
  openDisk(path: string): DiskFile;
  /** The folder with the sources of the bundled MBR and stand-ins. */
  readonly bundledDirectory: string;
  readonly assemblies: AssemblyCache;
}

/** A program that takes part in the boot. */
export interface Image {
  /** The file's base name. */
  name: string;
  path: string;
  role: 'program' | 'stage2' | 'source' | 'bundled';
  bytes: Uint8Array;
  /** Absent for a binary. */
  assembly?: Assembly;
  /** Where the launch put it on the disk. Empty for `sources`, which are found by their bytes. */
  placements: { diskOffset: number; imageOffset: number; length: number }[];
}

export interface Launch {
  attributes: LaunchAttributes;
  /** Absent when a `disk` is booted. */
  layout?: Layout;
  /** The table that the layout wrote, defaults filled in. */
  partitions?: PartitionAttribute[];
  /** What was inferred and from where, a sentence each. */
  notes: string[];
  /** The program, if there is one, comes first. */
  images: Image[];
  disk: OpenDisk;
  medium: Medium;
  /** The sectors that hold the program's first instruction. */
  programSectors: number[];
  keys: Key[];
}
