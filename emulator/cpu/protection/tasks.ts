import { hex } from '../../wording';
import { Dr6, Dr7 } from '../debug-registers';
import { raise, Vector } from '../faults';
import { Cr0, Flag, Reg } from '../registers';
import { saveState } from '../snapshot';
import type { CpuState } from '../state';
import { checkTarget, enterCode, resumedCode } from './code-segments';
import { BUSY, type Descriptor, readGlobalDescriptor, rplOf, SystemType, WIDE } from './descriptors';
import { loadLdt, loadSegment } from './segment-loads';

/** From `eip` on, both kinds of TSS hold the flags, the general registers, the segments and the LDT. */
const NARROW_TSS = { size: 2, eip: 0x0e, segments: 4, minimumLimit: 0x2b };
const WIDE_TSS = { size: 4, eip: 0x20, segments: 6, minimumLimit: 0x67 };
const TSS_CR3 = 0x1c;
const TSS_TRAP = 0x64;
const GENERAL_REGISTERS = 8;

const layoutOf = (access: number) => (access & WIDE ? WIDE_TSS : NARROW_TSS);

export function availableTss(s: CpuState, selector: number): Descriptor {
  const tss = readGlobalDescriptor(s, selector, Vector.GeneralProtection, 'TR');
  if (tss.systemType !== SystemType.Tss) tss.rejectType(Vector.GeneralProtection, 'an available TSS');
  tss.requirePresent();
  return tss;
}

export function loadTaskRegister(s: CpuState, tss: Descriptor): void {
  s.mmu.writeSystem(tss.address + 5, 1, tss.access | BUSY);
  tss.copyTo(s.tr, tss.selector, tss.access | BUSY);
}

/** `iret` with NT set. */
export function returnFromTask(s: CpuState, nextEip: number): void {
  const link = s.mmu.readSystem(s.tr.base, 2);
  if ((link & 0xfffc) === 0) raise(Vector.InvalidTss, "iret with NT set, but the TSS's back link is null", 0);
  const tss = readGlobalDescriptor(s, link, Vector.InvalidTss, 'TR');
  if (tss.systemType !== SystemType.BusyTss)
    tss.rejectType(Vector.InvalidTss, 'the busy TSS that iret with NT needs');
  tss.requirePresent();
  switchTask(s, tss, 'return', nextEip, s.eflags & ~Flag.NestedTask);
}

export function switchTask(
  s: CpuState,
  tss: Descriptor,
  cause: 'jump' | 'call' | 'return',
  oldEip: number,
  oldFlags = s.eflags,
): void {
  const { mmu, tr } = s;
  const { minimumLimit } = layoutOf(tss.access);
  if (tss.limit < minimumLimit) {
    tss.reject(Vector.InvalidTss, `names a TSS whose limit ${hex(tss.limit)} is below ${hex(minimumLimit)}`);
  }
  // Page faults come now, while the old task can still be restarted.
  mmu.prepareSystemWrite(tr.base, layoutOf(tr.access).minimumLimit - 3);
  mmu.readSystem(tss.base, 1);
  mmu.readSystem(tss.base + minimumLimit, 1);

  s.undo ??= { registers: saveState(s), writes: [] };
  saveTask(s, oldEip, oldFlags);
  s.calls.park(tr.base);
  if (cause === 'call') {
    mmu.writeSystem(tss.base, 2, tr.selector);
  } else {
    const accessAt = s.gdtr.base + (tr.selector & ~7) + 5;
    mmu.writeSystem(accessAt, 1, mmu.readSystem(accessAt, 1) & ~BUSY);
  }
  loadTaskRegister(s, tss);
  loadTask(s, cause === 'call' ? Flag.NestedTask : 0);
}

function saveTask(s: CpuState, eip: number, flags: number): void {
  const layout = layoutOf(s.tr.access);
  const { size } = layout;
  const start = s.tr.base + layout.eip;
  const values = [eip, flags, ...s.regs.subarray(0, GENERAL_REGISTERS)];
  values.forEach((value, index) => s.mmu.writeSystem(start + index * size, size, value));
  s.segments.slice(0, layout.segments).forEach(({ selector }, index) => {
    s.mmu.writeSystem(start + (values.length + index) * size, 2, selector);
  });
}

/** A fault from here on belongs to the new task. */
function loadTask(s: CpuState, extraFlags: number): void {
  const { mmu, tr } = s;
  const layout = layoutOf(tr.access);
  const wide = layout === WIDE_TSS;
  const [eip, flags, ...rest] = Array.from(
    { length: 2 + GENERAL_REGISTERS + layout.segments + 1 },
    (_, index) => mmu.readSystem(tr.base + layout.eip + index * layout.size, layout.size),
  );
  const selectors = rest.splice(GENERAL_REGISTERS).map((selector) => selector & 0xffff);
  const [ldt] = selectors.splice(layout.segments);
  const traps = wide && mmu.readSystem(tr.base + TSS_TRAP, 1) & 1;
  if (wide && s.cr0 & Cr0.Paging) s.cr3 = mmu.readSystem(tr.base + TSS_CR3, 4);
  mmu.flush();

  s.cr0 |= Cr0.TaskSwitched;
  s.dr[7] &= ~Dr7.LocalEnables;
  s.eip = eip;
  s.inRep = false;
  // A 16-bit TSS leaves the upper halves all ones.
  s.regs.set(wide ? rest : rest.map((value) => value | 0xffff0000), Reg.Eax);
  s.segments.forEach((segment, index) => segment.loadNull(selectors[index] ?? 0));
  s.ldtr.loadNull(0);
  s.calls.beginThread(s.steps + 1);
  s.setFlags(flags | extraFlags, Flag.All);
  const virtual = s.mode === 'virtual-8086';
  s.setCpl(virtual ? 3 : rplOf(s.cs.selector));
  s.calls.resume(tr.base);
  s.board.emit({ kind: 'stack-switch' });
  if (virtual) for (const segment of s.segments) segment.loadVirtual(segment.selector);

  loadLdt(s, ldt, Vector.InvalidTss, Vector.InvalidTss);
  if (!virtual) {
    loadSegment(s, s.ss, s.ss.selector, Vector.InvalidTss);
    enterCode(s, resumedCode(s, s.cs.selector, 0, Vector.InvalidTss), eip, s.cpl);
    for (const segment of [s.ds, s.es, s.fs, s.gs])
      loadSegment(s, segment, segment.selector, Vector.InvalidTss);
  }
  checkTarget(eip, s.cs.limit);
  if (traps) s.debugTraps |= Dr6.TaskSwitch;
}
