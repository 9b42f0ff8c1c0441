import { SECTOR_SIZE } from '../../emulator';
import { LaunchError } from '../common/launch-error';
import { PARTITION_TABLE_OFFSET, type PartitionExtent } from './partition-table';
import { encodeTable, hardDiskSectorsFor, planPartitions, slicesAmong } from './plan-partitions';
import { SparseDisk } from './sparse-disk';
import type { BootDisk, DiskProgram, Layout, PartitionAttribute } from './types';

/** What a layout puts on the disk for the user. The checks throw a `LaunchError` that names the line. */
export interface Payload {
  readonly name: string;
  readonly sectors: number;
  /** `where` says which sectors these are, such as "of partition 2". */
  checkFits(sectors: number, where: string): void;
  checkRoomForTable(): void;
  placeOn(disk: SparseDisk, lba: number): void;
}

/** The sectors that Bootscope supplies, each built only for a layout that has it. */
export interface BundledSectors {
  mbr(): DiskProgram;
  /** A partition's boot sector, which prints the digit at `digitOffset`. */
  announcer(): { program: DiskProgram; digitOffset: number };
}

export const FLOPPY_SECTORS = 2880;

export function layOutDisk(
  layout: Layout,
  payload: Payload,
  wanted: PartitionAttribute[] | undefined,
  bundled: BundledSectors,
): BootDisk {
  if (layout === 'slice') return sliceDisk(payload, planPartitions(wanted, payload.sectors), bundled);
  if (layout === 'mbr') return mbrDisk(payload, planPartitions(wanted), bundled);
  const floppy = layout === 'floppy';
  if (floppy) payload.checkFits(FLOPPY_SECTORS, 'of a 1.44 MB floppy');
  const disk = new SparseDisk(floppy ? FLOPPY_SECTORS : hardDiskSectorsFor(payload.sectors));
  payload.placeOn(disk, 0);
  return { disk, medium: floppy ? 'floppy' : 'hard-disk', programSectors: [0] };
}

function sliceDisk(payload: Payload, partitions: PartitionExtent[], bundled: BundledSectors): BootDisk {
  const slices = slicesAmong(partitions);
  if (slices.length === 0) throw new LaunchError('The slice layout needs a partition whose type is not 0.');
  if (slices.some(({ start }) => start === 0)) {
    throw new LaunchError(
      'A slice that starts at sector 0 would replace the MBR. Use the raw layout for that.',
    );
  }
  const disk = diskAround(partitions);
  disk.place(bundled.mbr(), 0);
  disk.write(PARTITION_TABLE_OFFSET, encodeTable(partitions, disk.sectorCount));
  return { disk, medium: 'hard-disk', partitions, programSectors: placeInSlices(payload, disk, partitions) };
}

/** Gives the sectors at which the program now stands. */
export function placeInSlices(payload: Payload, disk: SparseDisk, partitions: PartitionExtent[]): number[] {
  return slicesAmong(partitions).map((slice) => {
    const name = `partition ${partitions.indexOf(slice) + 1}`;
    if (slice.start >= disk.sectorCount) {
      throw new LaunchError(`The disk is truncated: ${name} starts at sector ${slice.start}, past its end.`);
    }
    const sectors = Math.min(slice.sectors, disk.sectorCount - slice.start);
    payload.checkFits(sectors, `of ${name}`);
    payload.placeOn(disk, slice.start);
    return slice.start;
  });
}

function mbrDisk(payload: Payload, partitions: PartitionExtent[], bundled: BundledSectors): BootDisk {
  payload.checkRoomForTable();
  const disk = diskAround(partitions, payload.sectors);
  payload.placeOn(disk, 0);
  disk.write(PARTITION_TABLE_OFFSET, encodeTable(partitions, disk.sectorCount));

  const { program: announcer, digitOffset } = bundled.announcer();
  partitions.forEach(({ type, start }, slot) => {
    if (type === 0 || start === 0) return;
    payload.checkFits(start, `before partition ${slot + 1}`);
    disk.place(announcer, start);
    disk.write(start * SECTOR_SIZE + digitOffset, new TextEncoder().encode(String(slot + 1)));
  });
  return { disk, medium: 'hard-disk', partitions, programSectors: [0] };
}

function diskAround(partitions: PartitionExtent[], sectorsAtStart = 1): SparseDisk {
  const ends = partitions.map(({ start, sectors }) => start + sectors);
  return new SparseDisk(hardDiskSectorsFor(Math.max(sectorsAtStart, ...ends)));
}
