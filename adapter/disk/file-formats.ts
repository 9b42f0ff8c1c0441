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
  { magic: '\x1f\x8b\x08', offset: 0, name: 'a gzip archive', advice: UNPACK },
  { magic: '\xfd7zXZ\0', offset: 0, name: 'an xz archive', advice: UNPACK },
  { magic: '\x28\xb5\x2f\xfd', offset: 0, name: 'a zstd archive', advice: UNPACK },
  { magic: 'PK\x03\x04', offset: 0, name: 'a zip archive', advice: UNPACK },
];

/** A disk of data may start with one, for its loader to read. */
const ELF: Format = {
  magic: '\x7fELF',
  offset: 0,
  name: 'an ELF file',
  advice: 'Flatten it: objcopy -O binary IN OUT. Or, if it is a kernel, give it a Multiboot header.',
};
const ISO: Format = {
  magic: 'CD001',
  offset: 0x8001,
  name: 'an ISO 9660 CD image',
  advice: 'Give it as "cdrom" (--cdrom).',
};

/** A file can be one of these and a raw disk too, so they count only without a boot signature. */
const HYBRID_FORMATS: readonly Format[] = [
  ISO,
  { magic: 'MZ', offset: 0, name: 'a DOS, Windows or UEFI executable', advice: 'A BIOS cannot boot it.' },
];

const isOfFormat = (read: ReadAt, { magic, offset }: Format): boolean =>
  String.fromCharCode(...read(offset, magic.length)) === magic;

export const isIsoImage = (start: Uint8Array): boolean =>
  isOfFormat((at, length) => start.subarray(at, at + length), ISO);

/** For a disk that is not booted, which may start with anything but the header of an archive or a container. */
export function describeContainer(read: ReadAt, byteLength: number): string | undefined {
  return describeAmong(FORMATS, read, byteLength);
}

function describeAmong(formats: readonly Format[], read: ReadAt, byteLength: number): string | undefined {
  // A VHD of fixed size has only a footer.
  const footers = byteLength > SECTOR_SIZE ? [{ ...VHD, offset: byteLength - SECTOR_SIZE }] : [];
  const format = [...formats, ...footers].find((each) => isOfFormat(read, each));
  return format && `${format.name}, not a raw image. ${format.advice}`;
}

/** What a file is and what to do about it, if it is not the raw bytes of a disk or a boot program. */
export function describeForeignFormat(read: ReadAt, byteLength: number): string | undefined {
  const first = read(0, SECTOR_SIZE);
  const foreign = describeAmong(
    [ELF, ...FORMATS, ...(hasSignature(first) ? [] : HYBRID_FORMATS)],
    read,
    byteLength,
  );
  if (foreign) return foreign;
  return isText(first)
    ? 'text, not a raw image. If it is a source, name it .S, .s or .asm, and give it as the program.'
    : undefined;
}
