import type { CpuEvent, Fault } from './cpu/types';

export type A20Switch = 'keyboard controller' | 'port 0x92' | 'BIOS';

/** What an int 13h call asked for, whether or not it was done. */
export interface DiskRequest {
  drive: number;
  lba?: number;
  sectors?: number;
  /** The buffer's linear address. */
  address?: number;
}

export type MachineEvent =
  | CpuEvent
  /** A finished BIOS service; `text` is one line in words. */
  | {
      kind: 'bios-call';
      vector: number;
      /** AH on entry. */
      service: number;
      text: string;
      failed: boolean;
      /** Printing a character or polling: too frequent for a line each. */
      routine: boolean;
      /** The error code that a failed call left in AH. */
      status?: number;
      disk?: DiskRequest;
    }
  /** Sectors moved by the BIOS, the boot sector included, or by `rep ins` and `rep outs`. Sent afterwards. */
  | {
      kind: 'disk-transfer';
      write: boolean;
      drive: number;
      /** This and the count are in sectors of 512 bytes from the start of the volume, on a CD too. */
      lba: number;
      sectors: number;
      /** Physical. */
      address: number;
      /** The drive is not the one that holds `Machine.disk`. */
      otherDisk?: true;
      /** With `otherDisk`, the index in `Machine.volumes`. A blank disk has none. */
      volume?: number;
    }
  /** A part of a kernel or of a module was put in memory, at a physical address. */
  | { kind: 'file-load'; volume: number; offset: number; length: number; address: number }
  /** The BIOS has loaded a kernel or a CD's boot image; `text` says in words what was done. */
  | { kind: 'boot'; protocol: string; text: string }
  /** A device has been set up; `text` is one line in words. */
  | { kind: 'device'; text: string }
  | { kind: 'output'; channel: 'screen' | 'serial' | 'debug-port'; text: string }
  | { kind: 'a20'; enabled: boolean; by: A20Switch }
  /** The next instruction is the first of the program under test. */
  | { kind: 'program-entry' }
  | { kind: 'reset' };

/** The guest waited, and its time has been moved on. A host may sleep as long. */
export interface Idle {
  kind: 'idle';
  milliseconds: number;
  /** Since it last printed, took a key or used the disk. */
  quietMilliseconds: number;
  /** It has asked for a key since its last wait. */
  pollsKeyboard: boolean;
  /** It is in the BIOS's blocking read, where only its own interrupt handlers run. */
  blocksOnKey: boolean;
  /** A key would reach a handler of its own. */
  handlesKeyboard: boolean;
}

/** Why `Machine.run` returned. */
export type RunResult =
  /** The steps asked for are done. */
  | { kind: 'limit' }
  /** A code mark, or `requestStop`. */
  | { kind: 'requested' }
  | Idle
  /** Nothing happens until a key is pressed. */
  | { kind: 'key-wait' }
  /** The next step resets the machine. */
  | { kind: 'reboot'; message: string }
  /** Dead ends: running again gives the same answer until the state is changed. */
  | { kind: 'halt' | 'loop' | 'no-boot'; message: string }
  /** An unhandled or triple fault, or an instruction we lack. CS:IP is on it, and it is not counted. */
  | { kind: 'fault'; message: string; chain: Fault[] };

export interface MemoryAccess {
  /** Physical, after the A20 gate. */
  address: number;
  length: number;
  write: boolean;
  /** What the range held. */
  before: Uint8Array;
  /** What it holds now; the same bytes for a read. */
  after: Uint8Array;
}

export interface MemoryWatch {
  address: number;
  length: number;
  read: boolean;
  write: boolean;
  /** Called during the step, with the whole of each access that touches the range. Not for fetches. */
  onAccess(access: MemoryAccess): void;
}

export interface Key {
  /** Set 1 make code; 0xe0xx for an extended key. */
  scanCode: number;
  /** 0 when the key has no character. */
  ascii: number;
  shift?: boolean;
  control?: boolean;
  alt?: boolean;
}

/** A key going down or up. One that goes down again without going up repeats. */
export interface KeyMove {
  /** As in `Key`. */
  scanCode: number;
  down: boolean;
  /** The lock that decides what this key types, and whether it must be on. It is tapped first if need be. */
  lock?: { scanCode: number; on: boolean };
}

export type ScreenContents =
  | {
      kind: 'text';
      columns: number;
      rows: number;
      /** Character and attribute for each cell. */
      cells: Uint8Array;
      cursor?: { column: number; row: number };
      /** Red, green and blue, 0 to 255, for each of 16 colours. */
      palette: Uint8Array;
      /** Whether an attribute's top bit means blinking rather than a bright background. */
      blink?: boolean;
    }
  | { kind: 'graphics'; width: number; height: number; pixels: Uint8Array; palette: Uint8Array }
  | { kind: 'unsupported'; mode: number };

export type Unsubscribe = () => void;
