import type { Cpu, SegmentName } from '../cpu';
import type { Chipset } from '../devices/chipset';
import type { Wiring } from '../devices/wiring';
import type { Drives } from '../disk/drives';
import type { DiskRequest, MachineEvent } from '../types';
import { farPointer } from '../wording';
import type { GuestMemory } from './guest-memory';
import type { KernelStart } from './kernel-start';
import type { BiosProfile } from './profiles';
import { ROM_SEGMENT, isInRom } from './rom';

export const initialBiosState = () => ({
  /** False from a reset until the self-test has run. */
  started: false,
  awaitingProgram: false,
  /** The sector that was last loaded at 0x7c00. */
  sectorAtEntry: undefined as number | undefined,
  /** Why nothing more can be booted. */
  bootFailure: '',
  floppyFailuresLeft: 0,
  /** An image on the CD stands in for a drive. */
  isEmulating: false,
  /** An int 15h/86h in progress, known by its caller's stack. */
  wait: undefined as { until: number; stack: number } | undefined,
  /** For turning cursor moves into lines of output: the row last written on, and a cell written in place. */
  echoRow: undefined as number | undefined,
  echoCell: undefined as number | undefined,
});

/** What the BIOS needs from the machine, beyond what a device has. */
export interface BiosHost extends Wiring {
  emit(event: MachineEvent): void;
  /** Copies past paging and the A20 gate. */
  copyPhysical(source: number, destination: number, length: number): void;
  /** Lets time pass, up to `until` or the next interrupt. */
  sleep(until: number): void;
  /** Lets time pass towards the next key. False when none is on its way: the trap must then decline. */
  awaitKey(): boolean;
  /** Ends the run after this step, with the program still there to be inspected. */
  announceReboot(message: string): void;
  /** Gives the reason for a trap that is about to decline. */
  refuse(kind: 'halt' | 'no-boot', message: string): void;
}

/** All that a service works on. */
export interface Pc {
  cpu: Cpu;
  memory: GuestMemory;
  memorySize: number;
  chipset: Chipset;
  drives: Drives;
  kernel?: KernelStart;
  profile: BiosProfile;
  host: BiosHost;
  state: ReturnType<typeof initialBiosState>;
}

export interface Outcome {
  /** What came of the call, in words; `ok` if absent. */
  result?: string;
  failed?: boolean;
  status?: number;
}

/** The call is not over: interrupts are let in and it is tried again, or it has not begun at all. */
export type Unfinished = 'retry' | 'decline';

export interface BiosServiceInfo {
  vector: number;
  /** AH. */
  service?: number;
  /** AL, where it picks among functions with different inputs. */
  subservice?: number;
  name: string;
  summary: string;
  /** The registers that it always depends on. */
  inputs: string[];
  /** The registers and flags that it sets. */
  outputs: string[];
}

export interface Service extends BiosServiceInfo {
  /** Called too often for a line each. */
  routine?: boolean;
  /** The call in words, if its name does not say it all. It changes nothing. */
  request?(pc: Pc): string;
  diskRequest?(pc: Pc): DiskRequest;
  run(pc: Pc): Outcome | Unfinished | void;
}

type Definition = Omit<Service, 'vector' | 'inputs' | 'outputs'> & { inputs?: string; outputs?: string };

/** Registers are listed with spaces between; those that select the service are added. */
export function defineServices(vector: number, definitions: Definition[]): Service[] {
  const names = (list = '') => list.split(' ').filter(Boolean);
  return definitions.map((definition) => ({
    ...definition,
    vector,
    inputs: [
      ...(definition.service === undefined ? [] : ['ah']),
      ...(definition.subservice === undefined ? [] : ['al']),
      ...names(definition.inputs),
    ],
    outputs: names(definition.outputs),
  }));
}

export const addressOf = ({ cpu }: Pc, segment: SegmentName, offset: number): number =>
  cpu.segment(segment).base + offset;

export const pointerText = ({ cpu }: Pc, segment: SegmentName, offset: number): string =>
  farPointer(cpu.get(segment), offset);

/** The caller gets its flags from the interrupt frame, by the stub's `iret`. */
function setReturnFlag(pc: Pc, flag: number, on: boolean): void {
  const address = addressOf(pc, 'ss', (pc.cpu.sp + 4) & 0xffff);
  const flags = pc.memory.read16(address);
  pc.memory.write16(address, on ? flags | flag : flags & ~flag);
}

export const setCarry = (pc: Pc, on: boolean): void => setReturnFlag(pc, 0x01, on);
export const setZero = (pc: Pc, on: boolean): void => setReturnFlag(pc, 0x40, on);

/** Clears CF and AH. */
export function succeed(pc: Pc, result?: string): Outcome {
  pc.cpu.ah = 0;
  setCarry(pc, false);
  return { result };
}

/** Sets CF, and AH if there is a status. */
export function fail(pc: Pc, result: string, status?: number): Outcome {
  if (status !== undefined) pc.cpu.ah = status;
  setCarry(pc, true);
  return { result, failed: true, status };
}

export function jumpInRom({ cpu }: Pc, offset: number): void {
  cpu.set('cs', ROM_SEGMENT);
  cpu.set('eip', offset);
}

export function isHooked({ memory }: Pick<Pc, 'memory'>, vector: number): boolean {
  return !isInRom((memory.read16(vector * 4 + 2) << 4) + memory.read16(vector * 4));
}

/** A real BIOS polls with interrupts on, so a caller that has them off still gets its ticks and keys. */
export const mustLetInterruptIn = ({ chipset, cpu }: Pc): boolean =>
  chipset.interrupts.isRequesting && !cpu.interruptsEnabled && cpu.mode === 'real';
