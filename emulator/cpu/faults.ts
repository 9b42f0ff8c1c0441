import { hex } from '../wording';
import type { CpuExit } from './board';
import type { Fault } from './types';

export const Vector = {
  DivideError: 0,
  Debug: 1,
  Breakpoint: 3,
  Overflow: 4,
  BoundRange: 5,
  InvalidOpcode: 6,
  DeviceNotAvailable: 7,
  DoubleFault: 8,
  InvalidTss: 10,
  SegmentNotPresent: 11,
  StackFault: 12,
  GeneralProtection: 13,
  PageFault: 14,
  AlignmentCheck: 17,
} as const;

const MNEMONICS = 'DE DB NMI BP OF BR UD NM DF MP TS NP SS GP PF - MF AC'.split(' ');

/** An exception in the guest, thrown to abandon the instruction. Not an Error: a stack trace costs too much. */
export class GuestFault {
  constructor(
    readonly vector: number,
    readonly reason: string,
    readonly errorCode?: number,
    /** For CR2. */
    readonly address?: number,
  ) {}

  /** Real mode pushes no error codes. */
  describe(realMode: boolean): Fault {
    const { vector, errorCode, reason } = this;
    const name = `#${MNEMONICS[vector]}`;
    if (realMode || errorCode === undefined) return { vector, message: `${name}: ${reason}` };
    return { vector, errorCode, message: `${name}(${errorCode === 0 ? 0 : hex(errorCode)}): ${reason}` };
  }
}

/** Thrown to return from the run as if the instruction had not begun. */
export class RunStop {
  constructor(readonly exit: CpuExit) {}
}

function abandon(signal: GuestFault | RunStop): never {
  // eslint-disable-next-line @typescript-eslint/only-throw-error -- control flow, caught by the run loop
  throw signal;
}

export function raise(vector: number, reason: string, errorCode?: number, address?: number): never {
  abandon(new GuestFault(vector, reason, errorCode, address));
}

export function generalProtection(reason: string, errorCode = 0): never {
  raise(Vector.GeneralProtection, reason, errorCode);
}

export function invalidOpcode(reason: string): never {
  raise(Vector.InvalidOpcode, reason);
}

export function stopRun(exit: CpuExit): never {
  abandon(new RunStop(exit));
}

/** Stops on something that real processors do and this one does not. */
export function unsupported(what: string): never {
  stopRun({ kind: 'fault', message: `${what} is not supported by Bootscope's processor`, chain: [] });
}
