import type { Drive } from '../disk/drives';
import { capacityOf, type Geometry } from '../disk/geometry';
import { SECTOR_SIZE } from '../disk/types';

export const MULTIPLE_LIMIT = 16;
const LBA28_LIMIT = 0x0fffffff;

function blankIdentity({ number }: Drive, model: string) {
  const sector = new Uint8Array(SECTOR_SIZE);
  const view = new DataView(sector.buffer);
  const words = (first: number, ...values: number[]) =>
    values.forEach((value, index) => view.setUint16((first + index) * 2, value, true));
  const text = (first: number, length: number, value: string) =>
    [...value.padEnd(length)].forEach((letter, index) => {
      sector[first * 2 + (index ^ 1)] = letter.charCodeAt(0);
    });
  text(10, 20, `BS${number}`);
  text(23, 8, '1.0');
  text(27, 40, model);
  return { sector, view, words };
}

/** The sector that IDENTIFY PACKET DEVICE returns. */
export function identifyCdDrive(drive: Drive): Uint8Array {
  const { sector, words } = blankIdentity(drive, 'BOOTSCOPE CD-ROM');
  words(0, 0x85c0); // a CD drive with removable media, for packets of 12 bytes
  words(48, 1, 0x0200); // 32-bit transfers, LBA
  words(80, 0x001e); // up to ATA/ATAPI-4
  return sector;
}

/** The sector that IDENTIFY DEVICE returns, as ATA-6 lays it out. */
export function identifyDisk(drive: Drive, current: Geometry, multiple: number): Uint8Array {
  const { disk, physical } = drive;
  const { sector, view, words } = blankIdentity(drive, 'BOOTSCOPE HARD DISK');
  words(0, 0x0040, physical.cylinders, 0, physical.heads, 0, 0, physical.sectorsPerTrack);
  words(47, 0x8000 | MULTIPLE_LIMIT, 1, 0x0200); // multiple sectors, 32-bit transfers, LBA
  words(53, 1, current.cylinders, current.heads, current.sectorsPerTrack);
  view.setUint32(57 * 2, capacityOf(current), true);
  words(59, multiple ? 0x100 | multiple : 0);
  view.setUint32(60 * 2, Math.min(disk.sectorCount, LBA28_LIMIT), true);
  words(80, 0x007e, 0, 0, 0x7400, 0x4000, 0, 0x3400, 0x4000); // up to ATA-6; 48-bit addresses, flush
  view.setBigUint64(100 * 2, BigInt(disk.sectorCount), true);
  return sector;
}
