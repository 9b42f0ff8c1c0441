import { hex } from '../../wording';
import { generalProtection, Vector } from '../faults';
import { isCode, isConforming } from '../segment';
import type { CpuState } from '../state';
import { commit, type Descriptor, readDescriptor, rplOf } from './descriptors';

export function checkTarget(eip: number, limit: number): void {
  if (eip >>> 0 > limit) targetPastLimit(eip, limit);
}

function targetPastLimit(eip: number, limit: number): never {
  generalProtection(`the target offset ${hex(eip)} is past the code segment's limit ${hex(limit)}`);
}

function codeDescriptor(s: CpuState, selector: number, vector: number): Descriptor {
  const code = readDescriptor(s, selector, vector, 'CS');
  if (!isCode(code.access)) code.rejectType(vector, 'a code segment');
  return code;
}

/** Checks that the segment may run at this level: its own, or if it conforms, any less privileged. */
export function requireRunsAt(code: Descriptor, cpl: number, vector: number): void {
  if (isConforming(code.access) ? code.dpl > cpl : code.dpl !== cpl) {
    code.reject(vector, `names code with DPL ${code.dpl}, which cannot run in ring ${cpl}`);
  }
  code.requirePresent();
}

/** Checks the target of a jump or call that uses no gate. */
export function checkDirectTarget(s: CpuState, code: Descriptor): void {
  if (!isCode(code.access)) code.rejectType(Vector.GeneralProtection, 'a code segment');
  if (!isConforming(code.access) && rplOf(code.selector) > s.cpl) {
    code.reject(Vector.GeneralProtection, `has RPL ${rplOf(code.selector)}, but CPL is ${s.cpl}`);
  }
  requireRunsAt(code, s.cpl, Vector.GeneralProtection);
}

/** The code that a return or a task switch goes to. The selector's RPL is the new level. */
export function resumedCode(s: CpuState, selector: number, innermost: number, vector: number): Descriptor {
  const code = codeDescriptor(s, selector, vector);
  if (rplOf(selector) < innermost) {
    code.reject(vector, `has RPL ${rplOf(selector)}: a return cannot go inwards from ring ${innermost}`);
  }
  requireRunsAt(code, rplOf(selector), vector);
  return code;
}

/** The code that a gate leads to, and the level it will run at. */
export function gateTarget(s: CpuState, gate: Descriptor): { code: Descriptor; cpl: number } {
  const code = codeDescriptor(s, gate.gateSelector, Vector.GeneralProtection);
  if (code.dpl > s.cpl) {
    code.reject(
      Vector.GeneralProtection,
      `has DPL ${code.dpl}: a gate cannot lead outwards from ring ${s.cpl}`,
    );
  }
  return { code, cpl: isConforming(code.access) ? s.cpl : code.dpl };
}

export function enterCode(s: CpuState, code: Descriptor, eip: number, cpl: number): void {
  commit(s, s.cs, code, (code.selector & ~3) | cpl);
  s.eip = eip;
  if (cpl !== s.cpl) s.setCpl(cpl);
}

/** A far transfer in real or virtual-8086 mode. */
export function enterRealCode(s: CpuState, selector: number, eip: number): void {
  if (s.mode === 'real') s.cs.loadReal(selector);
  else s.cs.loadVirtual(selector);
  s.eip = eip;
}
