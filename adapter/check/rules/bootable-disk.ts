import { type BiosProfile, SECTOR_SIZE } from '../../../emulator';
import { hexBytes } from '../../common/format';
import { SIGNATURE_OFFSET } from '../../disk/boot-sector';
import { findPartitionTable, PARTITION_TABLE_OFFSET } from '../../disk/partition-table';
import type { Launch } from '../../launch/types';
import { placeInImage } from '../observe/sites';
import type { Sighting } from './rule';

const ENTRY = 0x7c00;

/** What makes a BIOS refuse the disk before any code runs. */
export function judgeDisk(launch: Launch, profile: BiosProfile): Sighting[] {
  if (launch.medium === 'cdrom') return [];
  const signature = profile.needsSignature ? missingSignature(launch) : undefined;
  const partition = profile.needsActivePartition && !signature ? missingActivePartition(launch) : undefined;
  return [signature, partition].filter((each) => each !== undefined);
}

function atByte({ images }: Launch, offset: number): Sighting['at'] {
  const image = images.find(({ role }) => role === 'program');
  const last = Math.min(offset, (image?.bytes.length ?? Infinity) - 1);
  const site = image ? placeInImage(image, last, ENTRY + last) : { address: ENTRY + last, isUnderTest: true };
  return { site, steps: 0 };
}

function missingSignature(launch: Launch): Sighting | undefined {
  const sighting = { code: 'no-signature', at: atByte(launch, SIGNATURE_OFFSET), derails: false } as const;
  for (const lba of new Set([0, ...launch.programSectors])) {
    const ending = hexBytes(launch.disk.readSector(lba)?.subarray(SIGNATURE_OFFSET) ?? []);
    if (ending === '55 aa') continue;
    return {
      ...sighting,
      severity: 'error',
      message: `The boot sector ends in ${ending}, not in 55 aa, so it is not booted.`,
    };
  }
  // The launch signs a short program. An MBR's code, or code laid over a disk, is meant to be short.
  const length = launch.images.find(({ role }) => role === 'program')?.bytes.length ?? SECTOR_SIZE;
  if (length > SIGNATURE_OFFSET || launch.layout === 'mbr' || launch.attributes.disk !== undefined)
    return undefined;
  const message = `The program ends after ${length} bytes, without 55 aa at byte 510. Bootscope adds them; written to a disk as it is, it does not boot.`;
  return { ...sighting, severity: 'warning', message };
}

function missingActivePartition(launch: Launch): Sighting | undefined {
  const sector = launch.disk.readSector(0);
  const table = sector && findPartitionTable(sector);
  if (table?.some(({ active }) => active)) return undefined;
  return {
    code: 'no-active-partition',
    severity: 'note',
    at: atByte(launch, table ? PARTITION_TABLE_OFFSET : SIGNATURE_OFFSET),
    message: `${table ? 'No entry in the partition table is active' : 'The disk has no partition table'}, so some BIOSes do not boot it.`,
    derails: false,
  };
}
