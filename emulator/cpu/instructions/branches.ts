import { Page } from '../../memory/pages';
import { CallKind } from '../call-stack';
import type { Handler, Instruction } from '../decode/instruction';
import { stopRun } from '../faults';
import { carry, holds, isBelowOrEqual, isLess, isZero, overflow, parity, sign } from '../flags';
import { checkTarget } from '../protection/code-segments';
import { farCall, farJump } from '../protection/far-calls';
import { farReturn } from '../protection/far-returns';
import { Reg, setMasked } from '../registers';
import { drop, peek, push, stackAddress } from '../stack';
import type { CpuState } from '../state';
import { readMemory, readPart, readRm } from './operands';

/** The variant of a checked jump with no condition. */
export const ALWAYS = 16;

export const jump: Handler = (_s, i) => i.taken;

/** By condition code. */
export const JUMP_IF: readonly Handler[] = [
  ({ regs }, i) => (overflow(regs) ? i.taken : i.next),
  ({ regs }, i) => (overflow(regs) ? i.next : i.taken),
  ({ regs }, i) => (carry(regs) ? i.taken : i.next),
  ({ regs }, i) => (carry(regs) ? i.next : i.taken),
  ({ regs }, i) => (isZero(regs) ? i.taken : i.next),
  ({ regs }, i) => (isZero(regs) ? i.next : i.taken),
  ({ regs }, i) => (isBelowOrEqual(regs) ? i.taken : i.next),
  ({ regs }, i) => (isBelowOrEqual(regs) ? i.next : i.taken),
  ({ regs }, i) => (sign(regs) ? i.taken : i.next),
  ({ regs }, i) => (sign(regs) ? i.next : i.taken),
  ({ regs }, i) => (parity(regs) ? i.taken : i.next),
  ({ regs }, i) => (parity(regs) ? i.next : i.taken),
  ({ regs }, i) => (isLess(regs) ? i.taken : i.next),
  ({ regs }, i) => (isLess(regs) ? i.next : i.taken),
  ({ regs }, i) => (isLess(regs) || isZero(regs) ? i.taken : i.next),
  ({ regs }, i) => (isLess(regs) || isZero(regs) ? i.next : i.taken),
];

function reportLoop(s: CpuState): void {
  if (s.board.jumpsToItself()) stopRun({ kind: 'loop' });
}

/** The instruction at a computed offset in CS; most are in the page at hand. */
function instructionAt(s: CpuState, from: Instruction, eip: number): Instruction {
  const offset = ((from.address & Page.OffsetMask) + eip - from.eip) | 0;
  return (offset >= 0 && offset < from.neighbours.length && from.neighbours[offset]) || s.continueAt(eip);
}

function jumpTo(s: CpuState, i: Instruction, eip: number): Instruction {
  checkTarget(eip, s.cs.limit);
  if (eip === i.eip) reportLoop(s);
  return instructionAt(s, i, eip);
}

/** For a jump that leaves its segment or goes to itself. */
export const checkedJump: Handler = (s, i) =>
  i.variant === ALWAYS || holds(s.regs, i.variant) ? jumpTo(s, i, i.taken.eip) : i.next;

export const jumpIndirect: Handler = (s, i) => jumpTo(s, i, readRm(s, i));

export const jcxz: Handler = (s, i) => (s.regs[Reg.Ecx] & i.addressMask ? i.next : jumpTo(s, i, i.taken.eip));

/** `loopne`, `loope` or `loop`, for a variant of 0, 1 or 2. */
export const loop: Handler = (s, i) => {
  const { regs } = s;
  const left = (regs[Reg.Ecx] - 1) & i.addressMask;
  const taken = left !== 0 && (i.variant === 2 || isZero(regs) === (i.variant === 1));
  if (taken) checkTarget(i.taken.eip, s.cs.limit);
  setMasked(regs, Reg.Ecx, i.addressMask, left);
  return taken ? i.taken : i.next;
};

function pushReturnAddress(s: CpuState, i: Instruction, target: number): void {
  push(s, i.size, i.next.eip);
  s.calls.enter(CallKind.Near, s.cs, i.eip, (s.cs.base + target) | 0, stackAddress(s), 0, s.steps + 1);
}

export const call: Handler = (s, i) => {
  pushReturnAddress(s, i, i.taken.eip);
  return i.taken;
};

export const checkedCall: Handler = (s, i) => {
  checkTarget(i.taken.eip, s.cs.limit);
  return call(s, i);
};

export const callIndirect: Handler = (s, i) => {
  const target = readRm(s, i);
  checkTarget(target, s.cs.limit);
  pushReturnAddress(s, i, target);
  return instructionAt(s, i, target);
};

export const ret: Handler = (s, i) => {
  const target = peek(s, 0, i.size);
  checkTarget(target, s.cs.limit);
  drop(s, i.size + i.immediate);
  return instructionAt(s, i, target);
};

// A far pointer is in memory, or else in the immediate and the variant.

const farOffset = (s: CpuState, i: Instruction): number => (i.inMemory ? readMemory(s, i) : i.immediate);
const farSelector = (s: CpuState, i: Instruction): number =>
  i.inMemory ? readPart(s, i, i.size, 2) : i.variant;

export const jumpFar: Handler = (s, i) => {
  const offset = farOffset(s, i);
  const selector = farSelector(s, i);
  if (offset === i.eip && selector === s.cs.selector) reportLoop(s);
  farJump(s, selector, offset, i.next.eip);
  return s.resume();
};

export const callFar: Handler = (s, i) => {
  const offset = farOffset(s, i);
  farCall(s, farSelector(s, i), offset, i.next.eip, i.size);
  return s.resume();
};

export const retFar: Handler = (s, i) => {
  farReturn(s, i.size, i.immediate);
  return s.resume();
};
