export const SECTOR_SIZE = 512;
export const CD_SECTOR_SIZE = 2048;

/** A disk's contents. The emulator keeps the guest's writes to itself. */
export interface DiskImage {
  readonly sectorCount: number;
  /** 512 bytes that the caller must not change, or undefined for a sector that cannot be read. */
  readSector(lba: number): Uint8Array | undefined;
}

export type Medium = 'hard-disk' | 'floppy' | 'cdrom';

/** Something that bytes are loaded from: a disk, a CD, or the file of a kernel or of one of its modules. */
export interface Volume {
  /** Its place among the machine's volumes. The boot disk is 0, and has no sectors if there is none. */
  index: number;
  name: string;
  kind: Medium | 'file';
  /** A CD is read in sectors of 512 bytes too, four to one of its own. */
  disk: DiskImage;
}
