import type { Handler } from '../decode/instruction';
import { loadSegment } from '../protection/segment-loads';
import { Reg, setMasked, Shadow } from '../registers';
import { beginThread, drop, peek, pop, push, pushAll, stackPointerLoaded } from '../stack';
import { effectiveAddress, readMemory, source, writeRmRegister } from './operands';

export const pushValue: Handler = (s, i) => {
  push(s, i.size, source(s.regs, i));
  return i.next;
};

export const pushMemory: Handler = (s, i) => {
  push(s, i.size, readMemory(s, i));
  return i.next;
};

export const popRegister: Handler = (s, i) => {
  writeRmRegister(s.regs, i, pop(s, i.size));
  return i.next;
};

/** An address made from ESP sees it after the pop. */
export const popMemory: Handler = (s, i) => {
  const { regs } = s;
  const value = peek(s, 0, i.size);
  const esp = regs[Reg.Esp];
  setMasked(regs, Reg.Esp, s.ss.pointerMask, esp + i.size);
  const offset = effectiveAddress(regs, i);
  regs[Reg.Esp] = esp;
  s.mmu.write(i.segment, offset, i.size, value);
  drop(s, i.size);
  return i.next;
};

export const pushSegment: Handler = (s, i) => {
  push(s, i.size, s.segments[i.variant].selector);
  return i.next;
};

export const popSegment: Handler = (s, i) => {
  const segment = s.segments[i.variant];
  // The old stack's width decides how the pointer moves.
  const { base, pointerMask } = s.ss;
  const end = (s.regs[Reg.Esp] & pointerMask) + i.size;
  loadSegment(s, segment, peek(s, 0, 2));
  setMasked(s.regs, Reg.Esp, pointerMask, end);
  if (s.calls.pop((base + end - 1) | 0)) beginThread(s);
  if (segment === s.ss) s.castShadow(Shadow.InterruptsAndTraps);
  return i.next;
};

const PUSHA_ORDER = [Reg.Eax, Reg.Ecx, Reg.Edx, Reg.Ebx, Reg.Esp, Reg.Ebp, Reg.Esi, Reg.Edi];

export const pusha: Handler = (s, i) => {
  const values = PUSHA_ORDER.map((register) => s.regs[register]);
  pushAll(s, i.size, values);
  return i.next;
};

export const popa: Handler = (s, i) => {
  const values = PUSHA_ORDER.map((register) => peek(s, (7 - register) * i.size, i.size));
  for (const register of PUSHA_ORDER) {
    if (register !== Reg.Esp) setMasked(s.regs, register, i.mask, values[register]);
  }
  drop(s, 8 * i.size);
  return i.next;
};

/** The immediate is the room for locals, and the variant the nesting level. */
export const enter: Handler = (s, i) => {
  const { regs, ss, mmu } = s;
  const { pointerMask } = ss;
  const esp = regs[Reg.Esp];
  const frame = (esp & ~pointerMask) | ((esp - i.size) & pointerMask);
  const finalOffset = (esp - (i.variant + 1) * i.size - i.immediate) & pointerMask;
  const slot = (index: number): number => (frame - index * i.size) & pointerMask;
  mmu.prepareWrite(ss, slot(0), i.size);
  mmu.prepareWrite(ss, finalOffset, 1);
  mmu.write(ss, slot(0), i.size, regs[Reg.Ebp]);
  for (let level = 1; level < i.variant; level++) {
    mmu.write(ss, slot(level), i.size, mmu.read(ss, (regs[Reg.Ebp] - level * i.size) & pointerMask, i.size));
  }
  if (i.variant > 0) mmu.write(ss, slot(i.variant), i.size, frame);
  setMasked(regs, Reg.Ebp, i.mask, frame);
  setMasked(regs, Reg.Esp, pointerMask, finalOffset);
  return i.next;
};

export const leave: Handler = (s, i) => {
  const { regs, ss } = s;
  const saved = s.mmu.read(ss, regs[Reg.Ebp] & ss.pointerMask, i.size);
  setMasked(regs, Reg.Esp, ss.pointerMask, regs[Reg.Ebp] + i.size);
  setMasked(regs, Reg.Ebp, i.mask, saved);
  stackPointerLoaded(s);
  return i.next;
};
