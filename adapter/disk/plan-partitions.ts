import { LaunchError } from '../common/launch-error';
import {
  encodePartitionEntry,
  FREEBSD_TYPE,
  PARTITION_ENTRY_SIZE,
  PARTITION_TABLE_SIZE,
  type PartitionExtent,
  sectorsPerCylinder,
} from './partition-table';
import type { PartitionAttribute } from './types';

const DEFAULT_TABLE: readonly PartitionAttribute[] = [
  { type: 0x07 },
  { type: FREEBSD_TYPE },
  { type: FREEBSD_TYPE, active: true },
  { type: 0x83 },
];

const FIRST_START = 2048;
const USUAL_SECTORS = 3072;
const MIN_DISK_SECTORS = 16384;
const MAX_DISK_SECTORS = 2 ** 32;

/** Fills in starts and sizes. An empty entry keeps its room, so that changing a type moves nothing. */
export function planPartitions(wanted = DEFAULT_TABLE, sectorsNeeded = 1): PartitionExtent[] {
  const cylinder = sectorsPerCylinder(MIN_DISK_SECTORS);
  const usual = Math.max(USUAL_SECTORS, sectorsNeeded + cylinder);
  const toCylinderEnd = (start: number) => usual - ((start + usual) % cylinder);
  const fixed = wanted
    .flatMap(({ start, sectors = usual }) => (start === undefined ? [] : [{ start, end: start + sectors }]))
    .sort((a, b) => a.start - b.start);
  let free = FIRST_START;
  return wanted.map(({ type, active = false, start, sectors }, slot) => {
    if (start !== undefined) {
      const next = fixed.find((other) => other.start > start)?.start ?? MAX_DISK_SECTORS;
      return { type, active, start, sectors: sectors ?? Math.min(toCylinderEnd(start), next - start) };
    }
    const size = sectors ?? usual;
    for (const taken of fixed) if (taken.start < free + size && free < taken.end) free = taken.end;
    if (free >= MAX_DISK_SECTORS) throw new LaunchError(`There is no room left for partition ${slot + 1}.`);
    const first = free;
    free += size;
    return { type, active, start: first, sectors: sectors ?? toCylinderEnd(first) };
  });
}

/** At least 8 MiB. CHS reaches whole cylinders only, and a BIOS hides the last one, so two are added. */
export function hardDiskSectorsFor(sectorsUsed: number): number {
  const wanted = sectorsUsed + 2 * sectorsPerCylinder(sectorsUsed);
  return Math.min(MAX_DISK_SECTORS, Math.max(MIN_DISK_SECTORS, wanted));
}

export function encodeTable(partitions: PartitionExtent[], diskSectors: number): Uint8Array {
  const table = new Uint8Array(PARTITION_TABLE_SIZE);
  partitions.forEach((partition, slot) => {
    table.set(encodePartitionEntry(partition, diskSectors), slot * PARTITION_ENTRY_SIZE);
  });
  return table;
}

/** The partitions that get the program: every FreeBSD slice, or else the first in use. */
export function slicesAmong<T extends PartitionExtent>(partitions: T[]): T[] {
  const slices = partitions.filter(({ type }) => type === FREEBSD_TYPE);
  return slices.length > 0 ? slices : partitions.filter(({ type }) => type !== 0).slice(0, 1);
}
