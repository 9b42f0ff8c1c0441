import { SECTOR_SIZE } from '../../emulator';
import { DISK_ID_OFFSET, hasSignature } from './boot-sector';
import { type BundledSectors, FLOPPY_SECTORS, type Payload, placeInSlices } from './layouts';
import {
  findPartitionTable,
  PARTITION_TABLE_END,
  PARTITION_TABLE_OFFSET,
  type PartitionEntry,
  type PartitionExtent,
} from './partition-table';
import { encodeTable, planPartitions, slicesAmong } from './plan-partitions';
import { SparseDisk } from './sparse-disk';
import type { BootDisk, Layout, OpenDisk, PartitionAttribute } from './types';

/** By their counts of sectors. */
const FLOPPY_SIZES: ReadonlyMap<number, string> = new Map([
  [720, '360 KB'],
  [1440, '720 KB'],
  [2400, '1.2 MB'],
  [FLOPPY_SECTORS, '1.44 MB'],
  [5760, '2.88 MB'],
]);
const LARGEST_FLOPPY = Math.max(...FLOPPY_SIZES.keys());

export const isFloppySize = (sectorCount: number): boolean => FLOPPY_SIZES.has(sectorCount);

export interface Overlay {
  /** The image's file name. */
  name: string;
  payload?: Payload;
  /** Only `slice` puts the payload anywhere but at sector 0. */
  layout?: Layout;
  /** A layout that the user named also settles the medium. */
  namedLayout?: Layout;
  partitions?: PartitionAttribute[];
}

/** The user's image, with the program and any changes to the table laid over it in memory. */
export function overlayImage(
  image: OpenDisk,
  overlay: Overlay,
  bundled: BundledSectors,
  notes: string[],
): BootDisk {
  const { payload, layout, namedLayout } = overlay;
  const floppy = namedLayout ? namedLayout === 'floppy' : isFloppyBySize(image, overlay.name, notes);
  const medium = floppy ? 'floppy' : 'hard-disk';
  // A short image is the start of a 1.44 MB floppy, as it would be if it were written to one.
  const leastSectors = floppy && !FLOPPY_SIZES.has(image.sectorCount) ? FLOPPY_SECTORS : 0;
  const disk = new SparseDisk(Math.max(image.sectorCount, payload?.sectors ?? 0, leastSectors), image);
  const ownTable = findPartitionTable(firstSector(disk));
  const table = overlay.partitions ? replaceTable(disk, overlay.partitions, ownTable) : ownTable;
  if (!payload) return { disk, medium, programSectors: [0] };

  const slices = layout === 'slice' && !floppy && table ? slicesAmong<PartitionExtent>(table) : [];
  if (!table || slices.length === 0 || slices.some(({ start }) => start === 0)) {
    if (table) payload.checkRoomForTable();
    keepingTable(disk, table !== undefined, () => payload.placeOn(disk, 0));
    notes.push(`${payload.name} lies over sector 0${table ? ', whose partition table is kept' : ''}.`);
    return { disk, medium, programSectors: [0] };
  }

  const programSectors = placeInSlices(payload, disk, table);
  notes.push(
    `${payload.name} lies over the start of the slice at sector ${programSectors.join(' and at ')}.`,
  );
  const mbr = firstSector(disk);
  if (!hasSignature(mbr) || mbr[0] === 0 || !slices.some(({ active }) => active)) {
    keepingTable(disk, true, () => disk.place(bundled.mbr(), 0));
    notes.push("The disk's own MBR would not boot that slice, so the bundled one stands in.");
  }
  return { disk, medium, programSectors };
}

/** Says what the size has decided, wherever the image could be of either kind. */
function isFloppyBySize({ sectorCount }: OpenDisk, name: string, notes: string[]): boolean {
  const size = FLOPPY_SIZES.get(sectorCount);
  if (size) {
    notes.push(
      `${name} has the size of a ${size} floppy, so it is booted as one. For a hard disk, set "layout" to raw (--layout raw).`,
    );
  } else if (sectorCount < LARGEST_FLOPPY) {
    notes.push(
      `${name} does not have a floppy's size, so it is booted as a hard disk. For a floppy, set "layout" to floppy (--layout floppy).`,
    );
  }
  return size !== undefined;
}

const firstSector = (disk: OpenDisk): Uint8Array => disk.readSector(0) ?? new Uint8Array(SECTOR_SIZE);

/** Where an entry gives no start or size, the image's own stands. */
function replaceTable(
  disk: SparseDisk,
  wanted: PartitionAttribute[],
  own: PartitionEntry[] = [],
): PartitionExtent[] {
  const merged = wanted.map((entry, slot) =>
    own[slot]?.sectors ? { start: own[slot].start, sectors: own[slot].sectors, ...entry } : entry,
  );
  const partitions = planPartitions(merged);
  disk.write(PARTITION_TABLE_OFFSET, encodeTable(partitions, disk.sectorCount));
  return partitions;
}

function keepingTable(disk: SparseDisk, hasTable: boolean, replaceFirstSector: () => void): void {
  const before = firstSector(disk);
  replaceFirstSector();
  if (!hasTable) return;
  const usesIdBytes = firstSector(disk).subarray(DISK_ID_OFFSET, PARTITION_TABLE_OFFSET).some(Boolean);
  const from = usesIdBytes ? PARTITION_TABLE_OFFSET : DISK_ID_OFFSET;
  disk.write(from, before.subarray(from, PARTITION_TABLE_END));
}
