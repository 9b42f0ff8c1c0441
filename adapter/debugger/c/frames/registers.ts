// The registers of each frame. No unwind tables are needed: a caller's are those at the moment of its call.
import type { CallRecord, GeneralName, Machine } from '../../../../emulator';
import { selectorBase } from '../../../x86/descriptors';
import { readNumber } from '../../../x86/linear-memory';
import type { Past } from './past';

/** In the order of the numbers that the i386 ABI gives them for DWARF. */
export const DWARF_REGISTERS: readonly GeneralName[] = [
  'eax',
  'ecx',
  'edx',
  'ebx',
  'esp',
  'ebp',
  'esi',
  'edi',
];
export const ESP = 4;
const VIRTUAL_8086 = 1 << 17;

export interface Segments {
  codeBase: number;
  dataBase: number;
  stackBase: number;
}

export interface FrameRegisters extends Segments {
  /** The moment at which memory went with these. */
  steps: number;
  /** By DWARF's number. */
  general: readonly number[];
}

export function segmentsOf({ cpu }: Machine): Segments {
  return {
    codeBase: cpu.segment('cs').base,
    dataBase: cpu.segment('ds').base,
    stackBase: cpu.segment('ss').base,
  };
}

export function registersOf(machine: Machine): FrameRegisters {
  const general = DWARF_REGISTERS.map((name) => machine.cpu.get(name));
  return { ...segmentsOf(machine), steps: machine.steps, general };
}

/** Of the code that made the call or was interrupted, just before that. */
export function registersBefore(past: Past, call: CallRecord): FrameRegisters {
  return past.remember(`before ${call.entered} ${call.kind} ${call.stackAddress}`, () => {
    if (call.kind !== 'hardware-interrupt') {
      const before = past.at(call.entered - 1);
      if (before.cpu.linearPc === call.address) return registersOf(before);
    }
    return interruptedRegisters(past.at(call.entered), call);
  });
}

/**
 * An interrupt or a trap is delivered in the same step as the instruction before it, so no moment lies between
 * them. What the delivery changed is on the handler's stack.
 */
function interruptedRegisters(machine: Machine, call: CallRecord): FrameRegisters {
  const { cpu } = machine;
  const now = { ...registersOf(machine), codeBase: (call.address - call.eip) >>> 0 };
  const isReal = cpu.mode === 'real';
  const size = !isReal && readNumber(machine, call.stackAddress + 4, 2) === call.cs ? 4 : 2;
  const pushed = (index: number, length = size): number =>
    readNumber(machine, call.stackAddress + index * size, length) ?? 0;
  const withStack = (esp: number): number[] => now.general.with(ESP, esp >>> 0);
  if (pushed(2) & VIRTUAL_8086) {
    const [stackBase, dataBase] = [pushed(4, 2) * 16, pushed(6, 2) * 16];
    return { ...now, general: withStack(pushed(3)), stackBase, dataBase };
  }
  if (!isReal && (call.cs & 3) > cpu.cpl) {
    return { ...now, general: withStack(pushed(3)), stackBase: selectorBase(machine, pushed(4, 2)) };
  }
  return { ...now, general: withStack(call.stackAddress + 3 * size - now.stackBase) };
}
