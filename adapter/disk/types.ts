import type { DiskImage, Medium, Volume } from '../../emulator';

export type Layout = 'slice' | 'mbr' | 'floppy' | 'raw';

export interface PartitionAttribute {
  type: number;
  active?: boolean;
  start?: number;
  sectors?: number;
}

export interface DiskExtent {
  offset: number;
  bytes: Uint8Array;
}

export interface OpenDisk extends DiskImage {
  /** Every stretch that may hold more than zeros. A later one lies over an earlier one. Those past `end` may be left out. */
  extents(end?: number): Iterable<DiskExtent>;
  close(): void;
}

export interface DiskFile extends OpenDisk {
  /** A last, partial sector is filled up with zeros. */
  readonly byteLength: number;
}

export interface OpenVolume extends Volume {
  /** Absent for a disk that the launch made. */
  path?: string;
  disk: OpenDisk;
}

export interface DiskFiles {
  /** Throws an Error that says why the file cannot be opened. */
  openDisk(path: string): DiskFile;
}

/** A stretch of a program's bytes, and where it is on the disk. */
export interface DiskPlacement {
  /** The index of the volume, if it is not the boot disk. */
  volume?: number;
  diskOffset: number;
  imageOffset: number;
  length: number;
}

export interface DiskProgram {
  bytes: Uint8Array;
  /** Where the launch put it on the disk. Empty for `sources`, which are found by their bytes. */
  placements: DiskPlacement[];
}

export interface BootDisk {
  /** Closing a launch's disk closes its other volumes too. */
  disk: OpenDisk;
  medium: Medium;
  /** The sectors that hold the program's first instruction. None for a kernel or a CD. */
  programSectors: number[];
  /** The table that the layout wrote, defaults filled in. */
  partitions?: PartitionAttribute[];
}
