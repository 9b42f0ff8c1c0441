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
  isA20On(): boolean;
  setA20(enabled: boolean, by: A20Switch): void;
  requestReset(message: string): void;
  /** The first word of a sector passes through a disk's data port, and then the last. */
  sectorStarted(operation: 'read' | 'write'): void;
  sectorFinished(operation: 'read' | 'write', drive: Drive, lba: number): void;
}

/** A device's interrupt request output. */
export type IrqLine = (level: boolean) => void;

/** A part whose whole state is plain data, so that a snapshot is a clone of it. */
export interface Stateful {
  state: object;
}
