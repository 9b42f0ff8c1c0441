import { SECTOR_SIZE } from '../../emulator';
import { sectorsFor } from './boot-sector';
import type { DiskFile } from './types';

/** Past the file's end, gives fewer bytes or none. A sector that cannot be read gives zeros. */
export function readBytes(disk: DiskFile, offset: number, length: number): Uint8Array {
  const end = Math.min(offset + length, disk.byteLength);
  const first = Math.floor(offset / SECTOR_SIZE);
  const sectors = new Uint8Array(Math.max(0, sectorsFor(end) - first) * SECTOR_SIZE);
  for (let at = 0; at < sectors.length; at += SECTOR_SIZE)
    sectors.set(disk.readSector(first + at / SECTOR_SIZE) ?? [], at);
  return sectors.subarray(offset % SECTOR_SIZE, Math.max(0, end - first * SECTOR_SIZE));
}

/** A file that is in memory, to be read as a disk is. */
export function diskOfBytes(bytes: Uint8Array): DiskFile {
  const sectorCount = sectorsFor(bytes.length);
  return {
    sectorCount,
    byteLength: bytes.length,
    readSector(lba) {
      if (lba < 0 || lba >= sectorCount) return undefined;
      const sector = new Uint8Array(SECTOR_SIZE);
      sector.set(bytes.subarray(lba * SECTOR_SIZE, (lba + 1) * SECTOR_SIZE));
      return sector;
    },
    extents: () => [{ offset: 0, bytes }],
    close: () => undefined,
  };
}
