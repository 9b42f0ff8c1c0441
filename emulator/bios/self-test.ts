import { Cmos } from '../devices/rtc';
import { CYCLES_PER_TICK } from '../devices/time';
import { COM1 } from '../devices/uart';
import { isHardDisk } from '../disk/drives';
import { Bda, EXTENDED_DATA_AREA, ONE_MIB } from './data-area';
import { buildVectorTable } from './rom';
import type { Pc } from './service';
import { setVideoMode } from './video-modes';

/** One serial port and 80x25 colour text; a floppy drive adds bit 0. */
const EQUIPMENT = 0x0220;
const ENHANCED_KEYBOARD = 0x10;

/** Ports, each with the bytes that it is sent. */
const CHIPSET_SETUP: [port: number, ...bytes: number[]][] = [
  // IRQs 0 to 7 go to vector 08h and the others to 70h. The timer, keyboard, floppy and disk are unmasked.
  [0x20, 0x11],
  [0x21, 0x08, 0x04, 0x01, 0xb8],
  [0xa0, 0x11],
  [0xa1, 0x70, 0x02, 0x01, 0x8e],
  // Counter 0 divides by 65,536, and counter 1 times the memory refresh.
  [0x43, 0x34],
  [0x40, 0, 0],
  [0x43, 0x54],
  [0x41, 18],
];

function setUpDevices({ chipset }: Pc): void {
  for (const [port, ...bytes] of CHIPSET_SETUP) for (const byte of bytes) chipset.write(port, 1, byte);
  // Translated scan codes, with an interrupt for each.
  chipset.keyboard.write(0x64, 0x60);
  chipset.keyboard.write(0x60, 0x65);
}

function fillCmos({ chipset: { clock }, drives, memorySize }: Pc): void {
  const writeWord = (index: number, value: number) => {
    clock.writeRegister(index, value & 0xff);
    clock.writeRegister(index + 1, value >> 8);
  };
  const extendedKiB = Math.min(0xffff, (memorySize - ONE_MIB) >> 10);
  writeWord(Cmos.statusA, 0x0226);
  clock.writeRegister(0x10, (drives.real.at(0)?.floppyType ?? 0) << 4);
  writeWord(0x15, 640);
  writeWord(0x17, extendedKiB);
  writeWord(0x30, extendedKiB);
  writeWord(0x34, Math.max(0, memorySize - 16 * ONE_MIB) >> 16);
}

function fillDataAreas({ memory, drives, chipset }: Pc): void {
  const hardDiskCount = drives.real.filter(isHardDisk).length;
  const hasFloppy = drives.real.some(({ kind }) => kind === 'floppy');
  const resetFlag = memory.read16(Bda.resetFlag);
  memory.writeBytes(Bda.start, new Uint8Array(Bda.end - Bda.start));
  memory.write16(Bda.serialPorts, COM1);
  memory.write8(Bda.serialTimeouts, 10);
  memory.write16(Bda.extendedSegment, EXTENDED_DATA_AREA >> 4);
  memory.write16(Bda.equipment, hasFloppy ? EQUIPMENT | 1 : EQUIPMENT);
  memory.write16(Bda.memoryKiB, EXTENDED_DATA_AREA >> 10);
  for (const field of [Bda.keyHead, Bda.keyTail, Bda.keyBufferStart]) {
    memory.write16(field, Bda.keyBuffer - Bda.start);
  }
  memory.write16(Bda.keyBufferEnd, Bda.keyBufferLimit - Bda.start);
  memory.write8(Bda.keyboardMode, ENHANCED_KEYBOARD);
  memory.write32(Bda.ticks, Math.floor(chipset.clock.sinceMidnight / CYCLES_PER_TICK));
  memory.write16(Bda.resetFlag, resetFlag);
  memory.write8(Bda.hardDiskCount, hardDiskCount);
  memory.write8(EXTENDED_DATA_AREA, 1); // its size in KiB
}

/** The power-on self-test: leaves the machine as a boot sector expects to find it. */
export function runSelfTest(pc: Pc): void {
  pc.memory.writeBytes(0, buildVectorTable());
  setUpDevices(pc);
  fillCmos(pc);
  fillDataAreas(pc);
  setVideoMode(pc, 3);
}
