import { SECTOR_SIZE } from '../../emulator';
import { hasSignature } from './boot-sector';
import { type BundledSectors, type Payload, placeInSlices } from './layouts';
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

/** 360 KB, 720 KB, 1.2 MB, 1.44 MB and 2.88 MB. */
const FLOPPY_SIZES = [720, 1440, 2400, 2880, 5760];

/** Operating systems know a disk by the six bytes before its table. */
const DISK_ID_OFFSET = 0x1b8;

export interface Overlay {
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
  const floppy = namedLayout ? namedLayout === 'floppy' : FLOPPY_SIZES.includes(image.sectorCount);
  const medium = floppy ? 'floppy' : 'hard-disk';
  const disk = new SparseDisk(Math.max(image.sectorCount, payload?.sectors ?? 0), image);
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
