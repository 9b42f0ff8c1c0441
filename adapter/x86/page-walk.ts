import type { Machine } from '../../emulator';
import { hex } from '../common/format';
import { isPaging } from './linear-memory';

function describeEntry(entry: number): string {
  if (!(entry & 1)) return 'not present';
  const words = [entry & 2 ? 'writable' : 'read-only', entry & 4 ? 'user' : 'supervisor'];
  return [...words, ...(entry & 0x20 ? ['accessed'] : []), ...(entry & 0x40 ? ['dirty'] : [])].join(', ');
}

/** The entries that the processor reads to translate an address, and where they lead. */
export function walkPages(machine: Machine, linear: number): { name: string; value: string }[] {
  const steps = [{ name: 'linear', value: hex(linear) }];
  for (const { level, index, address, value, isLarge } of machine.cpu.pageEntries(linear)) {
    steps.push({
      name: `${level}[${hex(index)}]`,
      value: `${hex(value, 8)} at ${hex(address)}: ${describeEntry(value)}${isLarge ? ', 4 MiB' : ''}`,
    });
  }
  const physical = machine.cpu.physicalAddress(linear);
  const result = physical === undefined ? 'none' : hex(physical);
  return [...steps, { name: 'physical', value: isPaging(machine) ? result : `${result} (paging is off)` }];
}
