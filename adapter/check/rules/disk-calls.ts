import { SECTOR_SIZE } from '../../../emulator';
import { hex, hexDigits, plural } from '../../common/format';
import { findPartitionTable } from '../../disk/partition-table';
import type { FindingCode } from '../codes';
import { isChsTransfer, isPacketTransfer } from '../observe/bios-arguments';
import type { DiskCall, WatchedRun } from '../observe/watched-run';
import { surelyEndsOtherwise } from '../outcome';
import type { Severity } from '../types';
import type { Comparison, Rule, Sighting } from './rule';

const DMA_BOUNDARY = 0x09;
const TIMEOUT = 0x80;
const GET_GEOMETRY = 0x08;
const EDD_CHECK = 0x41;
const SAFE_SECTOR_COUNT = 127;

const isTransfer = (call: DiskCall): boolean => isChsTransfer(call) || isPacketTransfer(call);
const bootDriveOf = (run: WatchedRun): number => run.entry.registers.edx & 0xff;
const nameOf = ({ service }: DiskCall): string => `int 13h/${hexDigits(service, 2)}h`;

function chsOf({ registers: { ecx, edx } }: DiskCall): string {
  return `${((ecx & 0xc0) << 2) | ((ecx >> 8) & 0xff)}/${(edx >> 8) & 0xff}/${ecx & 0x3f}`;
}

function sighting(
  code: FindingCode,
  call: DiskCall,
  message: string,
  severity: Severity = 'warning',
): Sighting {
  return { code, severity, at: call.caller, message, derails: true };
}

/** The first of the matching calls whose sectors or buffer no later call gets right. */
function firstAbandoned(
  calls: readonly DiskCall[],
  matches: (call: DiskCall) => boolean,
): DiskCall | undefined {
  const [buffers, sectors] = [new Set<number | undefined>(), new Set<number | undefined>()];
  let first: DiskCall | undefined;
  for (const call of calls.filter(isTransfer).toReversed()) {
    const { address, lba } = call.disk;
    if (matches(call)) {
      if (!buffers.has(address) && (lba === undefined || !sectors.has(lba))) first = call;
    } else if (!call.failed) {
      buffers.add(address);
      sectors.add(lba);
    }
  }
  return first;
}

/** The instructions that go through the drives one by one, the boot drive among them. */
function searchersIn(run: WatchedRun): Set<number> {
  const drivesBySite = new Map<number, Set<number>>();
  for (const { caller, disk } of run.diskCalls) {
    const drives = drivesBySite.get(caller.site.address) ?? new Set();
    drivesBySite.set(caller.site.address, drives.add(disk.drive));
  }
  const bootDrive = bootDriveOf(run);
  const searches = (drives: Set<number>): boolean =>
    drives.has(bootDrive) && ([...drives][0] !== bootDrive || drives.has(bootDrive + 1));
  return new Set([...drivesBySite].filter(([, drives]) => searches(drives)).map(([site]) => site));
}

function strayCall({ own, baseline }: Comparison): DiskCall | undefined {
  const bootDrive = bootDriveOf(own.run);
  const searchers = searchersIn(own.run);
  const isStray = ({ disk, caller }: DiskCall): boolean =>
    disk.drive !== bootDrive && !searchers.has(caller.site.address);
  const { diskCalls } = own.run;
  if (!surelyEndsOtherwise(own.outcome, baseline.outcome)) return firstAbandoned(diskCalls, isStray);
  const strays = diskCalls.filter(isStray);
  // A program that asks the wrong drive for its geometry may never come to read.
  const question =
    bootDrive === bootDriveOf(baseline.run)
      ? undefined
      : strays.find(({ service }) => service === GET_GEOMETRY);
  return strays.find(isTransfer) ?? question;
}

function wrongDrive(comparison: Comparison): Sighting | undefined {
  const { own, baseline } = comparison;
  const bootDrive = bootDriveOf(own.run);
  const call = strayCall(comparison);
  if (!call) return undefined;
  const message = `The program was booted from drive ${hex(bootDrive, 2)}, but calls ${nameOf(call)} with DL = ${hex(call.disk.drive, 2)}.`;
  // Going for another disk's first sector, wherever one was booted from, is what a boot manager does.
  const chains = baseline.run.diskCalls.some(
    ({ caller, disk, registers }) =>
      caller.site.address === call.caller.site.address &&
      disk.drive !== bootDriveOf(baseline.run) &&
      disk.address === 0x7c00 &&
      (disk.lba ?? (registers.ecx & 0xffff) - 1) === 0,
  );
  if (!chains) return sighting('drive-assumed', call, message);
  return {
    ...sighting('drive-assumed', call, message, 'note'),
    fix: 'Nothing, if it is meant to boot that drive.',
  };
}

function missingExtensions({ own, baseline }: Comparison): Sighting | undefined {
  const { diskCalls, profile, launch } = own.run;
  if (profile.edd && launch.medium !== 'floppy') return undefined;
  const call = firstAbandoned(diskCalls, (each) => each.failed && isPacketTransfer(each));
  if (call) {
    const message = `${nameOf(call)} fails with status ${hex(call.status ?? 1, 2)}, as this drive has no extensions, and the program does not fall back on CHS.`;
    return sighting('edd-assumed', call, message);
  }
  const question = diskCalls.findLast((each) => each.service === EDD_CHECK);
  const givesUp = question && !diskCalls.slice(diskCalls.indexOf(question)).some(isTransfer);
  if (!givesUp || !surelyEndsOtherwise(own.outcome, baseline.outcome)) return undefined;
  return sighting(
    'edd-assumed',
    question,
    'Told that the BIOS has no disk extensions, the program reads nothing more.',
    'note',
  );
}

function missingRetry({ own }: Comparison): Sighting | undefined {
  const { diskCalls, profile } = own.run;
  if (profile.floppyFailures === 0) return undefined;
  const call = firstAbandoned(
    diskCalls,
    ({ status, disk }) => status === TIMEOUT && disk.drive === bootDriveOf(own.run),
  );
  if (!call) return undefined;
  const message = `The transfer of CHS ${chsOf(call)} times out once (status ${hex(TIMEOUT)}), and the program never repeats it.`;
  return sighting('no-retry', call, message);
}

function boundaryCrossed({ own }: Comparison): Sighting | undefined {
  const crosses = ({ status, disk: { address = 0, sectors = 0 } }: DiskCall): boolean =>
    status === DMA_BOUNDARY && address >>> 16 !== (address + sectors * SECTOR_SIZE - 1) >>> 16;
  const call = firstAbandoned(own.run.diskCalls, crosses);
  if (!call) return undefined;
  const { address = 0, sectors = 0 } = call.disk;
  const range = `${hex(address)} to ${hex(address + sectors * SECTOR_SIZE - 1)}`;
  const message = `The buffer, ${range}, crosses the 64 KiB line at ${hex((address | 0xffff) + 1)}, so ${nameOf(call)} fails with status 0x09.`;
  return sighting('dma-boundary', call, message);
}

function tooManySectors({ own }: Comparison): Sighting | undefined {
  const call = firstAbandoned(
    own.run.diskCalls,
    ({ failed, disk }) => failed && (disk.sectors ?? 0) > SAFE_SECTOR_COUNT,
  );
  if (!call) return undefined;
  const message = `${nameOf(call)} asks for ${plural(call.disk.sectors ?? 0, 'sector')} at once, and fails with status ${hex(call.status ?? 1, 2)}.`;
  return sighting('transfer-too-long', call, message);
}

function fixedGeometry({ own, baseline }: Comparison): Sighting | undefined {
  const { geometry } = own.run.profile;
  if (!geometry || !surelyEndsOtherwise(own.outcome, baseline.outcome)) return undefined;
  const usualCalls = baseline.run.diskCalls.filter(isChsTransfer);
  for (const [index, call] of own.run.diskCalls.filter(isChsTransfer).entries()) {
    const usual = usualCalls.at(index);
    if (!usual || usual.failed || chsOf(usual) !== chsOf(call)) return undefined;
    if (!call.failed && call.disk.lba === usual.disk.lba) continue;
    const result = call.failed ? 'fails' : `is LBA ${call.disk.lba}`;
    const message = `With ${geometry.heads} heads and ${geometry.sectorsPerTrack} sectors a track, CHS ${chsOf(call)} ${result}; on ${baseline.run.profile.name} it is LBA ${usual.disk.lba}.`;
    // To trust the partition table's CHS fields is the custom among MBRs.
    const firstSector = own.run.launch.disk.readSector(0);
    const isFromTable =
      firstSector && findPartitionTable(firstSector)?.some(({ start }) => start === usual.disk.lba);
    return sighting('geometry-assumed', call, message, isFromTable ? 'note' : 'warning');
  }
  return undefined;
}

/** Judges the int 13h calls of a whole run: a failure is no fault if the program recovers from it. */
export class DiskCalls implements Rule {
  conclude(comparison: Comparison): Sighting[] {
    const judges = [
      wrongDrive,
      missingExtensions,
      missingRetry,
      boundaryCrossed,
      tooManySectors,
      fixedGeometry,
    ];
    return judges.flatMap((judge) => judge(comparison) ?? []);
  }
}
