import type { DiskProgram } from '../disk/types';
import type { DebugInfo } from './debug-info';

/** A program that takes part in the boot. */
export interface Image extends DiskProgram {
  /** The file's base name. */
  name: string;
  path: string;
  role: 'program' | 'stage2' | 'source' | 'symbols' | 'bundled';
  /** Absent for a plain binary. */
  debugInfo?: DebugInfo;
}

/** A source as the editor has it now, which may not be fit to run. */
export interface Draft {
  path: string;
  bytes: Uint8Array;
  debugInfo: DebugInfo;
  hasErrors: boolean;
  /** By how many bytes it has outgrown its room, if it has. */
  excess?: number;
}
