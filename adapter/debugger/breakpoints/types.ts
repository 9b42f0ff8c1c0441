import type { WatchedData } from '../c/watched';

export interface Clauses {
  condition?: string;
  hitCondition?: string;
  logMessage?: string;
}

export type Access = 'read' | 'write' | 'readWrite';

export type Filter = 'faults' | 'interrupts' | 'ports' | 'mode-switch' | 'new-code';

/** Addresses are linear. */
export type Target =
  | { kind: 'line'; file: string; line: number }
  | { kind: 'function'; name: string }
  | { kind: 'instruction'; address: number }
  | ({ kind: 'data'; access: Access; name?: string } & WatchedData)
  | { kind: 'filter'; filter: Filter };

export type BreakpointRequest = Target & Clauses & { id: number };

export interface BreakpointStatus {
  id: number;
  verified: boolean;
  message?: string;
  /** Where a line breakpoint ended up. */
  line?: number;
}
