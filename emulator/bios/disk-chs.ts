import { isHardDisk, type Drive } from '../disk/drives';
import { capacityOf, toLba, type Geometry } from '../disk/geometry';
import { SECTOR_SIZE } from '../disk/types';
import { biosHex, hex, plural } from '../wording';
import {
  DiskStatus,
  describeTransfer,
  diskFailure,
  diskSuccess,
  findDrive,
  statusAddress,
  transferSectors,
  visibleDrives,
  withDrive,
  type DiskError,
  type Transfer,
} from './disk-transfer';
import { ROM_SEGMENT, Rom } from './rom';
import { addressOf, defineServices, pointerText, setCarry, type Outcome, type Pc } from './service';

const MAX_SECTORS = 128;
const DMA_PAGE = 0x10000;
const NO_GEOMETRY = 'a CD has no cylinders and heads, and is read with function 42h';

const chsOf = ({ cpu }: Pc) => ({
  cylinder: cpu.ch | ((cpu.cl & 0xc0) << 2),
  head: cpu.dh,
  sector: cpu.cl & 0x3f,
});

const describeGeometry = ({ cylinders, heads, sectorsPerTrack }: Geometry): string =>
  `${plural(cylinders, 'cylinder')}, ${plural(heads, 'head')}, ${plural(sectorsPerTrack, 'sector')} a track`;

/** Undefined when the drive has no such place. */
function requestedLba(pc: Pc): number | undefined {
  const geometry = findDrive(pc)?.logical;
  const { cylinder, head, sector } = chsOf(pc);
  if (!geometry || sector === 0 || sector > geometry.sectorsPerTrack) return undefined;
  if (head >= geometry.heads || cylinder >= geometry.cylinders) return undefined;
  return toLba(geometry, cylinder, head, sector);
}

function describePlace(pc: Pc): string {
  const { cylinder, head, sector } = chsOf(pc);
  const lba = requestedLba(pc);
  return `CHS ${cylinder}/${head}/${sector}${lba === undefined ? '' : ` (LBA ${lba})`}`;
}

function planTransfer(pc: Pc, drive: Drive, operation: Transfer['operation']): Transfer | DiskError {
  const invalid = (reason: string) => ({ status: DiskStatus.invalid, reason });
  const [lba, sectors, address] = [requestedLba(pc), pc.cpu.al, addressOf(pc, 'es', pc.cpu.bx)];
  if (sectors === 0 || sectors > MAX_SECTORS) return invalid(`the count must be from 1 to ${MAX_SECTORS}`);
  if (drive.kind === 'cdrom') return invalid(NO_GEOMETRY);
  if (chsOf(pc).sector === 0) return invalid('sectors are numbered from 1');
  if (lba === undefined) return invalid(`the drive has ${describeGeometry(drive.logical)}`);
  const isFloppyDrive = drive.kind === 'floppy' && drive.emulatedAt === undefined;
  const usesDma = operation !== 'verify' && (isFloppyDrive || pc.profile.dmaBoundary);
  const nextLine = address - (address % DMA_PAGE) + DMA_PAGE;
  if (usesDma && address + sectors * SECTOR_SIZE > nextLine) {
    return { status: DiskStatus.boundary, reason: `the buffer crosses the 64 KiB line at ${hex(nextLine)}` };
  }
  return { operation, lba, sectors, address };
}

const transferService = (service: number, operation: Transfer['operation']) => ({
  service,
  name: `${operation} sectors`,
  summary:
    `AL sectors of drive DL, from cylinder CH (and CL's top two bits), head DH, sector CL (from 1)` +
    `${operation === 'verify' ? '' : ', with the buffer at ES:BX'}. On error CF is set and AH says why.`,
  inputs: operation === 'verify' ? 'al ch cl dh dl' : 'al ch cl dh dl es bx',
  outputs: 'ah al cf',
  request: (pc: Pc) =>
    describeTransfer(
      pc,
      { operation, sectors: pc.cpu.al },
      describePlace(pc),
      pointerText(pc, 'es', pc.cpu.bx),
    ),
  diskRequest: (pc: Pc) => ({
    drive: pc.cpu.dl,
    lba: requestedLba(pc),
    sectors: pc.cpu.al,
    address: addressOf(pc, 'es', pc.cpu.bx),
  }),
  run: withDrive((pc, drive) => {
    const plan = planTransfer(pc, drive, operation);
    if ('status' in plan) {
      if (plan.status === DiskStatus.boundary) pc.cpu.al = 0;
      return diskFailure(pc, drive.number, plan);
    }
    const { done, error } = transferSectors(pc, drive, plan);
    pc.cpu.al = done;
    return error ? diskFailure(pc, drive.number, error) : diskSuccess(pc, drive.number);
  }),
});

const reportedGeometry = ({ logical, reservedCylinders }: Drive): Geometry => ({
  ...logical,
  cylinders: Math.max(1, logical.cylinders - reservedCylinders),
});

function getParameters(pc: Pc, drive: Drive): Outcome {
  const { cpu } = pc;
  if (drive.kind === 'cdrom')
    return diskFailure(pc, drive.number, { status: DiskStatus.invalid, reason: NO_GEOMETRY });
  const geometry = reportedGeometry(drive);
  const lastCylinder = geometry.cylinders - 1;
  cpu.al = 0;
  cpu.ch = lastCylinder;
  cpu.cl = ((lastCylinder >> 2) & 0xc0) | geometry.sectorsPerTrack;
  cpu.dh = geometry.heads - 1;
  cpu.dl = visibleDrives(pc).filter(({ kind }) => kind === drive.kind).length;
  if (drive.floppyType !== undefined) {
    cpu.bx = drive.floppyType;
    cpu.set('es', ROM_SEGMENT);
    cpu.di = Rom.floppyParameters;
  }
  return diskSuccess(pc, drive.number, describeGeometry(geometry));
}

function getType(pc: Pc, drive: Drive): Outcome {
  const { cpu } = pc;
  const sectors = capacityOf(reportedGeometry(drive));
  const names = {
    'hard-disk': `a hard disk of ${plural(sectors, 'sector')}`,
    floppy: 'a floppy drive',
    cdrom: 'a CD drive',
  };
  const outcome = diskSuccess(pc, drive.number, names[drive.kind]);
  cpu.ah = isHardDisk(drive) ? 3 : 1;
  if (isHardDisk(drive)) [cpu.cx, cpu.dx] = [sectors >>> 16, sectors];
  return outcome;
}

/** Names the drive in DL after the words for a request. */
export const aboutDrive = (words: string) => ({
  request: ({ cpu }: Pc) => `${words} drive ${hex(cpu.dl, 2)}`,
  diskRequest: ({ cpu }: Pc) => ({ drive: cpu.dl }),
});

const withNothingToDo = (service: number, name: string, words: string, summary: string) => ({
  service,
  name,
  summary,
  inputs: 'dl',
  outputs: 'ah cf',
  ...aboutDrive(words),
  run: withDrive((pc, drive) => diskSuccess(pc, drive.number)),
});

export const CHS_DISK_SERVICES = defineServices(0x13, [
  withNothingToDo(0x00, 'reset drive', 'reset', 'Resets drive DL, as before trying a failed transfer again.'),
  {
    service: 0x01,
    name: 'get last status',
    summary: "Returns the status of drive DL's last operation in AH.",
    inputs: 'dl',
    outputs: 'ah cf',
    ...aboutDrive('get the last status of'),
    run: withDrive((pc, drive) => {
      pc.cpu.ah = pc.memory.read8(statusAddress(drive.number));
      setCarry(pc, pc.cpu.ah !== 0);
      return { result: biosHex(pc.cpu.ah) };
    }),
  },
  transferService(0x02, 'read'),
  transferService(0x03, 'write'),
  transferService(0x04, 'verify'),
  {
    service: 0x08,
    name: 'get drive geometry',
    summary:
      "Returns drive DL's last cylinder in CH (and CL's top two bits), sectors a track in CL, last head in DH " +
      'and the number of drives in DL. For a floppy it also changes BX and ES:DI.',
    inputs: 'dl',
    outputs: 'ah al ch cl dh dl cf',
    ...aboutDrive('get the geometry of'),
    run: withDrive(getParameters),
  },
  withNothingToDo(0x0c, 'seek', 'seek on', 'Moves the heads of hard disk DL.'),
  withNothingToDo(
    0x0d,
    'reset hard disk',
    'reset',
    'Resets hard disk DL and leaves the floppy drives alone.',
  ),
  withNothingToDo(0x10, 'test drive', 'test', 'Checks that hard disk DL is ready.'),
  withNothingToDo(0x11, 'recalibrate', 'recalibrate', 'Moves the heads of hard disk DL to cylinder 0.'),
  {
    service: 0x15,
    name: 'get drive type',
    summary: 'AH becomes 1 if drive DL is a floppy drive, or 3 for a hard disk, with its sectors in CX:DX.',
    inputs: 'dl',
    outputs: 'ah cx dx cf',
    ...aboutDrive('get the type of'),
    run: withDrive(getType),
  },
]);
