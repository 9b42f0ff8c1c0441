import type { CpuEvent, Fault } from './types';

export type PortSize = 1 | 2 | 4;

/** Everything outside the processor but memory. */
export interface Board {
  readPort(port: number, size: PortSize): number;
  writePort(port: number, size: PortSize, value: number): void;
  /** The INTA cycle: gives the vector of the interrupt being taken. */
  acknowledgeInterrupt(): number;
  /** The step count reached the alarm. Called once, before the interrupt line is looked at. */
  alarm(): void;
  /** The trap instruction in ROM, with EIP past it. False declines: the step does not happen. */
  biosTrap(id: number): boolean;
  /** Whether a real-mode fault bound for this physical address should stop the run instead. */
  isUnhandled(vector: number, handler: number): boolean;
  /** The coming step is a taken jump to itself. True stops the run before it. */
  jumpsToItself(): boolean;
  /** A step ended with the entry address next. Registers may be changed. */
  arriveAtEntry(): void;
  /** Whether the local APIC is switched on, as its MSR says. */
  isApicOn: boolean;
  /** The count that `rdtsc` reads. */
  timeStamp(): number;
  emit(event: CpuEvent): void;
}

/** Why `Cpu.run` returned. */
export type CpuExit =
  | { kind: 'limit' }
  /** `endRun`, or a code mark. */
  | { kind: 'ended' }
  /** Halted, with no interrupt to take. */
  | { kind: 'halted' }
  | { kind: 'declined' }
  | { kind: 'loop' }
  /** An unhandled or triple fault, or something we lack. CS:IP is on the instruction. */
  | { kind: 'fault'; message: string; chain: Fault[] };

/** Calls `Board.biosTrap`. Outside ROM these bytes are `ud0`, as on any processor. */
export function biosTrapInstruction(id: number): number[] {
  return [0x0f, 0xff, id];
}
