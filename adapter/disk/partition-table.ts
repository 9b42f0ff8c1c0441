import { capacityOf, hardDiskGeometry, type Geometry } from '../../emulator/disk/geometry';

export const PARTITION_TABLE_OFFSET = 0x1be;
export const PARTITION_ENTRY_SIZE = 16;
export const PARTITION_COUNT = 4;
export const PARTITION_TABLE_SIZE = PARTITION_COUNT * PARTITION_ENTRY_SIZE;
export const PARTITION_TABLE_END = PARTITION_TABLE_OFFSET + PARTITION_TABLE_SIZE;
export const FREEBSD_TYPE = 0xa5;
export const PROTECTIVE_GPT_TYPE = 0xee;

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

/** The 64 bytes in which a sector would have its table. */
export const tableOf = (sector: Uint8Array): Uint8Array =>
  sector.subarray(PARTITION_TABLE_OFFSET, PARTITION_TABLE_END);

/** The entries in a table's bytes, whatever they hold. Zeros stand in for bytes that are missing. */
export function decodePartitionTable(table: Uint8Array): PartitionEntry[] {
  const whole = new Uint8Array(PARTITION_TABLE_SIZE);
  whole.set(table);
  return Array.from({ length: PARTITION_COUNT }, (_, slot) =>
    decodePartitionEntry(whole.subarray(slot * PARTITION_ENTRY_SIZE)),
  );
}

export const isValidFlag = (status: number): boolean => status === 0 || status === ACTIVE;

/** The oldest tables give a partition's place by cylinder, head and sector only. */
const isInUse = ({ type, sectors, first }: PartitionEntry): boolean =>
  type !== 0 && (sectors > 0 || first.sector > 0);

/**
 * Tells a table, which may be empty, from code or text: those seldom have 0 or 0x80 where each entry starts.
 * One bad flag beside a sound partition is let through, since that is a damaged table.
 */
export function looksLikeTable(table: Uint8Array): boolean {
  const sound = decodePartitionTable(table).filter(({ status }) => isValidFlag(status));
  return sound.length === PARTITION_COUNT || (sound.length === PARTITION_COUNT - 1 && sound.some(isInUse));
}

/** The four entries, or undefined if the sector has something else there, or no partition. */
export function findPartitionTable(sector: Uint8Array): PartitionEntry[] | undefined {
  const entries = decodePartitionTable(tableOf(sector));
  return looksLikeTable(tableOf(sector)) && entries.some(isInUse) ? entries : undefined;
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
