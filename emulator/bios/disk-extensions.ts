import { isHardDisk, type Drive } from '../disk/drives';
import { SECTOR_SIZE } from '../disk/types';
import { farPointer, hex, plural } from '../wording';
import { aboutDrive } from './disk-chs';
import {
  DiskStatus,
  describePastEnd,
  describeTransfer,
  diskFailure,
  diskSuccess,
  ownSectorCount,
  sectorFactor,
  transferSectors,
  withDrive,
  type DiskError,
  type Transfer,
} from './disk-transfer';
import { addressOf, defineServices, type Outcome, type Pc } from './service';

const PACKET_SIZE = 16;
const EDD_3_0 = 0x30;
/** Packets, locking and ejecting, and function 48h. */
const FEATURES = 0x0007;
const PARAMETERS_SIZE = { version1: 26, version2: 30 } as const;
/** Removable, with a line that tells of a change, lockable, and with no geometry. */
const CD_FLAGS = 0x74;
const LARGEST_CHS_DISK = 16_383 * 16 * 63;

/** The disk address packet at DS:SI. */
function readPacket(pc: Pc) {
  const at = addressOf(pc, 'ds', pc.cpu.si);
  const view = new DataView(pc.memory.readBytes(at, PACKET_SIZE).buffer);
  const [offset, segment] = [view.getUint16(4, true), view.getUint16(6, true)];
  return {
    at,
    sectors: view.getUint16(2, true),
    address: (segment << 4) + offset,
    buffer: farPointer(segment, offset),
    lba: view.getBigUint64(8, true),
  };
}

const invalid = (reason: string): DiskError => ({ status: DiskStatus.invalid, reason });

function whatLacksExtensions({ profile }: Pc, drive: Drive): string | undefined {
  if (drive.kind === 'floppy') return 'a floppy drive';
  if (drive.emulatedAt !== undefined) return 'a disk that the CD stands in for';
  return isHardDisk(drive) && !profile.edd ? 'this BIOS' : undefined;
}

const withExtensions = (run: (pc: Pc, drive: Drive) => Outcome) =>
  withDrive((pc, drive) => {
    const lacking = whatLacksExtensions(pc, drive);
    return lacking ? diskFailure(pc, drive.number, invalid(`${lacking} has no extensions`)) : run(pc, drive);
  });

/** SeaBIOS does not know how long a CD is, and leaves it to the drive to fail. */
function refuseIfPastEnd(pc: Pc, drive: Drive, lba: bigint): Outcome | undefined {
  if (lba < drive.disk.sectorCount || drive.kind === 'cdrom') return undefined;
  return diskFailure(pc, drive.number, invalid(describePastEnd(drive, lba)));
}

function transferPacket(pc: Pc, drive: Drive, operation: Transfer['operation']): Outcome {
  const { at, sectors, address, lba } = readPacket(pc);
  const factor = sectorFactor(drive);
  const limit = Math.floor(pc.profile.maxSectorsPerPacket / factor);
  const refusal = refuseIfPastEnd(pc, drive, lba);
  if (refusal) return refusal;
  // SeaBIOS reports more than 64 KiB as a boundary error, and the specification's limit is a bad argument.
  const status = sectors * factor * SECTOR_SIZE > 0x10000 ? DiskStatus.boundary : DiskStatus.invalid;
  const transfer = { operation, lba: Number(lba) * factor, sectors: sectors * factor, address };
  const { done, error } =
    sectors > limit
      ? { done: 0, error: { status, reason: `this BIOS moves at most ${limit} sectors at once` } }
      : transferSectors(pc, drive, transfer);
  if (!error) return diskSuccess(pc, drive.number);
  pc.memory.write16(at + 2, Math.floor(done / factor));
  return diskFailure(pc, drive.number, error);
}

const packetService = (service: number, operation: Transfer['operation']) => ({
  service,
  name: `${operation} sectors by LBA`,
  summary:
    'DS:SI points to a packet for drive DL: size (16), 0, sector count (word), buffer offset and segment, ' +
    'LBA (8 bytes). On error CF is set and AH says why.',
  inputs: 'dl ds si',
  outputs: 'ah cf',
  request(pc: Pc) {
    const { sectors, lba, buffer } = readPacket(pc);
    return describeTransfer(pc, { operation, sectors }, `LBA ${lba}`, buffer);
  },
  diskRequest(pc: Pc) {
    const { sectors, lba, address } = readPacket(pc);
    return { drive: pc.cpu.dl, lba: Number(lba), sectors, address };
  },
  run: withExtensions((pc, drive) => transferPacket(pc, drive, operation)),
});

function checkExtensions(pc: Pc, drive: Drive): Outcome {
  const outcome = diskSuccess(pc, drive.number, 'present');
  [pc.cpu.ah, pc.cpu.bx, pc.cpu.cx] = [EDD_3_0, 0xaa55, FEATURES];
  return outcome;
}

function getParameters(pc: Pc, drive: Drive): Outcome {
  const at = addressOf(pc, 'ds', pc.cpu.si);
  const room = pc.memory.read16(at);
  if (room < PARAMETERS_SIZE.version1) {
    return diskFailure(pc, drive.number, invalid(`the buffer's size word is ${hex(room)}, less than 0x1a`));
  }
  const { physical } = drive;
  const sectorCount = ownSectorCount(drive);
  const size = room < PARAMETERS_SIZE.version2 ? PARAMETERS_SIZE.version1 : PARAMETERS_SIZE.version2;
  const view = new DataView(new ArrayBuffer(PARAMETERS_SIZE.version2));
  const geometryIsValid = 2;
  view.setUint16(0, size, true);
  view.setUint16(2, sectorCount > LARGEST_CHS_DISK ? 0 : geometryIsValid, true);
  view.setUint32(4, physical.cylinders, true);
  view.setUint32(8, physical.heads, true);
  view.setUint32(12, physical.sectorsPerTrack, true);
  view.setBigUint64(16, BigInt(sectorCount), true);
  if (drive.kind === 'cdrom') {
    view.setUint16(2, CD_FLAGS, true);
    new Uint8Array(view.buffer).fill(0xff, 4, 24);
  }
  view.setUint16(24, SECTOR_SIZE * sectorFactor(drive), true);
  view.setUint32(26, 0xffffffff, true); // no device parameter table
  pc.memory.writeBytes(at, new Uint8Array(view.buffer, 0, size));
  return diskSuccess(pc, drive.number, plural(sectorCount, 'sector'));
}

const fixedDiskService = (service: number, name: string, words: string, error?: DiskError) => ({
  service,
  name,
  summary: `Part of the extensions. A fixed disk ${error ? 'refuses it' : 'has nothing to do for it'}.`,
  inputs: 'dl',
  outputs: 'ah cf',
  ...aboutDrive(words),
  run: withExtensions((pc, { number }) => (error ? diskFailure(pc, number, error) : diskSuccess(pc, number))),
});

export const EXTENDED_DISK_SERVICES = defineServices(0x13, [
  {
    service: 0x41,
    name: 'check for extensions',
    summary:
      'Call with BX = 0x55aa. If drive DL has the LBA functions, CF is clear, BX is 0xaa55 and bit 0 of CX is set.',
    inputs: 'bx dl',
    outputs: 'ah bx cx cf',
    ...aboutDrive('check for extensions on'),
    run: withExtensions(checkExtensions),
  },
  packetService(0x42, 'read'),
  packetService(0x43, 'write'),
  packetService(0x44, 'verify'),
  fixedDiskService(0x45, 'lock or unlock media', 'lock or unlock'),
  fixedDiskService(0x46, 'eject media', 'eject', {
    status: DiskStatus.notRemovable,
    reason: 'the disk is not removable',
  }),
  {
    service: 0x47,
    name: 'seek by LBA',
    summary:
      'Moves the heads of drive DL to the LBA in the packet at DS:SI. It fails past the end of the disk.',
    inputs: 'dl ds si',
    outputs: 'ah cf',
    ...aboutDrive('seek on'),
    run: withExtensions(
      (pc, drive) => refuseIfPastEnd(pc, drive, readPacket(pc).lba) ?? diskSuccess(pc, drive.number),
    ),
  },
  {
    service: 0x48,
    name: 'get drive parameters',
    summary:
      "Fills the buffer at DS:SI, whose first word is its size, with drive DL's geometry and sector count.",
    inputs: 'dl ds si',
    outputs: 'ah cf',
    ...aboutDrive('get the parameters of'),
    run: withExtensions(getParameters),
  },
  fixedDiskService(0x49, 'check for a media change', 'check for a media change in'),
]);
