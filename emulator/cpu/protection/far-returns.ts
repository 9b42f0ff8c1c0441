import { Vector } from '../faults';
import { Flag, maskOf, Reg, setMasked } from '../registers';
import { Access, isConforming, privilegeOf } from '../segment';
import { drop, peek } from '../stack';
import { outerLevelResumed } from '../stack-switches';
import type { CpuState } from '../state';
import { checkTarget, enterCode, enterRealCode, resumedCode } from './code-segments';
import { commit, rplOf } from './descriptors';
import { requireVirtualIopl, writableFlags } from './privilege';
import { stackDescriptor } from './segment-loads';
import { returnFromTask } from './tasks';

/** `lret`, which also drops `parameterBytes`. */
export function farReturn(s: CpuState, size: number, parameterBytes: number): void {
  returnTo(s, size, 2 * size + parameterBytes, parameterBytes);
}

export function interruptReturn(s: CpuState, size: number, nextEip: number): void {
  requireVirtualIopl(s, 'iret');
  if (s.mode === 'protected' && s.controlFlags & Flag.NestedTask) return returnFromTask(s, nextEip);
  const flags = peek(s, 2 * size, size);
  if (s.mode === 'protected' && s.cpl === 0 && flags & Flag.Virtual8086) return returnToVirtual8086(s, flags);
  const writable = writableFlags(s) & maskOf(size);
  returnTo(s, size, 3 * size, 0);
  s.setFlags(flags, writable);
}

/** Pops CS:EIP from a frame of `frameBytes`, and on a return to an outer level, the SS:ESP after it. */
function returnTo(s: CpuState, size: number, frameBytes: number, outerBytes: number): void {
  const eip = peek(s, 0, size);
  const selector = peek(s, size, size) & 0xffff;
  if (s.mode !== 'protected') {
    checkTarget(eip, s.cs.limit);
    drop(s, frameBytes);
    return enterRealCode(s, selector, eip);
  }
  const code = resumedCode(s, selector, s.cpl, Vector.GeneralProtection);
  const cpl = rplOf(selector);
  if (cpl === s.cpl) {
    checkTarget(eip, code.limit);
    enterCode(s, code, eip, cpl);
    return drop(s, frameBytes);
  }
  const esp = peek(s, frameBytes, size);
  const stack = stackDescriptor(s, peek(s, frameBytes + size, size) & 0xffff, cpl, Vector.GeneralProtection);
  checkTarget(eip, code.limit);
  enterCode(s, code, eip, cpl);
  commit(s, s.ss, stack);
  setMasked(s.regs, Reg.Esp, s.ss.pointerMask, esp + outerBytes);
  outerLevelResumed(s);
  for (const segment of [s.es, s.ds, s.fs, s.gs]) {
    const { access } = segment;
    if (access & Access.Present && !isConforming(access) && privilegeOf(access) < cpl) segment.loadNull(0);
  }
}

function returnToVirtual8086(s: CpuState, flags: number): void {
  const [eip, cs, , esp, ...selectors] = Array.from({ length: 9 }, (_, index) => peek(s, 4 * index, 4));
  s.cs.loadVirtual(cs & 0xffff);
  [s.ss, s.es, s.ds, s.fs, s.gs].forEach((segment, index) => segment.loadVirtual(selectors[index] & 0xffff));
  s.eip = eip & 0xffff;
  s.regs[Reg.Esp] = esp;
  s.setFlags(flags, Flag.All);
  s.setCpl(3);
  outerLevelResumed(s);
}
