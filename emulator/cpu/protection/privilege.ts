import { hex } from '../../wording';
import { generalProtection, invalidOpcode } from '../faults';
import { Flag } from '../registers';
import type { CpuState } from '../state';
import { WIDE } from './descriptors';

const IO_MAP_BASE = 0x66;

const whereWeAre = (s: CpuState): string =>
  s.mode === 'virtual-8086' ? 'this is virtual-8086 mode' : `CPL is ${s.cpl}`;

export function requireRing0(s: CpuState, mnemonic: string): void {
  if (s.cpl !== 0) generalProtection(`${mnemonic} is for ring 0, and ${whereWeAre(s)}`);
}

export function requireProtectedMode(s: CpuState, mnemonic: string): void {
  if (s.mode !== 'protected') invalidOpcode(`${mnemonic} does not exist in ${s.mode} mode`);
}

export function requireIopl(s: CpuState, mnemonic: string): void {
  if (s.cpl > s.iopl)
    generalProtection(`${mnemonic} is not allowed when IOPL is ${s.iopl} and ${whereWeAre(s)}`);
}

/** For the instructions that IOPL governs only in virtual-8086 mode. */
export function requireVirtualIopl(s: CpuState, mnemonic: string): void {
  if (s.mode === 'virtual-8086') requireIopl(s, mnemonic);
}

/** The flags that `popf` and `iret` may change at this privilege level. */
export function writableFlags(s: CpuState): number {
  const kept = Flag.Virtual8086 | (s.cpl > 0 ? Flag.Iopl : 0) | (s.cpl > s.iopl ? Flag.Interrupt : 0);
  return Flag.All & ~kept;
}

export function requirePortAccess(s: CpuState, port: number, size: number): void {
  if (s.cpl <= s.iopl && s.mode !== 'virtual-8086') return;
  const reason = bitmapObjection(s, port, size);
  if (reason)
    generalProtection(`port ${hex(port)} is closed: ${whereWeAre(s)}, IOPL is ${s.iopl}, and ${reason}`);
}

function bitmapObjection({ tr, mmu }: CpuState, port: number, size: number): string | undefined {
  if (!(tr.access & WIDE) || tr.limit < IO_MAP_BASE + 1) return 'the TSS has no I/O bitmap';
  const offset = mmu.readSystem(tr.base + IO_MAP_BASE, 2) + (port >> 3);
  if (offset + 1 > tr.limit) return "the TSS's I/O bitmap ends before it";
  const denied = (mmu.readSystem(tr.base + offset, 2) >> (port & 7)) & ((1 << size) - 1);
  return denied ? "its bit in the TSS's I/O bitmap is set" : undefined;
}
