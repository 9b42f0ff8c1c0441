import type { RegisterName } from '../cpu';
import { isHardDisk, type Drive } from '../disk/drives';
import { hasSignature, partitionEntries } from '../disk/geometry';
import { SECTOR_SIZE } from '../disk/types';
import { isSameSector } from '../disk/writable-disk';
import { hex, hexDigits } from '../wording';
import { loadBootImage } from './cd-boot';
import { BOOT_ADDRESS, announceTransfer } from './disk-transfer';
import { Display } from './display';
import { startKernel } from './kernel-start';
import { PATCHED_PARAMETER_BYTES } from './profiles';
import { Rom } from './rom';
import { defineServices, jumpInRom, type Pc } from './service';

type RegisterValues = Partial<Record<RegisterName, number>>;

/** As SeaBIOS enters a boot sector, apart from DL and the place. */
const ENTRY_REGISTERS: RegisterValues = {
  ...{ eax: 0xaa55, ebx: 0, ecx: 0, edx: 0, esi: 0, edi: 0, ebp: 0, esp: 0x6f04 },
  ...{ ds: 0, es: 0, fs: 0, gs: 0, ss: 0, eflags: 0x202 },
};

/** A kernel or a CD's boot image is itself the program, where a disk's first sector may only lead to it. */
export const isBootedDirectly = ({ kernel, drives }: Pc): boolean =>
  kernel !== undefined || drives.bootImage !== undefined;

/** The physical address of the program's first instruction. */
export function entryAddress({ kernel, drives: { bootImage } }: Pick<Pc, 'kernel' | 'drives'>): number {
  return kernel?.entry ?? (typeof bootImage === 'object' ? bootImage.segment << 4 : BOOT_ADDRESS);
}

function setRegisters(pc: Pc, values: RegisterValues): void {
  for (const [name, value] of Object.entries(values)) pc.cpu.set(name as RegisterName, value);
  pc.cpu.dl = pc.drives.boot?.number ?? 0;
}

function giveUp(pc: Pc, message: string): void {
  pc.state.bootFailure = message;
  jumpInRom(pc, Rom.stopped);
}

function objectionTo(pc: Pc, drive: Drive, sector: Uint8Array): string | undefined {
  const { needsSignature, needsActivePartition } = pc.profile;
  if (needsSignature && !hasSignature(sector)) {
    const found = [sector[510], sector[511]].map((byte) => hexDigits(byte, 2)).join(' ');
    return `sector 0 ends in ${found}, not in the signature 55 aa`;
  }
  const isActive = (entry: Uint8Array) => entry[0] === 0x80;
  if (needsActivePartition && isHardDisk(drive) && !partitionEntries(sector).some(isActive)) {
    return 'its partition table has no active entry';
  }
  return undefined;
}

/** Gives the reason if it will not. */
function loadBootSector(pc: Pc, drive: Drive): string | undefined {
  const sector = drive.disk.readSector(0);
  const objection = sector ? objectionTo(pc, drive, sector) : 'sector 0 cannot be read';
  if (!sector || objection) return objection;
  pc.memory.writeBytes(BOOT_ADDRESS, sector);
  announceTransfer(pc, drive, { operation: 'read', lba: 0, sectors: 1, address: BOOT_ADDRESS });
  return undefined;
}

function loadFromBootDrive(pc: Pc): string | undefined {
  const { boot: drive, bootImage } = pc.drives;
  if (!drive) return 'there is none';
  if (bootImage === undefined) return loadBootSector(pc, drive);
  return typeof bootImage === 'string' ? bootImage : loadBootImage(pc, drive, bootImage);
}

/** Loads the kernel, the CD's boot image or sector 0, and jumps to it. */
export function boot(pc: Pc): void {
  if (pc.cpu.mode !== 'real')
    return giveUp(pc, 'The BIOS cannot boot again: the processor is not in real mode.');
  const objection = pc.kernel ? undefined : loadFromBootDrive(pc);
  if (objection) {
    new Display(pc).print('No bootable device.\r\n');
    return giveUp(pc, `The BIOS will not boot the ${pc.drives.bootImage ? 'CD' : 'disk'}: ${objection}.`);
  }
  pc.cpu.clearCallStack();
  pc.state.awaitingProgram = true;
  if (pc.kernel) return startKernel(pc, pc.kernel);
  const entry = entryAddress(pc);
  setRegisters(pc, { ...ENTRY_REGISTERS, cs: (entry >> 4) & 0xf000, eip: entry & 0xffff });
}

/** Which of the program's sectors lies at 0x7c00: the one loaded there, or else one with the same bytes. */
export function programSectorAtEntry(pc: Pc, programSectors: readonly number[]): number | undefined {
  const { sectorAtEntry } = pc.state;
  if (sectorAtEntry !== undefined && programSectors.includes(sectorAtEntry)) return sectorAtEntry;
  const bytes = pc.memory.readBytes(BOOT_ADDRESS, SECTOR_SIZE);
  return programSectors.find((lba) => isSameSector(pc.drives.boot?.disk.readSector(lba), bytes));
}

function patchParameterBlock(pc: Pc, drive: Drive, lba: number): void {
  if (isHardDisk(drive) && lba === 0) return;
  const values = [isHardDisk(drive) ? 0xf8 : 0xf0, lba, lba >> 8, lba >> 16, lba >> 24, drive.number];
  PATCHED_PARAMETER_BYTES.forEach((offset, index) => pc.memory.write8(BOOT_ADDRESS + offset, values[index]));
}

/** Applies the profile's quirks as the program gets control, whether from the BIOS or from an MBR. */
export function enterProgram(pc: Pc, lba?: number): void {
  const { cpu, profile, state, drives } = pc;
  state.awaitingProgram = false;
  state.floppyFailuresLeft = profile.floppyFailures;
  if (profile.patchesParameterBlock && drives.boot && lba !== undefined)
    patchParameterBlock(pc, drives.boot, lba);
  if (cpu.mode !== 'real' || pc.kernel) return;
  if (profile.dirtyRegisters) setRegisters(pc, profile.dirtyRegisters);
  if (profile.entrySegment !== 0 && cpu.linearPc === BOOT_ADDRESS) {
    cpu.set('cs', profile.entrySegment);
    cpu.set('eip', BOOT_ADDRESS - (profile.entrySegment << 4));
  }
}

export const BOOT_SERVICES = [
  ...defineServices(0x18, [
    {
      name: 'give up booting',
      summary: 'Tells the BIOS that this disk cannot be booted, so that it tries the next.',
      run(pc) {
        giveUp(pc, 'The program gave up with int 18h, and the BIOS has no other disk to boot.');
        return { result: 'there is no other disk' };
      },
    },
  ]),
  ...defineServices(0x19, [
    {
      name: 'boot again',
      summary: 'Loads the boot sector again and jumps to it, without clearing memory or the vectors.',
      request: ({ kernel, drives: { boot } }) =>
        kernel || !boot ? 'boot again' : `boot drive ${hex(boot.number, 2)} again`,
      run(pc) {
        pc.host.announceReboot('The program asked the BIOS to boot again, with int 19h.');
        jumpInRom(pc, Rom.boot);
      },
    },
  ]),
];
