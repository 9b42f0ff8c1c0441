// How a CD says what to boot: the El Torito specification, 1.0.
import { hex } from '../wording';
import { CD_SECTOR_SIZE, SECTOR_SIZE, type DiskImage } from './types';

export const SECTORS_PER_CD_SECTOR = CD_SECTOR_SIZE / SECTOR_SIZE;

const BOOT_RECORD_SECTOR = 17;
const BOOT_RECORD = '\0CD001\x01EL TORITO SPECIFICATION\0';
const CATALOG_POINTER = 0x47;
const DEFAULT_ENTRY = 0x20;
const [PLATFORM_PC, PLATFORM_UEFI] = [0, 0xef];
const BOOTABLE = 0x88;
const USUAL_SEGMENT = 0x7c0;

/** The kinds of boot image. Those from 1 to 3 are floppies. */
export const Emulation = { none: 0, hardDisk: 4 } as const;

/** The default entry of the boot catalog. */
export interface BootImage {
  emulation: number;
  segment: number;
  /** How much the BIOS loads, in sectors of 512 bytes. */
  sectors: number;
  /** In the CD's own sectors. */
  lba: number;
}

/** The image, or why there is none. */
export function findBootImage(cd: DiskImage): BootImage | string {
  const start = (lba: number) => cd.readSector(lba * SECTORS_PER_CD_SECTOR);
  const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset);
  const record = start(BOOT_RECORD_SECTOR);
  if (!record || String.fromCharCode(...record.subarray(0, BOOT_RECORD.length)) !== BOOT_RECORD)
    return 'it has no El Torito boot record, so it was made as a CD of data';
  const catalogAt = viewOf(record).getUint32(CATALOG_POINTER, true);
  const catalog = start(catalogAt);
  if (!catalog) return `its boot catalog, at sector ${catalogAt}, is past its end`;
  if (catalog[0] !== 1 || catalog[0x1e] !== 0x55 || catalog[0x1f] !== 0xaa)
    return `its boot catalog, at sector ${catalogAt}, does not start with a validation entry`;
  if (catalog[1] === PLATFORM_UEFI)
    return 'its boot image is for UEFI. To make one for a BIOS, grub-mkrescue needs the package grub-pc-bin';
  if (catalog[1] !== PLATFORM_PC) return `its boot image is for platform ${hex(catalog[1], 2)}, not for a PC`;
  const entry = viewOf(catalog.subarray(DEFAULT_ENTRY));
  if (entry.getUint8(0) !== BOOTABLE)
    return 'the default entry of its boot catalog is marked as not bootable';
  const image = {
    emulation: entry.getUint8(1) & 0x0f,
    segment: entry.getUint16(2, true) || USUAL_SEGMENT,
    sectors: entry.getUint16(6, true),
    lba: entry.getUint32(8, true),
  };
  if (image.emulation > Emulation.hardDisk) return `its boot image has the unknown type ${image.emulation}`;
  if (image.sectors === 0) return 'its boot catalog asks for no sector to be loaded';
  if (image.lba * SECTORS_PER_CD_SECTOR + image.sectors > cd.sectorCount)
    return `its boot image, at sector ${image.lba}, ends past the end of the CD`;
  return image;
}
