import type { Drive } from '../disk/drives';
import { Emulation, SECTORS_PER_CD_SECTOR, type BootImage } from '../disk/el-torito';
import { SECTOR_SIZE } from '../disk/types';
import { hex, plural } from '../wording';
import { Bda, EXTENDED_DATA_AREA } from './data-area';
import { DiskStatus, diskFailure, diskSuccess, transferSectors } from './disk-transfer';
import { addressOf, defineServices, type Outcome, type Pc } from './service';

const PACKET_SIZE = 0x13;
const SECOND_CHANNEL = 1;
/** In the equipment word: there are floppy drives, and two of them. */
const TWO_FLOPPIES = 0x41;

function beginEmulation({ state, memory }: Pc, drive: Drive): void {
  if (state.isEmulating) return;
  state.isEmulating = true;
  if (drive.kind === 'floppy') memory.write16(Bda.equipment, memory.read16(Bda.equipment) | TWO_FLOPPIES);
  else memory.write8(Bda.hardDiskCount, memory.read8(Bda.hardDiskCount) + 1);
}

/** Loads whole sectors of the CD, as SeaBIOS does. Gives the reason if it cannot. */
export function loadBootImage(pc: Pc, drive: Drive, image: BootImage): string | undefined {
  const cd = pc.drives.real.find(({ kind }) => kind === 'cdrom') ?? drive;
  const address = image.segment << 4;
  const cdSectors = Math.ceil(image.sectors / SECTORS_PER_CD_SECTOR);
  const [lba, sectors] = [image.lba, cdSectors].map((count) => count * SECTORS_PER_CD_SECTOR);
  if (address + sectors * SECTOR_SIZE > EXTENDED_DATA_AREA) {
    const size = plural(image.sectors * SECTOR_SIZE, 'byte');
    return `its catalog asks for ${size} to be loaded at ${hex(address)}, and they do not fit below ${hex(EXTENDED_DATA_AREA)}. The usual -boot-load-size is 4`;
  }
  const { error } = transferSectors(pc, cd, { operation: 'read', lba, sectors, address });
  if (error) return error.reason;
  const isEmulated = image.emulation !== Emulation.none;
  if (isEmulated) beginEmulation(pc, drive);
  const role = isEmulated ? `stands in for ${drive.kind.replace('-', ' ')}` : 'is drive';
  const load = `${plural(cdSectors, 'sector')} from LBA ${image.lba} to ${hex(address)}`;
  pc.host.emit({
    kind: 'boot',
    protocol: 'El Torito',
    text: `read ${load}; the CD ${role} ${hex(drive.number, 2)}`,
  });
  return undefined;
}

function reportBootImage(pc: Pc): Outcome {
  const { cpu, state } = pc;
  const { boot: drive, bootImage: image } = pc.drives;
  if (!drive || typeof image !== 'object')
    return diskFailure(pc, cpu.dl, { status: DiskStatus.invalid, reason: 'no CD was booted' });
  const packet = new Uint8Array(PACKET_SIZE);
  const view = new DataView(packet.buffer);
  packet.set([
    PACKET_SIZE,
    state.isEmulating ? image.emulation : Emulation.none,
    drive.number,
    SECOND_CHANNEL,
  ]);
  view.setUint32(4, image.lba, true);
  view.setUint16(12, image.segment, true);
  view.setUint16(14, image.sectors, true);
  if (image.emulation !== Emulation.none) {
    const { cylinders, heads, sectorsPerTrack } = drive.logical;
    packet.set([heads - 1, (((cylinders - 1) >> 2) & 0xc0) | sectorsPerTrack, cylinders - 1], 16);
  }
  pc.memory.writeBytes(addressOf(pc, 'ds', cpu.si), packet);
  if (cpu.al === 0) state.isEmulating = false;
  return diskSuccess(pc, cpu.dl, `drive ${hex(drive.number, 2)}, from LBA ${image.lba}`);
}

export const CD_SERVICES = defineServices(0x13, [
  {
    service: 0x4b,
    name: 'get the CD boot image',
    summary:
      'Fills the 19 bytes at DS:SI with the type, drive number and LBA of the image that was booted from the ' +
      'CD. With AL = 0, the image then ceases to stand in for a floppy or a hard disk.',
    inputs: 'al dl ds si',
    outputs: 'ah cf',
    request: ({ cpu }) => (cpu.al === 0 ? "end the CD's emulation" : 'get the CD boot image'),
    diskRequest: ({ cpu }) => ({ drive: cpu.dl }),
    run: reportBootImage,
  },
]);
