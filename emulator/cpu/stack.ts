import { Reg, setMasked } from './registers';
import type { CpuState } from './state';

/** The linear address of the top of the stack. */
export const stackAddress = (s: CpuState): number => (s.ss.base + (s.regs[Reg.Esp] & s.ss.pointerMask)) | 0;

export function push(s: CpuState, size: number, value: number): void {
  const { regs, ss } = s;
  const offset = (regs[Reg.Esp] - size) & ss.pointerMask;
  s.mmu.write(ss, offset, size, value);
  setMasked(regs, Reg.Esp, ss.pointerMask, offset);
}

/** Pushes all of the values or, on a fault, none. */
export function pushAll(s: CpuState, size: number, values: readonly number[]): void {
  for (let count = 1; count <= values.length; count++) {
    s.mmu.prepareWrite(s.ss, (s.regs[Reg.Esp] - count * size) & s.ss.pointerMask, size);
  }
  for (const value of values) push(s, size, value);
}

/** Reads what lies `distance` bytes into the stack. */
export function peek(s: CpuState, distance: number, size: number): number {
  return s.mmu.read(s.ss, (s.regs[Reg.Esp] + distance) & s.ss.pointerMask, size);
}

export function drop(s: CpuState, bytes: number): void {
  const { regs, ss } = s;
  const end = ((regs[Reg.Esp] & ss.pointerMask) + bytes) | 0;
  setMasked(regs, Reg.Esp, ss.pointerMask, end);
  if (s.calls.pop((ss.base + end - 1) | 0)) beginThread(s);
}

export function pop(s: CpuState, size: number): number {
  const value = peek(s, 0, size);
  drop(s, size);
  return value;
}

export function beginThread(s: CpuState): void {
  s.calls.beginThread(s.steps + 1);
  s.board.emit({ kind: 'stack-switch' });
}

/** Ends the calls that a new stack pointer leaves behind. A pointer of 0 is the top of its segment. */
export function stackPointerLoaded(s: CpuState): void {
  s.calls.release((s.ss.base + ((s.regs[Reg.Esp] - 1) & s.ss.pointerMask)) | 0);
}
