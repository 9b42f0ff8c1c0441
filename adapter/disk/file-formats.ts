import { SECTOR_SIZE } from '../../emulator';
import { hasSignature } from './boot-sector';
import { isText } from './text-files';

/** Reads from the start of a file; past its end, gives fewer bytes or none. */
type ReadAt = (offset: number, length: number) => Uint8Array;

interface Format {
  magic: string;
  offset: number;
  name: string;
  advice: string;
}

const convertFrom = (format: string) => `Convert it: qemu-img convert -f ${format} -O raw IN OUT`;
const UNPACK = 'Unpack it first.';
const VHD: Format = { magic: 'conectix', offset: 0, name: 'a VHD image', advice: convertFrom('vpc') };

const FORMATS: readonly Format[] = [
  VHD,
  { magic: 'QFI\xfb', offset: 0, name: 'a qcow2 image', advice: convertFrom('qcow2') },
  { magic: 'vhdxfile', offset: 0, name: 'a VHDX image', advice: convertFrom('vhdx') },
  { magic: 'KDMV', offset: 0, name: 'a VMDK image', advice: convertFrom('vmdk') },
  { magic: '# Disk DescriptorFile', offset: 0, name: 'a VMDK descriptor', advice: convertFrom('vmdk') },
  { magic: '\x7f\x10\xda\xbe', offset: 0x40, name: 'a VDI image', advice: convertFrom('vdi') },
  { magic: '\x7fELF', offset: 0, name: 'an ELF file', advice: 'Flatten it: objcopy -O binary IN OUT' },
  { magic: '\x1f\x8b\x08', offset: 0, name: 'a gzip archive', advice: UNPACK },
  { magic: '\xfd7zXZ\0', offset: 0, name: 'an xz archive', advice: UNPACK },
  { magic: '\x28\xb5\x2f\xfd', offset: 0, name: 'a zstd archive', advice: UNPACK },
  { magic: 'PK\x03\x04', offset: 0, name: 'a zip archive', advice: UNPACK },
];

/** A file can be one of these and a raw disk too, so they count only without a boot signature. */
const HYBRID_FORMATS: readonly Format[] = [
  {
    magic: 'CD001',
    offset: 0x8001,
    name: 'an ISO 9660 CD image',
    advice: 'There is no CD drive here: use a disk or USB stick image.',
  },
  { magic: 'MZ', offset: 0, name: 'a DOS, Windows or UEFI executable', advice: 'A BIOS cannot boot it.' },
];

/** What a file is and what to do about it, if it is not the raw bytes of a disk or a boot program. */
export function describeForeignFormat(read: ReadAt, byteLength: number): string | undefined {
  const matches = ({ magic, offset }: Format) => String.fromCharCode(...read(offset, magic.length)) === magic;
  const first = read(0, SECTOR_SIZE);
  const candidates = [...FORMATS, ...(hasSignature(first) ? [] : HYBRID_FORMATS)];
  // A VHD of fixed size has only a footer.
  if (byteLength > SECTOR_SIZE) candidates.push({ ...VHD, offset: byteLength - SECTOR_SIZE });
  const format = candidates.find(matches);
  if (format) return `${format.name}, not a raw image. ${format.advice}`;
  return isText(first)
    ? 'text, not a raw image. If it is a source, name it .S, .s or .asm, and give it as the program.'
    : undefined;
}
