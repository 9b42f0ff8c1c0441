import type { Machine } from './machine';

export * from './cpu/types';
export * from './disk/types';
export * from './types';
export { BIOS_SERVICES, findBiosService } from './bios/catalogue';
export type { KernelLoad, KernelStart } from './bios/kernel-start';
export { memoryMap, type MemoryRange } from './bios/memory-map';
export { BIOS_PROFILES, PATCHED_PARAMETER_BYTES, findProfile, type BiosProfile } from './bios/profiles';
export type { BiosServiceInfo } from './bios/service';
export { Cpu } from './cpu';
export { CP437 } from './devices/cp437';
export { findBootImage } from './disk/el-torito';
export type { EventOf } from './events';
export { parseKeys } from './keys';
export { Machine } from './machine';
export { changesBetween } from './memory/changes';
export { Memory, type MemorySnapshot } from './memory/memory';
export type { MachineOptions } from './motherboard';
export type { MachineSnapshot } from './snapshot';
export { IdleWatch, type Idleness } from './waiting/idle-watch';

/** The call that `int vector` is about to make, in words. Undefined if the BIOS has no services there. */
export const describeBiosRequest = (vector: number, machine: Machine): string | undefined =>
  machine.describeBiosRequest(vector);
