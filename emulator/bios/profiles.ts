import type { RegisterName } from '../cpu/types';
import type { Medium } from '../disk/types';

/** A BIOS and its machine. Each profile is `standard` with one kind of quirk. */
export interface BiosProfile {
  name: string;
  description: string;
  /** The kind of machine that behaves so, to follow "on". */
  foundOn: string;
  /** The media for which it differs from `standard`. */
  media: Medium[];
  /** Whether A20 is on at boot. */
  a20: boolean;
  /** CS when the program gets control at linear 0x7c00. */
  entrySegment: 0 | 0x7c0;
  /** Set when the program gets control. The boot drive then goes into DL. */
  dirtyRegisters?: Partial<Record<RegisterName, number>>;
  /** The number of a hard disk that is booted. Blank disks take the numbers before it. */
  hardDiskNumber: number;
  /** A floppy is booted as a hard disk with the floppy's geometry, and there is no drive 0. */
  floppyAsHardDisk: boolean;
  /** Whether int 13h has functions 41h to 48h. */
  edd: boolean;
  maxSectorsPerPacket: number;
  /** A hard disk's CHS transfer fails with 09h across a 64 KiB line, as a floppy's always does. */
  dmaBoundary: boolean;
  /** How many of the program's first floppy transfers time out. */
  floppyFailures: number;
  /** The CHS translation of a hard disk, whatever its size and partition table. */
  geometry?: { heads: number; sectorsPerTrack: number };
  /** Writes `PATCHED_PARAMETER_BYTES` into a floppy's or a partition's boot sector before entering it. */
  patchesParameterBlock: boolean;
  /** Without one, ports 0x60 and 0x64 read as 0xff. The BIOS still gets keys. */
  keyboardController: boolean;
  /** Boots only a sector that ends in 0x55 0xaa. */
  needsSignature: boolean;
  /** Boots a hard disk only if its table has an active entry. */
  needsActivePartition: boolean;
}

/** The media descriptor, the four bytes of hidden sectors, and the drive number. */
export const PATCHED_PARAMETER_BYTES: readonly number[] = [0x15, 0x1c, 0x1d, 0x1e, 0x1f, 0x24];

const STANDARD: BiosProfile = {
  name: 'standard',
  description: 'A friendly BIOS that starts the program as SeaBIOS does, but with A20 off.',
  foundOn: 'most PCs',
  media: ['hard-disk', 'floppy', 'cdrom'],
  a20: false,
  entrySegment: 0,
  hardDiskNumber: 0x80,
  floppyAsHardDisk: false,
  edd: true,
  maxSectorsPerPacket: 128,
  dmaBoundary: false,
  floppyFailures: 0,
  patchesParameterBlock: false,
  keyboardController: true,
  needsSignature: true,
  needsActivePartition: false,
};

const VARIANTS: (Partial<BiosProfile> & Pick<BiosProfile, 'name' | 'description' | 'foundOn'>)[] = [
  {
    name: 'qemu',
    description: 'Starts the program as SeaBIOS in QEMU does, with A20 on.',
    foundOn: 'QEMU',
    a20: true,
  },
  {
    name: 'dirty-registers',
    description: 'Leaves junk in every register but DL, sets the direction flag, and gives a small stack.',
    foundOn: 'most real PCs, whose BIOS promises only DL and a stack',
    dirtyRegisters: {
      eax: 0x1badaa55,
      ebx: 0x2bad5b3d,
      ecx: 0x3bad91c7,
      edx: 0x4bad6d00,
      esi: 0x5bade3a9,
      edi: 0x6bad47d1,
      ebp: 0x7badb5e3,
      ds: 0x2d40,
      es: 0x4e50,
      fs: 0x5f60,
      gs: 0x6a70,
      // The IBM PC's own stack, in the top of the vector table.
      ss: 0x0030,
      esp: 0x0100,
      eflags: 0x0e97,
    },
  },
  {
    name: 'cs-07c0',
    description: 'Enters the program at 07c0:0000, the same byte as 0000:7c00.',
    foundOn: 'some Compaq PCs, and many BIOSes when they boot a CD',
    entrySegment: 0x7c0,
  },
  {
    name: 'second-drive',
    description: 'Boots the disk as drive 0x81. Drive 0x80 is another, blank disk.',
    foundOn: 'a PC with several disks, or behind a boot manager',
    media: ['hard-disk'],
    hardDiskNumber: 0x81,
  },
  {
    name: 'floppy-as-disk',
    description: 'Boots a floppy image as hard disk 0x80, with the same geometry. There is no drive 0.',
    foundOn: 'many PCs when a floppy image is written to a USB stick',
    media: ['floppy'],
    floppyAsHardDisk: true,
  },
  {
    name: 'no-edd',
    description: 'Has no int 13h extensions: disks are read by cylinder, head and sector only.',
    foundOn: 'PCs from before about 1996, and many that boot a USB stick as a floppy',
    media: ['hard-disk'],
    edd: false,
  },
  {
    name: 'flaky-floppy',
    description: "Fails the program's first floppy transfer with a timeout, as while the motor spins up.",
    foundOn: 'any real floppy drive',
    media: ['floppy'],
    floppyFailures: 1,
  },
  {
    name: 'strict-disk',
    description: 'Refuses a CHS transfer across a 64 KiB line, and a packet of more than 127 sectors.',
    foundOn: 'BIOSes that move disk data by DMA',
    media: ['hard-disk'],
    dmaBoundary: true,
    maxSectorsPerPacket: 127,
  },
  {
    name: 'bpb-patch',
    description: "Writes its own values into the parameter block of a floppy's or partition's boot sector.",
    foundOn: 'some ThinkPads, and many BIOSes when they boot a USB stick as a floppy',
    media: ['hard-disk', 'floppy'],
    patchesParameterBlock: true,
  },
  {
    name: 'no-8042',
    description: 'Has no keyboard controller: ports 0x60 and 0x64 read as 0xff, and A20 is on already.',
    foundOn: 'legacy-free PCs, Intel Macs and embedded boards',
    a20: true,
    keyboardController: false,
  },
  {
    name: 'odd-geometry',
    description: 'Gives the hard disk 64 heads and 32 sectors a track, whatever its partition table assumed.',
    foundOn: 'BIOSes that boot a USB stick as a ZIP drive, and many SCSI adapters',
    media: ['hard-disk'],
    geometry: { heads: 64, sectorsPerTrack: 32 },
  },
  {
    name: 'needs-active-partition',
    description: 'Boots a hard disk only if its partition table has an active entry.',
    foundOn: 'some Intel, Dell and HP boards',
    media: ['hard-disk'],
    needsActivePartition: true,
  },
  {
    name: 'no-signature-check',
    description: 'Boots a sector that does not end in 0x55 0xaa.',
    foundOn: 'the IBM PC, and many later BIOSes when they boot a floppy',
    media: ['hard-disk', 'floppy'],
    needsSignature: false,
  },
];

export const BIOS_PROFILES: readonly BiosProfile[] = [
  STANDARD,
  ...VARIANTS.map((variant) => ({ ...STANDARD, ...variant })),
];

export function findProfile(name: string): BiosProfile | undefined {
  return BIOS_PROFILES.find((profile) => profile.name === name);
}
