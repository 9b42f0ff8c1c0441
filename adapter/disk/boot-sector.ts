import { SECTOR_SIZE } from '../../emulator';

export const SIGNATURE_OFFSET = 510;
/** Operating systems know a disk by the six bytes before its table. */
export const DISK_ID_OFFSET = 0x1b8;
export const signatureBytes = (): Uint8Array => Uint8Array.of(0x55, 0xaa);

export function hasSignature(bytes: Uint8Array, offset = SIGNATURE_OFFSET): boolean {
  return bytes[offset] === 0x55 && bytes[offset + 1] === 0xaa;
}

/** Some ISO images have a signature and a partition table for UEFI, but nothing for a BIOS to run. */
export const hasBootCode = (sector: Uint8Array): boolean =>
  hasSignature(sector) && sector.subarray(0, DISK_ID_OFFSET).some(Boolean);

export const sectorsFor = (byteLength: number): number => Math.ceil(byteLength / SECTOR_SIZE);
