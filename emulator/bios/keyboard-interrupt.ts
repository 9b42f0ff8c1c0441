import { EXTENDED, RELEASED, Scan } from '../devices/scan-codes';
import { Bda } from './data-area';
import { storeKey } from './key-buffer';
import { ShiftFlag, keyWord } from './key-words';
import type { Pc } from './service';

/** In the byte at 0x496. */
const AFTER_EXTENDED_PREFIX = 0x02;
export const RIGHT_CONTROL_AND_ALT = 0x0c;
/** At 0x472, it tells the self-test that the power was not off. */
const WARM_BOOT = 0x1234;

type Bit = [address: number, mask: number];

/** The bits that are set while a key is down. */
const HELD_BITS = new Map<number, Bit[]>([
  [Scan.leftShift, [[Bda.shiftFlags, ShiftFlag.left]]],
  [Scan.rightShift, [[Bda.shiftFlags, ShiftFlag.right]]],
  [
    Scan.control,
    [
      [Bda.shiftFlags, ShiftFlag.control],
      [Bda.keysHeld, 0x01],
    ],
  ],
  [
    Scan.alt,
    [
      [Bda.shiftFlags, ShiftFlag.alt],
      [Bda.keysHeld, 0x02],
    ],
  ],
  [
    Scan.rightControl,
    [
      [Bda.shiftFlags, ShiftFlag.control],
      [Bda.keyboardMode, 0x04],
    ],
  ],
  [
    Scan.rightAlt,
    [
      [Bda.shiftFlags, ShiftFlag.alt],
      [Bda.keyboardMode, 0x08],
    ],
  ],
]);

/** Each has the same bit at 0x417 while it is on, and at 0x418 while it is down. */
const LOCKS = new Map<number, number>([
  [Scan.scrollLock, ShiftFlag.scrollLock],
  [Scan.numLock, ShiftFlag.numLock],
  [Scan.capsLock, ShiftFlag.capsLock],
]);

function setBit({ memory }: Pc, [address, mask]: Bit, on: boolean): void {
  const byte = memory.read8(address);
  memory.write8(address, on ? byte | mask : byte & ~mask);
}

/** IRQ 1's work on one byte from the keyboard: keeps the shift flags, and puts keys in the buffer. */
export function takeScanCode(pc: Pc, byte: number): void {
  const { memory } = pc;
  const isExtended = (memory.read8(Bda.keyboardMode) & AFTER_EXTENDED_PREFIX) !== 0;
  setBit(pc, [Bda.keyboardMode, AFTER_EXTENDED_PREFIX], byte === EXTENDED);
  if (byte === EXTENDED) return;
  const scanCode = (isExtended ? EXTENDED << 8 : 0) | (byte & ~RELEASED);
  const isDown = !(byte & RELEASED);
  const [heldBits, lock] = [HELD_BITS.get(scanCode), LOCKS.get(scanCode)];
  if (heldBits) {
    for (const bit of heldBits) setBit(pc, bit, isDown);
  } else if (lock !== undefined) {
    setBit(pc, [Bda.keysHeld, lock], isDown);
    if (isDown) memory.write8(Bda.shiftFlags, memory.read8(Bda.shiftFlags) ^ lock);
  } else if (isDown) {
    takeKey(pc, scanCode);
  }
}

function takeKey(pc: Pc, scanCode: number): void {
  const flags = pc.memory.read8(Bda.shiftFlags);
  if ((scanCode & 0xff) === Scan.keypadDelete && flags & ShiftFlag.control && flags & ShiftFlag.alt) {
    pc.memory.write16(Bda.resetFlag, WARM_BOOT);
    return pc.host.requestReset('Ctrl-Alt-Delete rebooted the machine.');
  }
  const word = keyWord(scanCode, flags);
  if (word !== undefined) storeKey(pc, word);
}
