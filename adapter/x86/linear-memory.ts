import type { Machine } from '../../emulator';
import { joinBytes } from '../common/bytes';
import { LONGEST_INSTRUCTION } from './decode';

export const PAGE_SIZE = 0x1000;
export const ADDRESS_SPACE = 2 ** 32;

export interface PhysicalRange {
  address: number;
  length: number;
}

export const isPaging = ({ cpu }: Machine): boolean => cpu.get('cr0') >>> 31 === 1;

/** Where a linear range lies, up to its first byte that is not mapped to memory. */
export function physicalRanges(machine: Machine, linear: number, length: number): PhysicalRange[] {
  const ranges: PhysicalRange[] = [];
  for (let at = linear; at >= 0 && at < Math.min(linear + length, ADDRESS_SPACE);) {
    const address = machine.cpu.physicalAddress(at);
    if (address === undefined || address >= machine.memory.size) break;
    const size = Math.min(linear + length - at, PAGE_SIZE - (at % PAGE_SIZE));
    const last = ranges.at(-1);
    if (last && last.address + last.length === address) last.length += size;
    else ranges.push({ address, length: size });
    at += size;
  }
  return ranges;
}

/** Memory as the program sees it. Shorter than asked where memory ends. */
export function readLinear(machine: Machine, linear: number, length: number): Uint8Array {
  const parts = physicalRanges(machine, linear, length).map((range) =>
    machine.memory.peekBytes(range.address, range.length),
  );
  return parts.length === 1 ? parts[0] : joinBytes(parts);
}

/** How many bytes from `linear` on, up to `most`, lie before the next one that can be read. */
export function unreadableLength(machine: Machine, linear: number, most: number): number {
  let at = Math.max(linear, 0);
  while (at < linear + most && physicalRanges(machine, at, 1).length === 0)
    at += PAGE_SIZE - (at % PAGE_SIZE);
  return Math.min(at - linear, most);
}

export function readNumber(machine: Machine, linear: number, size: number): number | undefined {
  let value = 0;
  for (let index = size - 1; index >= 0; index--) {
    const address = machine.cpu.physicalAddress((linear + index) >>> 0);
    if (address === undefined || address >= machine.memory.size) return undefined;
    value = value * 256 + machine.memory.peek(address);
  }
  return value;
}

export function nextInstructionBytes(machine: Machine): Uint8Array {
  return readLinear(machine, machine.cpu.linearPc, LONGEST_INSTRUCTION);
}

export function isInBios(machine: Machine, linear = machine.cpu.linearPc): boolean {
  const address = machine.cpu.physicalAddress(linear);
  return address !== undefined && machine.isBiosCode(address);
}

/** `linear` itself or, when that is in the BIOS, the instruction that called it. */
export function outsideBios(machine: Machine, linear: number): number {
  if (!isInBios(machine, linear)) return linear;
  return machine.cpu.callStack().findLast((call) => !isInBios(machine, call.address))?.address ?? linear;
}
