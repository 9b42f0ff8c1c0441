import type { Machine } from '../../emulator';
import { hex } from '../common/format';
import { isPaging, littleEndian } from './linear-memory';

const LARGE_PAGES = 0x10;

function describeEntry(entry: number): string {
  if (!(entry & 1)) return 'not present';
  const words = [entry & 2 ? 'writable' : 'read-only', entry & 4 ? 'user' : 'supervisor'];
  return [...words, ...(entry & 0x20 ? ['accessed'] : []), ...(entry & 0x40 ? ['dirty'] : [])].join(', ');
}

/** The entries that the processor reads to translate an address, and where they lead. */
export function walkPages(machine: Machine, linear: number): { name: string; value: string }[] {
  const steps = [{ name: 'linear', value: hex(linear) }];
  let table = machine.cpu.get('cr3');
  for (const [name, shift] of isPaging(machine)
    ? ([
        ['directory', 22],
        ['table', 12],
      ] as const)
    : []) {
    const index = (linear >>> shift) & 0x3ff;
    const address = ((table & ~0xfff) >>> 0) + index * 4;
    table = littleEndian(machine.memory.peekBytes(address, 4));
    const isLarge = shift === 22 && table & 0x80 && machine.cpu.get('cr4') & LARGE_PAGES;
    const value = `${hex(table, 8)} at ${hex(address)}: ${describeEntry(table)}${isLarge ? ', 4 MiB' : ''}`;
    steps.push({ name: `${name}[${hex(index)}]`, value });
    if (!(table & 1) || isLarge) break;
  }
  const physical = machine.cpu.physicalAddress(linear);
  const result = physical === undefined ? 'none' : hex(physical);
  return [...steps, { name: 'physical', value: isPaging(machine) ? result : `${result} (paging is off)` }];
}
