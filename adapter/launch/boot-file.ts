import { SECTOR_SIZE } from '../../emulator';
import { baseName } from '../common/paths';
import { hasBootCode, hasSignature } from '../disk/boot-sector';
import { isIsoImage } from '../disk/file-formats';
import { isFloppySize } from '../disk/overlay';
import { readBytes } from '../disk/read-bytes';
import { isElf } from '../program/elf';
import { isSourcePath } from './build-source';
import { hasMultibootHeader, HEADER_REACH, isLinuxImage, isMeantAsMultiboot } from './kernel';
import type { Host, LaunchAttributes } from './types';

type BootFile = 'kernel' | 'cdrom' | 'data' | 'other';

/** A file that cannot be read is `other`: whoever loads it says why. */
function kindOf(path: string, { layout }: LaunchAttributes, host: Host): BootFile {
  let disk;
  try {
    disk = host.openDisk(path);
    const start = readBytes(disk, 0, HEADER_REACH + SECTOR_SIZE);
    if (isElf(start))
      return hasMultibootHeader(start) || isMeantAsMultiboot(host.readFile(path) ?? start)
        ? 'kernel'
        : 'other';
    if (isIsoImage(start) && !hasBootCode(start)) return 'cdrom';
    // A layout says that the file is to be a disk, and the image of an old Linux boots as one.
    if (layout !== undefined) return hasSignature(start) ? 'other' : 'data';
    if (isLinuxImage(start) && !isFloppySize(disk.sectorCount)) return 'kernel';
    if (hasSignature(start)) return 'other';
    return hasMultibootHeader(start) && start.length > SECTOR_SIZE ? 'kernel' : 'data';
  } catch {
    return 'other';
  } finally {
    disk?.close();
  }
}

/** A kernel or an ISO image that was given as the `program` or the `disk` goes where it belongs. */
export function sortBootFile(given: LaunchAttributes, host: Host, notes: string[]): LaunchAttributes {
  const key = given.program === undefined ? 'disk' : 'program';
  const { [key]: path, ...others } = given;
  if (path === undefined || isSourcePath(path) || given.kernel !== undefined) return given;
  const kind = kindOf(path, given, host);
  if (kind === 'kernel') {
    notes.push(`${baseName(path)} is a kernel, so it is started without a boot loader.`);
    return { ...others, kernel: path };
  }
  if (kind === 'cdrom' && given.cdrom === undefined) {
    notes.push(`${baseName(path)} is an ISO image with no MBR code, so it is put in the CD drive.`);
    return { ...others, cdrom: path };
  }
  if (kind === 'data' && key === 'disk' && given.cdrom !== undefined) {
    notes.push(`${baseName(path)} has no boot signature, so the CD is booted.`);
    return { ...others, drives: [path, ...(given.drives ?? [])] };
  }
  return given;
}
