import { SECTOR_SIZE } from '../../../emulator';
import { hex, plural } from '../../common/format';
import type { Image } from '../../program/image';
import { describePlace } from '../wording';
import { type Place, placeInImage, type Site } from './sites';
import type { WatchedRun } from './watched-run';

export type Part = Place & { lba: number; byte: number };

/** The program's sectors after the first, and which of them have been read. */
export class ProgramParts {
  readonly sectorCount: number;
  private readonly images: Image[];
  private readonly bootSectors: number[];
  private readonly loadedAt = new Map<number, number>();

  constructor({ machine, launch }: WatchedRun) {
    this.images = launch.images.filter(({ role }) => role === 'program' || role === 'stage2');
    this.bootSectors = launch.programSectors;
    this.sectorCount = this.images.reduce((sum, { bytes }) => sum + Math.ceil(bytes.length / SECTOR_SIZE), 0);
    machine.on('disk-transfer', ({ write, otherDisk, lba, sectors, address }) => {
      if (write || otherDisk) return;
      for (let index = 0; index < sectors; index++)
        this.loadedAt.set(lba + index, address + index * SECTOR_SIZE);
    });
  }

  wasRead({ lba }: Part): boolean {
    return this.loadedAt.has(lba);
  }

  /** What would be at `address`, had the disk been read on from the instruction's own sector. */
  meantBy({ block, address: from, physical }: Site, address: number): Part | undefined {
    if (block?.diskOffset === undefined || !block.image) return undefined;
    const onDisk = block.diskOffset + physical - block.address + address - from;
    const lba = Math.floor(onDisk / SECTOR_SIZE);
    if (this.bootSectors.includes(lba)) return undefined;
    for (const image of this.images) {
      for (const { diskOffset, imageOffset, length } of image.placements) {
        if (onDisk < diskOffset || onDisk >= diskOffset + length) continue;
        const offset = imageOffset + onDisk - diskOffset;
        return { ...placeInImage(image, offset, address), lba, byte: image.bytes[offset] };
      }
    }
    return undefined;
  }

  describe(part: Part): string {
    const elsewhere = this.loadedAt.get(part.lba);
    const fate = elsewhere === undefined ? 'was never read' : `was read to ${hex(elsewhere)}`;
    return `${describePlace(part)}, but its sector, LBA ${part.lba}, ${fate}. The program has ${plural(this.sectorCount, 'sector')}.`;
  }
}
