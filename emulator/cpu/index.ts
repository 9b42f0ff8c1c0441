export { biosTrapInstruction, type Board, type CpuExit } from './board';
export { Cpu } from './cpu';
export type { CpuSnapshot } from './snapshot';
export * from './types';
export { PROCESSOR_FEATURES } from './instructions/model';
export { PROCESSOR_SIGNATURE } from './registers';
