import { SECTOR_SIZE } from '../../../emulator';
import type { Restorable } from '../../common/restorable';
import type { DebugRun } from '../../debugger';
import { PARTITION_TABLE_SIZE } from '../../disk/partition-table';
import { type Block, containing } from '../../sourcemap/blocks';
import { nextInstructionBytes } from '../../x86/linear-memory';
import { interruptVector } from '../../x86/opcodes';
import type { Structure } from '../models';
import {
  bootArguments,
  BTX_HEADER,
  btxHeader,
  diskAddressPacket,
  diskLabel,
  PACKET_SIZE,
  parameterBlock,
  partitionTable,
} from './structure-layouts';

/** Where FreeBSD's boot1 leaves the drive and slice for boot2. */
const BOOT_ARGUMENTS = 0x900;
const PACKET_SERVICES = [0x42, 0x43, 0x44, 0x47];
/** The records that we know lie at the front of what was loaded. */
const SEARCHED_SECTORS = 32;

interface Packet {
  address: number;
  bytes: Uint8Array;
}

/** Finds known records in memory, by their contents and by what the program did with them. */
export class Structures implements Restorable<Packet | undefined> {
  private lastPacket?: Packet;

  constructor(private readonly run: DebugRun) {
    run.machine.on('software-interrupt', ({ vector }) => {
      if (vector === 0x13) this.lastPacket = this.packetInRegisters() ?? this.lastPacket;
    });
  }

  save(): Packet | undefined {
    return this.lastPacket;
  }

  restore(packet: Packet | undefined): void {
    this.lastPacket = packet;
  }

  find(blocks: readonly Block[], tables: readonly number[]): Structure[] {
    const { memory } = this.run.machine;
    const found = [
      ...blocks.flatMap((block) => this.inSectors(block)),
      ...tables.map((address) => partitionTable(address, memory.peekBytes(address, PARTITION_TABLE_SIZE))),
    ];
    const packet = this.currentPacket();
    if (packet) found.push(diskAddressPacket(packet.address, packet.bytes));

    // Nothing marks these two bytes: they count if BTX is here, or if they name the boot drive and a slice.
    const word = memory.peekBytes(BOOT_ARGUMENTS, 2);
    const namesSlice = word[0] >= 0x80 && word[0] < 0x88 && word[1] >= 1 && word[1] <= 4;
    const hasBtx = found.some(({ name }) => name === BTX_HEADER);
    if ((namesSlice || hasBtx) && !containing(blocks, BOOT_ARGUMENTS)) {
      found.push(bootArguments(BOOT_ARGUMENTS, word));
    }
    return found.sort((a, b) => a.address - b.address);
  }

  private inSectors({ address, length, onVolume }: Block): Structure[] {
    if (!onVolume || onVolume.volume.kind === 'file') return [];
    const found: (Structure | undefined)[] = [];
    const end = address + Math.min(length, SEARCHED_SECTORS * SECTOR_SIZE);
    for (let at = address + (-onVolume.offset & (SECTOR_SIZE - 1)); at < end; at += SECTOR_SIZE) {
      const sector = this.run.machine.memory.peekBytes(at, SECTOR_SIZE);
      found.push(parameterBlock(at, sector) ?? btxHeader(at, sector) ?? diskLabel(at, sector));
    }
    return found.filter((structure) => structure !== undefined);
  }

  /** The packet about to be passed, the one just pushed, or the last one passed while it is still there. */
  private currentPacket(): Packet | undefined {
    const { machine } = this.run;
    const coming = interruptVector(nextInstructionBytes(machine)) === 0x13 && this.packetInRegisters();
    if (coming) return coming;
    const pushed = this.packetAt('ss', 'esp');
    if (pushed && isPlausible(pushed.bytes)) return pushed;
    if (!this.lastPacket) return undefined;
    const { address, bytes } = this.lastPacket;
    const now = machine.memory.peekBytes(address, PACKET_SIZE);
    // The BIOS may have rewritten the count.
    const isIntact = now.every((byte, index) => byte === bytes[index] || index === 2);
    return isIntact ? { address, bytes: now } : undefined;
  }

  private packetInRegisters(): Packet | undefined {
    const service = (this.run.machine.cpu.get('eax') >> 8) & 0xff;
    return PACKET_SERVICES.includes(service) ? this.packetAt('ds', 'esi') : undefined;
  }

  private packetAt(segment: 'ds' | 'ss', register: 'esi' | 'esp'): Packet | undefined {
    const { cpu, memory } = this.run.machine;
    const address = cpu.physicalAddress(cpu.segment(segment).base + (cpu.get(register) & 0xffff));
    if (address === undefined || address + PACKET_SIZE > memory.size) return undefined;
    return { address, bytes: memory.peekBytes(address, PACKET_SIZE) };
  }
}

function isPlausible([size, reserved, count, countHigh, ...rest]: Uint8Array): boolean {
  const hasBuffer = rest.slice(0, 4).some((byte) => byte !== 0);
  const isLowLba = rest.slice(8).every((byte) => byte === 0);
  return size === PACKET_SIZE && reserved === 0 && count > 0 && countHigh === 0 && hasBuffer && isLowLba;
}
