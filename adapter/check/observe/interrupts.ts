import type { Machine } from '../../../emulator';
import { readNumber } from '../../x86/linear-memory';

/** The timer's interrupt, the hook that it calls, and the keyboard's. */
const HARDWARE_VECTORS = [0x08, 0x1c, 0x09];

/** Whether code of the program's own may run between any two instructions. */
export function mayBeInterruptedByProgram(machine: Machine): boolean {
  if (!machine.cpu.interruptsEnabled) return false;
  if (machine.cpu.mode !== 'real') return true;
  return HARDWARE_VECTORS.some((vector) => {
    const handler = readNumber(machine, vector * 4, 4) ?? 0;
    return !machine.isBiosCode((handler >>> 16) * 16 + (handler & 0xffff));
  });
}
