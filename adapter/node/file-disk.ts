import { closeSync, openSync, readSync } from 'node:fs';
import { SECTOR_SIZE } from '../../emulator';
import type { DiskExtent, DiskFile } from '../disk/types';

const MAX_KEPT_SECTORS = 32768;
const CHUNK_SIZE = 2 ** 20;

/** A raw image, opened for reading only and read on demand, so its size does not matter. */
export class FileDisk implements DiskFile {
  readonly sectorCount: number;
  private descriptor: number | undefined;
  /** Going back replays reads. They must give the same bytes even if the user has rebuilt the image. */
  private readonly kept = new Map<number, Uint8Array>();

  constructor(
    path: string,
    readonly byteLength: number,
  ) {
    this.descriptor = openSync(path, 'r');
    this.sectorCount = Math.ceil(byteLength / SECTOR_SIZE);
  }

  readSector(lba: number): Uint8Array | undefined {
    const kept = this.kept.get(lba);
    if (kept || this.descriptor === undefined || lba < 0 || lba >= this.sectorCount) return kept;
    const sector = new Uint8Array(SECTOR_SIZE);
    try {
      if (readSync(this.descriptor, sector, 0, SECTOR_SIZE, lba * SECTOR_SIZE) === 0) return undefined;
    } catch {
      return undefined;
    }
    if (this.kept.size < MAX_KEPT_SECTORS) this.kept.set(lba, sector);
    return sector;
  }

  *extents(end = this.byteLength): Iterable<DiskExtent> {
    const zeros = Buffer.alloc(CHUNK_SIZE);
    const chunk = Buffer.alloc(CHUNK_SIZE);
    for (let offset = 0; offset < end && this.descriptor !== undefined; offset += CHUNK_SIZE) {
      const bytes = chunk.subarray(0, readSync(this.descriptor, chunk, 0, CHUNK_SIZE, offset));
      if (!bytes.equals(zeros.subarray(0, bytes.length))) yield { offset, bytes: new Uint8Array(bytes) };
    }
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}
