// Keeps the record of calls true when the stack pointer is loaded. A kernel changes threads that way, and
// each thread has callers of its own.
import type { Handler, Instruction } from './decode/instruction';
import { load, loadFarPointer, moveToRegister, xchg } from './instructions/moves';
import { popRegister } from './instructions/push-pop';
import { userKey } from './parked-calls';
import { Reg } from './registers';
import { beginThread, stackAddress, stackPointerLoaded } from './stack';
import type { CpuState } from './state';

const ESP: number = Reg.Esp;
const EBP: number = Reg.Ebp;
/** A kernel may push this much on a program's stack, as for a signal, and it is still the same program. */
const LARGEST_SIGNAL_FRAME = 1024;
const LONGEST_CALL = 15;

/** For an instruction that names SP. Only those are wrapped, so that no other pays for it. */
export const followingCalls = (i: Instruction): Handler =>
  maySwitchStacks(i) ? thenFollowSwitch : thenEndCalls;

/** Arithmetic stays on its stack, and so does `mov %ebp, %esp`. */
export function maySwitchStacks({ inner, reg, rm }: Instruction): boolean {
  if (inner === moveToRegister || inner === popRegister) return rm === ESP && reg !== EBP;
  if (inner === xchg) return reg === ESP || rm === ESP;
  return reg === ESP && (inner === load || inner === loadFarPointer);
}

const stackPointer = (s: CpuState): number => s.regs[Reg.Esp] & s.ss.pointerMask;

const thenEndCalls: Handler = (s, i) => {
  const before = s.regs[Reg.Esp];
  const next = i.inner(s, i);
  if (s.regs[Reg.Esp] !== before) stackPointerLoaded(s);
  return next;
};

const thenFollowSwitch: Handler = (s, i) => {
  const pointerBefore = stackPointer(s);
  const addressBefore = stackAddress(s);
  const next = i.inner(s, i);
  if (stackAddress(s) !== addressBefore) followSwitch(s, pointerBefore, addressBefore);
  return next;
};

function followSwitch(s: CpuState, pointerBefore: number, addressBefore: number): void {
  const { calls } = s;
  // A pointer of 0 is the top of its segment.
  const address = (s.ss.base + ((stackPointer(s) - 1) & s.ss.pointerMask) + 1) | 0;
  const stacksBack = calls.stacksBackTo(address, addressBefore);
  if (stacksBack === 0) return stackPointerLoaded(s);
  if (stacksBack < 0) calls.park(pointerBefore);
  // A loader that drops to real mode for a BIOS call is still the same thread.
  if (s.mode === 'real' && calls.has32BitCaller) return stackPointerLoaded(s);
  if (!calls.resume(stackPointer(s))) {
    const isNew = stacksBack < 0 && address !== 0 && !calls.areAllOuter && !holdsReturnAddress(s);
    stackPointerLoaded(s);
    if (isNew) calls.beginStack(address, addressBefore, s.steps + 1);
  }
  s.board.emit({ kind: 'stack-switch' });
}

/** A routine that changes modes carries its return address to the new stack, and its callers stay. */
function holdsReturnAddress(s: CpuState): boolean {
  const { callerEip } = s.calls;
  const physical = s.mmu.probe(stackAddress(s));
  if (callerEip === undefined || physical === undefined) return false;
  const distance = (s.memory.peekValue(physical, 2) - callerEip) & 0xffff;
  return distance > 0 && distance <= LONGEST_CALL;
}

/** After a return to an outer ring. In ring 3, another stack means another program. */
export function outerLevelResumed(s: CpuState): void {
  const { calls } = s;
  const left = calls.userStackPointer;
  const isSameStack = left !== undefined && Math.abs(left - stackPointer(s)) <= LARGEST_SIGNAL_FRAME;
  if (s.cpl === 3 && !isSameStack) {
    if (calls.resume(userKey(stackPointer(s), s.eip))) s.board.emit({ kind: 'stack-switch' });
    else beginThread(s);
  }
  stackPointerLoaded(s);
}
