import { SECTOR_SIZE } from '../../emulator';

export const SIGNATURE_OFFSET = 510;
export const signatureBytes = (): Uint8Array => Uint8Array.of(0x55, 0xaa);

export function hasSignature(bytes: Uint8Array, offset = SIGNATURE_OFFSET): boolean {
  return bytes[offset] === 0x55 && bytes[offset + 1] === 0xaa;
}

export const sectorsFor = (byteLength: number): number => Math.ceil(byteLength / SECTOR_SIZE);
