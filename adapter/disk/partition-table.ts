import { capacityOf, hardDiskGeometry, type Geometry } from '../../emulator/disk/geometry';

export const PARTITION_TABLE_OFFSET = 0x1be;
export const PARTITION_ENTRY_SIZE = 16;
export const PARTITION_COUNT = 4;
export const PARTITION_TABLE_END = PARTITION_TABLE_OFFSET + PARTITION_COUNT * PARTITION_ENTRY_SIZE;
export const FREEBSD_TYPE = 0xa5;

const ACTIVE = 0x80;
const MAX_CYLINDERS = 1024;

export interface Chs {
  cylinder: number;
  head: number;
  sector: number;
}

export interface PartitionExtent {
  type: number;
  active: boolean;
  start: number;
  sectors: number;
}

export interface PartitionEntry extends PartitionExtent {
  /** The first byte, of which `active` is the top bit. */
  status: number;
  first: Chs;
  last: Chs;
}

export function decodePartitionEntry(bytes: Uint8Array): PartitionEntry {
  const view = new DataView(bytes.buffer, bytes.byteOffset, PARTITION_ENTRY_SIZE);
  const chsAt = (at: number): Chs => ({
    cylinder: ((bytes[at + 1] & 0xc0) << 2) | bytes[at + 2],
    head: bytes[at],
    sector: bytes[at + 1] & 0x3f,
  });
  return {
    status: bytes[0],
    active: (bytes[0] & ACTIVE) !== 0,
    first: chsAt(1),
    type: bytes[4],
    last: chsAt(5),
    start: view.getUint32(8, true),
    sectors: view.getUint32(12, true),
  };
}

/** The CHS fields follow the geometry that a BIOS gives a disk of `diskSectors`. */
export function encodePartitionEntry(partition: PartitionExtent, diskSectors: number): Uint8Array {
  const bytes = new Uint8Array(PARTITION_ENTRY_SIZE);
  bytes[0] = partition.active ? ACTIVE : 0;
  if (partition.type === 0) return bytes;
  const geometry = geometryOf(diskSectors);
  bytes.set(encodeChs(partition.start, geometry), 1);
  bytes[4] = partition.type;
  // QEMU and many a BIOS take the disk's geometry from where a partition ends, so that is a cylinder's end.
  const cylinder = sectorsPerCylinder(diskSectors);
  bytes.set(
    encodeChs(Math.ceil((partition.start + partition.sectors) / cylinder) * cylinder - 1, geometry),
    5,
  );
  const view = new DataView(bytes.buffer);
  view.setUint32(8, partition.start, true);
  view.setUint32(12, partition.sectors, true);
  return bytes;
}

/** The four entries, or undefined if the sector has something else there, or nothing. */
export function findPartitionTable(sector: Uint8Array): PartitionEntry[] | undefined {
  const entries = Array.from({ length: PARTITION_COUNT }, (_, slot) =>
    decodePartitionEntry(sector.subarray(PARTITION_TABLE_OFFSET + slot * PARTITION_ENTRY_SIZE)),
  );
  const isTable = looksLikeTable(sector.subarray(PARTITION_TABLE_OFFSET, PARTITION_TABLE_END));
  return isTable && entries.some(({ type }) => type !== 0) ? entries : undefined;
}

/** Code or text seldom has 0 or 0x80 where each entry starts. */
export function looksLikeTable(area: Uint8Array): boolean {
  return area.every((byte, at) => at % PARTITION_ENTRY_SIZE !== 0 || byte === 0 || byte === ACTIVE);
}

export function sectorsPerCylinder(diskSectors: number): number {
  return capacityOf({ ...geometryOf(diskSectors), cylinders: 1 });
}

function geometryOf(sectorCount: number): Geometry {
  return hardDiskGeometry({ sectorCount, readSector: () => undefined }).logical;
}

function encodeChs(lba: number, { heads, sectorsPerTrack }: Geometry): number[] {
  const reachable = Math.min(lba, MAX_CYLINDERS * heads * sectorsPerTrack - 1);
  const track = Math.floor(reachable / sectorsPerTrack);
  const cylinder = Math.floor(track / heads);
  return [track % heads, ((cylinder >> 2) & 0xc0) | ((reachable % sectorsPerTrack) + 1), cylinder & 0xff];
}
