import { Emulation, SECTORS_PER_CD_SECTOR, findBootImage, type BootImage } from './el-torito';
import {
  capacityOf,
  fitGeometry,
  floppyFormat,
  hardDiskGeometry,
  partitionEntries,
  type Geometry,
} from './geometry';
import { SECTOR_SIZE, type DiskImage, type Medium, type Volume } from './types';
import { WritableDisk } from './writable-disk';

const FIRST_HARD_DISK = 0x80;
/** As SeaBIOS numbers it. */
const CD_DRIVE = 0xe0;
/** The second channel's first device, where QEMU puts the CD drive. */
const CD_POSITION = 2;
/** The sectors of the floppies that a CD can stand in for, by their type in its catalog. */
const EMULATED_FLOPPIES = [0, 2400, 2880, 5760];

export interface Drive {
  /** The BIOS's number for it. */
  number: number;
  kind: Medium;
  /** In sectors of 512 bytes, whatever its kind. */
  disk: DiskImage;
  writable?: WritableDisk;
  /** What it holds. A blank disk has none. */
  volume?: Volume;
  /** Set for an image on a CD that the BIOS passes off as a drive: its first sector on the volume. */
  emulatedAt?: number;
  physical: Geometry;
  logical: Geometry;
  /** The PC/AT keeps a hard disk's last cylinder for diagnostics, and leaves it out of what it reports. */
  reservedCylinders: number;
  /** Set for a floppy drive. */
  floppyType?: number;
}

export interface Drives {
  /** In the BIOS's order. */
  real: readonly Drive[];
  /** The drives as the BIOS numbers them while a CD stands in for one. */
  whileEmulating?: readonly Drive[];
  boot?: Drive;
  /** What a CD that is booted says to load, or why it cannot be booted. */
  bootImage?: BootImage | string;
}

interface DriveQuirks {
  hardDiskNumber: number;
  floppyAsHardDisk: boolean;
  geometry?: { heads: number; sectorsPerTrack: number };
}

export const isHardDisk = (drive: Drive): boolean => drive.kind === 'hard-disk';

const withGeometry = (geometry: Geometry) => ({
  physical: geometry,
  logical: geometry,
  reservedCylinders: 0,
});

function contentsOf(volume: Volume): Pick<Drive, 'volume' | 'disk' | 'writable'> {
  const { disk } = volume;
  return { volume, disk, writable: disk instanceof WritableDisk ? disk : undefined };
}

function hardDisk(number: number, contents: Pick<Drive, 'disk'>): Drive {
  return { number, kind: 'hard-disk', ...contents, reservedCylinders: 1, ...hardDiskGeometry(contents.disk) };
}

function blankDrive(number: number): Drive {
  const blank = new Uint8Array(SECTOR_SIZE);
  return hardDisk(number, { disk: { sectorCount: (256 << 20) / SECTOR_SIZE, readSector: () => blank } });
}

function floppy(contents: Pick<Drive, 'disk'>): Drive {
  const format = floppyFormat(contents.disk.sectorCount);
  return { number: 0, kind: 'floppy', floppyType: format.type, ...contents, ...withGeometry(format) };
}

function cdDrive(volume: Volume): Drive {
  const none = { cylinders: 0, heads: 0, sectorsPerTrack: 0 };
  return { number: CD_DRIVE, kind: 'cdrom', ...contentsOf(volume), ...withGeometry(none) };
}

/** The boot drive, after any blank hard disks. */
function firstDrives(volume: Volume, quirks: DriveQuirks): Drive[] {
  const { hardDiskNumber, floppyAsHardDisk, geometry } = quirks;
  if (volume.disk.sectorCount === 0 || volume.kind === 'cdrom') return [];
  if (volume.kind === 'floppy') {
    const drive = floppy(contentsOf(volume));
    const asHardDisk = { number: FIRST_HARD_DISK, kind: 'hard-disk', floppyType: undefined } as const;
    return [floppyAsHardDisk ? { ...drive, ...asHardDisk } : drive];
  }
  const boot = hardDisk(hardDiskNumber, contentsOf(volume));
  if (geometry) boot.logical = fitGeometry(boot.disk.sectorCount, geometry.heads, geometry.sectorsPerTrack);
  const blanks = Array.from({ length: hardDiskNumber - FIRST_HARD_DISK }, (_, index) =>
    blankDrive(FIRST_HARD_DISK + index),
  );
  return [...blanks, boot];
}

function emulatedDrive(volume: Volume, { emulation, lba }: BootImage): Drive {
  const emulatedAt = lba * SECTORS_PER_CD_SECTOR;
  const contents = (sectorCount: number) => ({
    volume,
    emulatedAt,
    disk: { sectorCount, readSector: (sector: number) => volume.disk.readSector(emulatedAt + sector) },
  });
  if (emulation !== Emulation.hardDisk) return floppy(contents(EMULATED_FLOPPIES[emulation]));
  // The image has one partition, and ends where that does.
  const [entry] = partitionEntries(volume.disk.readSector(emulatedAt) ?? new Uint8Array(SECTOR_SIZE));
  const [head, sector, cylinder] = entry.subarray(5);
  const geometry = {
    cylinders: (cylinder | ((sector & 0xc0) << 2)) + 1,
    heads: head + 1,
    sectorsPerTrack: sector & 0x3f,
  };
  const drive = { number: FIRST_HARD_DISK, kind: 'hard-disk', ...contents(capacityOf(geometry)) } as const;
  return { ...drive, ...withGeometry(geometry), reservedCylinders: 1 };
}

export function attachDrives(volumes: readonly Volume[], quirks: DriveQuirks): Drives {
  const [bootVolume, ...others] = volumes;
  const real = firstDrives(bootVolume, quirks);
  const boot = real.at(-1);
  for (const volume of others.filter(({ kind }) => kind === 'hard-disk')) {
    real.push(hardDisk(FIRST_HARD_DISK + real.filter(isHardDisk).length, contentsOf(volume)));
  }
  real.push(...volumes.filter(({ kind }) => kind === 'cdrom').map(cdDrive));
  if (bootVolume.kind !== 'cdrom') return { real, boot };

  const bootImage = findBootImage(bootVolume.disk);
  if (typeof bootImage === 'string' || bootImage.emulation === Emulation.none)
    return { real, boot: real.at(-1), bootImage };
  const emulated = emulatedDrive(bootVolume, bootImage);
  const moved = real.map((drive) =>
    drive.kind === emulated.kind ? { ...drive, number: drive.number + 1 } : drive,
  );
  return { real, whileEmulating: [emulated, ...moved], boot: emulated, bootImage };
}

/** The drives on the two ATA channels, each channel's first device before its second. */
export function ataPositions(drives: readonly Drive[]): (Drive | undefined)[] {
  const hardDisks = drives.filter(isHardDisk);
  const cd = drives.find(({ kind }) => kind === 'cdrom');
  return [0, 1, 2, 3].map((position) => (cd && position === CD_POSITION ? cd : hardDisks.shift()));
}
