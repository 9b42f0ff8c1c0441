import { hex } from '../../wording';
import { CallKind } from '../call-stack';
import { generalProtection, raise, Vector } from '../faults';
import { Flag, Reg } from '../registers';
import { push, pushAll, stackAddress } from '../stack';
import type { CpuState } from '../state';
import type { Fault } from '../types';
import { checkTarget, enterCode, enterRealCode, gateTarget } from './code-segments';
import { type Descriptor, descriptorAt, SystemType, WIDE } from './descriptors';
import { InnerStack } from './inner-stack';
import { availableTss, switchTask } from './tasks';

export interface Interruption {
  kind: CallKind.SoftwareInterrupt | CallKind.HardwareInterrupt | CallKind.Exception;
  vector: number;
  errorCode?: number;
  /** The handler returns to the instruction that faulted, which must not hit its breakpoint again. */
  restarts?: boolean;
  /** The exception in words. */
  fault?: Fault;
}

const IN_IDT = 2;

/** Enters the handler. On a fault, nothing has changed unless a task switch was under way. */
export function deliver(s: CpuState, interruption: Interruption, returnEip: number): void {
  const { kind, vector, errorCode } = interruption;
  const caller = s.cs.state();
  const callerEip = s.eip;
  let errorCodeSize = 0;
  s.debugTraps = 0;
  if (s.mode === 'real') {
    deliverReal(s, vector, returnEip);
  } else {
    const gate = readGate(s, interruption);
    if (gate.systemType === SystemType.TaskGate) {
      switchTask(s, availableTss(s, gate.gateSelector), 'call', returnEip, savedFlags(s, interruption));
      if (errorCode !== undefined) push(s, s.tr.access & WIDE ? 4 : 2, errorCode);
      s.halted = false;
      return;
    }
    deliverThroughGate(s, gate, interruption, returnEip);
    if (errorCode !== undefined) errorCodeSize = gate.gateSize;
  }
  s.halted = s.inRep = false;
  s.calls.enter(
    kind,
    caller,
    callerEip,
    (s.cs.base + s.eip) | 0,
    (stackAddress(s) + errorCodeSize) | 0,
    vector,
    s.steps + 1,
  );
}

const savedFlags = (s: CpuState, { restarts }: Interruption): number =>
  s.eflags | (restarts ? Flag.Resume : 0);

function deliverReal(s: CpuState, vector: number, returnEip: number): void {
  const { base, limit } = s.idtr;
  if (4 * vector + 3 > limit) {
    generalProtection(`vector ${hex(vector)} is past the vector table's limit ${hex(limit)}`);
  }
  const pointer = s.mmu.readSystem(base + 4 * vector, 4);
  pushAll(s, 2, [s.eflags, s.cs.selector, returnEip]);
  enterRealCode(s, pointer >>> 16, pointer & 0xffff);
  s.setFlags(0, Flag.Interrupt | Flag.Trap | Flag.AlignmentCheck | Flag.Resume);
}

function readGate(s: CpuState, { kind, vector }: Interruption): Descriptor {
  const { base, limit } = s.idtr;
  const errorCode = 8 * vector + IN_IDT;
  if (8 * vector + 7 > limit) {
    generalProtection(`vector ${hex(vector)} is past the IDT's limit ${hex(limit)}`, errorCode);
  }
  const gate = descriptorAt(s, 0, base + 8 * vector);
  if (gate.systemType < SystemType.TaskGate) {
    generalProtection(
      `IDT entry ${hex(vector)} is ${gate.description}, not an interrupt, trap or task gate`,
      errorCode,
    );
  }
  if (kind === CallKind.SoftwareInterrupt && gate.dpl < s.cpl) {
    generalProtection(
      `IDT entry ${hex(vector)} has DPL ${gate.dpl}, out of reach of CPL ${s.cpl}`,
      errorCode,
    );
  }
  if (!gate.present) raise(Vector.SegmentNotPresent, `IDT entry ${hex(vector)} is not present`, errorCode);
  return gate;
}

function deliverThroughGate(
  s: CpuState,
  gate: Descriptor,
  interruption: Interruption,
  returnEip: number,
): void {
  const { code, cpl } = gateTarget(s, gate);
  code.requirePresent();
  const fromVirtual = s.mode === 'virtual-8086';
  if (fromVirtual && cpl !== 0) {
    code.reject(Vector.GeneralProtection, 'does not lead to ring 0, as a handler for virtual-8086 mode must');
  }
  const inner = cpl < s.cpl ? new InnerStack(s, cpl) : undefined;
  checkTarget(gate.gateOffset, code.limit);
  const frame = [savedFlags(s, interruption), s.cs.selector, returnEip];
  if (interruption.errorCode !== undefined) frame.push(interruption.errorCode);
  if (inner) {
    const saved = fromVirtual ? [s.gs, s.fs, s.ds, s.es] : [];
    const selectors = saved.map((segment) => segment.selector);
    inner.enter(gate.gateSize, [...selectors, s.ss.selector, s.regs[Reg.Esp], ...frame], returnEip);
    for (const segment of saved) segment.loadNull(0);
  } else {
    pushAll(s, gate.gateSize, frame);
  }
  enterCode(s, code, gate.gateOffset, cpl);
  const masks = gate.systemType === SystemType.InterruptGate ? Flag.Interrupt : 0;
  s.setFlags(0, masks | Flag.Trap | Flag.NestedTask | Flag.Resume | Flag.Virtual8086);
}
