import { SECTOR_SIZE } from '../../emulator';
import { errorMessage, plural } from '../common/format';
import { LaunchError } from '../common/launch-error';
import { baseName } from '../common/paths';
import { describeForeignFormat } from './file-formats';
import { findPartitionTable, PROTECTIVE_GPT_TYPE } from './partition-table';
import type { DiskFile, DiskFiles } from './types';

/** Opens the user's `disk`, and says what is wrong with it. */
export function openImage(path: string, files: DiskFiles, notes: string[]): DiskFile {
  let disk: DiskFile;
  try {
    disk = files.openDisk(path);
  } catch (error) {
    throw new LaunchError(`Cannot read the disk ${path}: ${errorMessage(error)}.`);
  }
  const fault = findFault(disk);
  if (fault) {
    disk.close();
    throw new LaunchError(`The disk ${path} is ${fault}`);
  }
  notes.push(...signsOfTruncation(disk, baseName(path)));
  return disk;
}

function findFault(disk: DiskFile): string | undefined {
  if (disk.byteLength === 0) return 'empty.';
  if (!disk.readSector(0)) return 'unreadable.';
  const read = (offset: number, length: number) => {
    const within = offset % SECTOR_SIZE;
    const sector = disk.readSector(Math.floor(offset / SECTOR_SIZE)) ?? new Uint8Array();
    return sector.subarray(within, within + Math.max(0, Math.min(length, disk.byteLength - offset)));
  };
  const foreign = describeForeignFormat(read, disk.byteLength);
  if (foreign || disk.byteLength >= SECTOR_SIZE) return foreign;
  return `truncated: it has ${plural(disk.byteLength, 'byte')}, less than one sector of ${SECTOR_SIZE}.`;
}

/** Only notes: a loader joined to its kernel with `cat` seldom ends on a sector, and still boots. */
function signsOfTruncation(disk: DiskFile, name: string): string[] {
  const notes: string[] = [];
  const partial = disk.byteLength % SECTOR_SIZE;
  if (partial !== 0) {
    notes.push(
      `${name} may be truncated: its last sector has ${plural(partial, 'byte')}. Zeros stand in for the rest.`,
    );
  }
  const table = findPartitionTable(disk.readSector(0) ?? new Uint8Array(SECTOR_SIZE)) ?? [];
  // An entry that starts at 0, like a protective one, spans the disk and claims no real size.
  const cut = table.findIndex(
    ({ type, start, sectors }) =>
      type !== 0 && type !== PROTECTIVE_GPT_TYPE && start > 0 && start + sectors > disk.sectorCount,
  );
  if (cut >= 0) {
    notes.push(
      `${name} may be truncated: it has ${plural(disk.sectorCount, 'sector')}, and partition ${cut + 1} ends past them.`,
    );
  }
  return notes;
}
