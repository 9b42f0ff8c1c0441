import { SECTOR_SIZE } from '../../emulator';
import { errorMessage, plural } from '../common/format';
import { LaunchError } from '../common/launch-error';
import { baseName } from '../common/paths';
import { describeContainer, describeForeignFormat } from './file-formats';
import { findPartitionTable, PROTECTIVE_GPT_TYPE } from './partition-table';
import { readBytes } from './read-bytes';
import type { DiskFile, DiskFiles } from './types';

/** Opens the user's `disk`, and says what is wrong with it. */
export function openImage(path: string, files: DiskFiles, notes: string[]): DiskFile {
  const disk = openChecked(path, 'disk', files, describeForeignFormat);
  notes.push(...signsOfTruncation(disk, baseName(path)));
  return disk;
}

export const openDrive = (path: string, files: DiskFiles): DiskFile =>
  openChecked(path, 'drive', files, describeContainer);

export const openCd = (path: string, files: DiskFiles): DiskFile =>
  openChecked(path, 'CD', files, describeContainer);

function openChecked(
  path: string,
  noun: string,
  files: DiskFiles,
  describe: typeof describeContainer,
): DiskFile {
  let disk: DiskFile;
  try {
    disk = files.openDisk(path);
  } catch (error) {
    throw new LaunchError(`Cannot read the ${noun} ${path}: ${errorMessage(error)}.`);
  }
  const fault = findFault(disk, describe);
  if (!fault) return disk;
  disk.close();
  throw new LaunchError(`The ${noun} ${path} is ${fault}`);
}

function findFault(disk: DiskFile, describe: typeof describeContainer): string | undefined {
  if (disk.byteLength === 0) return 'empty.';
  if (!disk.readSector(0)) return 'unreadable.';
  const foreign = describe((offset, length) => readBytes(disk, offset, length), disk.byteLength);
  if (foreign || disk.byteLength >= SECTOR_SIZE) return foreign;
  return `truncated: it has ${plural(disk.byteLength, 'byte')}, less than one sector of ${SECTOR_SIZE}.`;
}

/** Only notes: a loader joined to its kernel with `cat` seldom ends on a sector, and still boots. */
function signsOfTruncation(disk: DiskFile, name: string): string[] {
  const notes: string[] = [];
  const partial = disk.byteLength % SECTOR_SIZE;
  if (partial !== 0) {
    notes.push(
      `${name} may be truncated: its last sector has ${plural(partial, 'byte')}. Zeros stand in for the rest. This is usual for an image joined with cat.`,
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
