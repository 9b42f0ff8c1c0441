import type { Drive } from '../disk/drives';
import type { A20Switch } from '../types';

export const Irq = {
  timer: 0,
  keyboard: 1,
  cascade: 2,
  serial: 4,
  clock: 8,
  disk: 14,
  secondDisk: 15,
  /** Not a line of the bus, but asked about like one. */
  apicTimer: 24,
} as const;

/** What a device can see and do outside itself. */
export interface Wiring {
  /** In cycles since power-on. */
  now(): number;
  /** The guest read something that stays as it is until `changesAt`. */
  polledClock(changesAt: number): void;
  /** The guest looked for a key and found none. */
  polledKeyboard(): void;
  /** The guest gave the keyboard controller an order, so its last looks were not for a key. */
  commandedKeyboard(): void;
  /** The guest did something that shows it is not merely waiting. */
  progressed(): void;
  output(channel: 'serial' | 'debug-port', byte: number): void;
  /** Tells the user, in one line, how a device has been set up. */
  log(text: string): void;
  isA20On(): boolean;
  setA20(enabled: boolean, by: A20Switch): void;
  requestReset(message: string): void;
  /** The first word of a sector passes through a disk's data port, and then the last. */
  sectorStarted(operation: 'read' | 'write'): void;
  sectorFinished(operation: 'read' | 'write', drive: Drive, lba: number): void;
}

/** A device's interrupt request output. The 8259As may see another level than the I/O APIC. */
export type IrqLine = (level: boolean, levelAtPic?: boolean) => void;

/** A part whose whole state is plain data, so that a snapshot is a clone of it. */
export interface Stateful {
  state: object;
}
