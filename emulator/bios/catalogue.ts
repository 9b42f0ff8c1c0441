import { biosHex } from '../wording';
import { BOOT_SERVICES } from './boot';
import { CD_SERVICES } from './cd-boot';
import { CHS_DISK_SERVICES } from './disk-chs';
import { EXTENDED_DISK_SERVICES } from './disk-extensions';
import { DiskStatus, diskFailure } from './disk-transfer';
import { KEYBOARD_SERVICES } from './keyboard';
import { SERIAL_SERVICES } from './serial';
import { fail, type BiosServiceInfo, type Outcome, type Pc, type Service } from './service';
import { SYSTEM_SERVICES, UNSUPPORTED_FUNCTION } from './system';
import { TIME_SERVICES } from './time';
import { VIDEO_SERVICES } from './video';
import { VIDEO_ADAPTER_SERVICES } from './video-adapter';

const SERVICES: readonly Service[] = [
  ...VIDEO_SERVICES,
  ...VIDEO_ADAPTER_SERVICES,
  ...CHS_DISK_SERVICES,
  ...EXTENDED_DISK_SERVICES,
  ...CD_SERVICES,
  ...SERIAL_SERVICES,
  ...SYSTEM_SERVICES,
  ...KEYBOARD_SERVICES,
  ...TIME_SERVICES,
  ...BOOT_SERVICES,
];

export const BIOS_SERVICES: readonly BiosServiceInfo[] = SERVICES;

const keyOf = (vector: number, service = 0x100, subservice = 0x100): number =>
  (vector << 18) | (service << 9) | subservice;

const BY_KEY: ReadonlyMap<number, Service> = new Map(
  SERVICES.map((entry) => [keyOf(entry.vector, entry.service, entry.subservice), entry]),
);

/** The service that an interrupt reaches with this value in AX. */
export function findBiosService(vector: number, ax: number): Service | undefined {
  const [ah, al] = [(ax >> 8) & 0xff, ax & 0xff];
  return BY_KEY.get(keyOf(vector, ah)) ?? BY_KEY.get(keyOf(vector, ah, al)) ?? BY_KEY.get(keyOf(vector));
}

/** Functions that programs ask for and this BIOS lacks, by vector and AH. */
const ABSENT = new Map([
  [0x104f, 'VESA function'],
  [0x1553, 'power management function'],
  [0x15c2, 'mouse function'],
  [0x1ab1, 'PCI function'],
]);

export const isServiceVector = (vector: number): boolean => vector >= 0x10 && vector <= 0x1a;

function refuse(pc: Pc, vector: number): Outcome {
  if (vector === 0x13)
    return diskFailure(pc, pc.cpu.dl, { status: DiskStatus.invalid, reason: 'not supported' });
  if (vector === 0x15) {
    return fail(pc, `error ${biosHex(UNSUPPORTED_FUNCTION)}: not supported`, UNSUPPORTED_FUNCTION);
  }
  if (vector === 0x14 || vector === 0x17 || vector === 0x1a) return fail(pc, 'error: not supported');
  return { result: isServiceVector(vector) ? 'ignored: not supported' : 'ignored', failed: true };
}

function nameOfAbsent(vector: number, ah: number): string {
  if (vector === 0x17) return 'printer function';
  if (isServiceVector(vector)) return ABSENT.get((vector << 8) | ah) ?? 'unknown function';
  if (vector === 0x20 || vector === 0x21) return 'a call to DOS, which is not running';
  return vector === 0x80 ? 'a system call, but no kernel is running' : 'no handler is installed';
}

/** Stands in for a function that is not there, and fails as a real BIOS does. */
export function absentService(vector: number, ax: number): Service {
  return {
    vector,
    service: isServiceVector(vector) || vector === 0x21 ? ax >> 8 : undefined,
    name: nameOfAbsent(vector, ax >> 8),
    summary: '',
    inputs: [],
    outputs: [],
    diskRequest: vector === 0x13 ? ({ cpu }) => ({ drive: cpu.dl }) : undefined,
    run: (pc) => refuse(pc, vector),
  };
}

/** `int 13h/42h: read 16 sectors from LBA 8192 to 0000:8c00` */
export function describeRequest(pc: Pc, entry: Service): string {
  const { vector, service, subservice } = entry;
  let selector = service === undefined ? '' : `/${biosHex(service)}`;
  if (subservice !== undefined) selector = selector.slice(0, -1) + biosHex(subservice);
  return `int ${biosHex(vector)}${selector}: ${entry.request?.(pc) ?? entry.name}`;
}
