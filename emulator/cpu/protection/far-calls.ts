import { CallKind } from '../call-stack';
import { Vector } from '../faults';
import { Reg } from '../registers';
import { peek, pushAll, stackAddress } from '../stack';
import type { CpuState } from '../state';
import {
  checkDirectTarget,
  checkTarget,
  enterCode,
  enterRealCode,
  gateTarget,
  requireRunsAt,
} from './code-segments';
import { type Descriptor, readDescriptor, SystemType } from './descriptors';
import { InnerStack } from './inner-stack';
import { availableTss, switchTask } from './tasks';

/** Switches tasks if the descriptor is a TSS or a task gate. */
function enteredTask(s: CpuState, target: Descriptor, cause: 'jump' | 'call', returnEip: number): boolean {
  const { systemType } = target;
  if (systemType !== SystemType.TaskGate && systemType !== SystemType.Tss) return false;
  target.requireWithinReach(Vector.GeneralProtection, s.cpl);
  target.requirePresent();
  const selector = systemType === SystemType.TaskGate ? target.gateSelector : target.selector;
  switchTask(s, availableTss(s, selector), cause, returnEip);
  return true;
}

function passCallGate(s: CpuState, gate: Descriptor): { code: Descriptor; cpl: number } {
  gate.requireWithinReach(Vector.GeneralProtection, s.cpl);
  gate.requirePresent();
  return gateTarget(s, gate);
}

export function farJump(s: CpuState, selector: number, offset: number, nextEip: number): void {
  if (s.mode !== 'protected') {
    checkTarget(offset, s.cs.limit);
    return enterRealCode(s, selector, offset);
  }
  const target = readDescriptor(s, selector, Vector.GeneralProtection, 'CS');
  if (enteredTask(s, target, 'jump', nextEip)) return;
  let code = target;
  let eip = offset;
  if (target.systemType === SystemType.CallGate) {
    code = passCallGate(s, target).code;
    eip = target.gateOffset;
    requireRunsAt(code, s.cpl, Vector.GeneralProtection);
  } else {
    checkDirectTarget(s, code);
  }
  checkTarget(eip, code.limit);
  enterCode(s, code, eip, s.cpl);
}

export function farCall(
  s: CpuState,
  selector: number,
  offset: number,
  returnEip: number,
  size: number,
): void {
  const caller = s.cs.state();
  const callerEip = s.eip;
  if (s.mode === 'protected') {
    const target = readDescriptor(s, selector, Vector.GeneralProtection, 'CS');
    if (enteredTask(s, target, 'call', returnEip)) return;
    if (target.systemType === SystemType.CallGate) {
      callThroughGate(s, target, returnEip);
    } else {
      checkDirectTarget(s, target);
      checkTarget(offset, target.limit);
      pushAll(s, size, [caller.selector, returnEip]);
      enterCode(s, target, offset, s.cpl);
    }
  } else {
    checkTarget(offset, s.cs.limit);
    pushAll(s, size, [caller.selector, returnEip]);
    enterRealCode(s, selector, offset);
  }
  s.calls.enter(CallKind.Far, caller, callerEip, (s.cs.base + s.eip) | 0, stackAddress(s), 0, s.steps + 1);
}

function callThroughGate(s: CpuState, gate: Descriptor, returnEip: number): void {
  const { code, cpl } = passCallGate(s, gate);
  code.requirePresent();
  const size = gate.gateSize;
  const inner = cpl < s.cpl ? new InnerStack(s, cpl) : undefined;
  checkTarget(gate.gateOffset, code.limit);
  if (inner) {
    const count = gate.high & 0x1f;
    const parameters = Array.from({ length: count }, (_, index) => peek(s, (count - 1 - index) * size, size));
    inner.enter(size, [s.ss.selector, s.regs[Reg.Esp], ...parameters, s.cs.selector, returnEip], returnEip);
  } else {
    pushAll(s, size, [s.cs.selector, returnEip]);
  }
  enterCode(s, code, gate.gateOffset, cpl);
}
