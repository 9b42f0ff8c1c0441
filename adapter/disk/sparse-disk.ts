import { SECTOR_SIZE } from '../../emulator';
import type { DiskExtent, DiskProgram, OpenDisk } from './types';

/** Sectors held in memory, over zeros or over an image that is left as it is. */
export class SparseDisk implements OpenDisk {
  private readonly sectors = new Map<number, Uint8Array>();
  private readonly zeros = new Uint8Array(SECTOR_SIZE);

  constructor(
    readonly sectorCount: number,
    private readonly base?: OpenDisk,
  ) {}

  readSector(lba: number): Uint8Array | undefined {
    if (lba < 0 || lba >= this.sectorCount) return undefined;
    const inBase = this.base !== undefined && lba < this.base.sectorCount;
    return this.sectors.get(lba) ?? (inBase ? this.base.readSector(lba) : this.zeros);
  }

  write(offset: number, bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length;) {
      const lba = Math.floor((offset + done) / SECTOR_SIZE);
      const within = (offset + done) % SECTOR_SIZE;
      const part = bytes.subarray(done, done + SECTOR_SIZE - within);
      const sector = new Uint8Array(this.readSector(lba) ?? this.zeros);
      sector.set(part, within);
      this.sectors.set(lba, sector);
      done += part.length;
    }
  }

  /** Writes an image and notes where it went. */
  place(image: DiskProgram, lba: number): void {
    const diskOffset = lba * SECTOR_SIZE;
    this.write(diskOffset, image.bytes);
    image.placements.push({ diskOffset, imageOffset: 0, length: image.bytes.length });
  }

  *extents(end?: number): Iterable<DiskExtent> {
    if (this.base) yield* this.base.extents(end);
    for (const [lba, bytes] of this.sectors) yield { offset: lba * SECTOR_SIZE, bytes };
  }

  close(): void {
    this.base?.close();
  }
}
