import type { Drive } from '../disk/drives';
import { SECTORS_PER_CD_SECTOR } from '../disk/el-torito';
import { SECTOR_SIZE } from '../disk/types';
import { WRITE_LIMIT_MIB } from '../disk/writable-disk';
import { biosHex, hex, plural } from '../wording';
import { Bda } from './data-area';
import { fail, succeed, type Outcome, type Pc } from './service';

export const BOOT_ADDRESS = 0x7c00;

export const DiskStatus = {
  invalid: 0x01,
  writeProtected: 0x03,
  notFound: 0x04,
  boundary: 0x09,
  badTrack: 0x0c,
  unreadable: 0x10,
  timeout: 0x80,
  notRemovable: 0xb2,
  writeFault: 0xcc,
} as const;

export interface DiskError {
  status: number;
  reason: string;
}

/** In sectors of 512 bytes, on a CD too. */
export interface Transfer {
  operation: 'read' | 'write' | 'verify';
  lba: number;
  sectors: number;
  /** Linear. */
  address: number;
}

export const statusAddress = (drive: number): number =>
  drive < 0x80 ? Bda.floppyStatus : Bda.hardDiskStatus;

export function diskSuccess(pc: Pc, drive: number, result?: string): Outcome {
  pc.memory.write8(statusAddress(drive), 0);
  return succeed(pc, result);
}

export function diskFailure(pc: Pc, drive: number, { status, reason }: DiskError): Outcome {
  pc.memory.write8(statusAddress(drive), status);
  return fail(pc, `error ${biosHex(status)}: ${reason}`, status);
}

/** How many sectors of 512 bytes make one of the drive's own. */
export const sectorFactor = ({ kind }: Drive): number => (kind === 'cdrom' ? SECTORS_PER_CD_SECTOR : 1);

export const ownSectorCount = (drive: Drive): number =>
  Math.ceil(drive.disk.sectorCount / sectorFactor(drive));

/** For an LBA in the drive's own sectors. */
export function describePastEnd(drive: Drive, lba: number | bigint): string {
  const noun = drive.kind === 'cdrom' ? 'CD' : 'disk';
  return `LBA ${lba} is past the end of the ${noun}, which has ${plural(ownSectorCount(drive), 'sector')}`;
}

export const visibleDrives = ({ drives, state }: Pc): readonly Drive[] =>
  (state.isEmulating ? drives.whileEmulating : undefined) ?? drives.real;

export const findDrive = (pc: Pc): Drive | undefined =>
  visibleDrives(pc).find(({ number }) => number === pc.cpu.dl);

/** Runs a service on the drive in DL, if there is one. */
export const withDrive =
  (run: (pc: Pc, drive: Drive) => Outcome) =>
  (pc: Pc): Outcome => {
    const drive = findDrive(pc);
    if (drive) return run(pc, drive);
    const reason = `there is no drive ${hex(pc.cpu.dl, 2)}`;
    return diskFailure(pc, pc.cpu.dl, { status: DiskStatus.invalid, reason });
  };

/** `read 16 sectors from LBA 8192 to 0000:8c00`. The drive is named unless it is a disk that was booted. */
export function describeTransfer(
  pc: Pc,
  { operation, sectors }: Pick<Transfer, 'operation' | 'sectors'>,
  place: string,
  buffer: string,
): string {
  const drive = findDrive(pc);
  const holding = drive?.volume ? ` (${drive.volume.name})` : '';
  const isPlain = drive?.writable && drive === pc.drives.boot;
  const onDisk = isPlain ? place : `${place} of drive ${hex(pc.cpu.dl, 2)}${holding}`;
  const amount = `${operation} ${plural(sectors, 'sector')}`;
  if (operation === 'verify') return `${amount} at ${onDisk}`;
  return operation === 'read'
    ? `${amount} from ${onDisk} to ${buffer}`
    : `${amount} from ${buffer} to ${onDisk}`;
}

export function announceTransfer(pc: Pc, drive: Drive, transfer: Transfer): void {
  const write = transfer.operation === 'write';
  const volume = drive.volume?.index;
  const other = volume === 0 ? {} : { otherDisk: true as const, volume };
  for (const extent of pc.memory.extents(transfer.address, transfer.sectors * SECTOR_SIZE)) {
    // A sector that the A20 gate or paging splits in two is left out.
    const first = Math.ceil(extent.offset / SECTOR_SIZE);
    const sectors = Math.floor((extent.offset + extent.length) / SECTOR_SIZE) - first;
    if (sectors <= 0) continue;
    const lba = (drive.emulatedAt ?? 0) + transfer.lba + first;
    const address = extent.address + first * SECTOR_SIZE - extent.offset;
    const atEntry = (BOOT_ADDRESS - address) / SECTOR_SIZE;
    if (!write && atEntry > -1 && atEntry < sectors) {
      pc.state.sectorAtEntry = volume === 0 && Number.isInteger(atEntry) ? lba + atEntry : undefined;
    }
    pc.host.emit({ kind: 'disk-transfer', write, drive: drive.number, lba, sectors, address, ...other });
  }
}

function moveSector(drive: Drive, lba: number, write: boolean, data: Uint8Array): DiskError | undefined {
  const { disk, writable } = drive;
  if (lba >= disk.sectorCount) {
    const status = drive.kind === 'cdrom' ? DiskStatus.badTrack : DiskStatus.notFound;
    return { status, reason: describePastEnd(drive, Math.floor(lba / sectorFactor(drive))) };
  }
  if (write) {
    if (!writable) return { status: DiskStatus.writeProtected, reason: 'the disk is write-protected' };
    if (writable.writeSector(lba, data)) return undefined;
    return {
      status: DiskStatus.writeFault,
      reason: `Bootscope keeps at most ${WRITE_LIMIT_MIB} MiB of writes`,
    };
  }
  const sector = disk.readSector(lba);
  if (!sector)
    return {
      status: DiskStatus.unreadable,
      reason: `LBA ${Math.floor(lba / sectorFactor(drive))} cannot be read`,
    };
  data.set(sector);
  return undefined;
}

/** Moves sectors up to the first that fails. */
export function transferSectors(
  pc: Pc,
  drive: Drive,
  transfer: Transfer,
): { done: number; error?: DiskError } {
  const { operation, lba, sectors, address } = transfer;
  pc.host.progressed();
  if (drive.kind === 'floppy' && pc.state.floppyFailuresLeft > 0) {
    pc.state.floppyFailuresLeft--;
    return { done: 0, error: { status: DiskStatus.timeout, reason: 'timed out while the motor spun up' } };
  }
  const write = operation === 'write';
  const size = sectors * SECTOR_SIZE;
  const data = write ? pc.memory.readBytes(address, size) : new Uint8Array(size);
  let error: DiskError | undefined;
  let done = 0;
  for (; done < sectors; done++) {
    error = moveSector(drive, lba + done, write, data.subarray(done * SECTOR_SIZE, (done + 1) * SECTOR_SIZE));
    if (error) break;
  }
  if (operation === 'read') pc.memory.writeBytes(address, data.subarray(0, done * SECTOR_SIZE));
  if (operation !== 'verify') announceTransfer(pc, drive, { ...transfer, sectors: done });
  return { done, error };
}
