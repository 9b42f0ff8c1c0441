import type { RegisterClass } from './registers';

/** In place of a number of bytes: the size of the operation. */
export const OPERATION = -1;

export type ImmediateKind =
  /** Of the operation's size, but at most 32 bits; `i64` has all 64. */
  | 'i'
  | 'i64'
  /** Short forms, for a value that the processor extends by its sign or by zeros. */
  | 's8'
  | 's32'
  | 'u32'
  | 'i8'
  | 'i16'
  /** The segment of a far address: written first, and stored last. */
  | 'selector'
  /** A number that the opcode implies. */
  | '1'
  | '3';

/** What one operand of a form may be. */
export interface Slot {
  /** As the table spells it. */
  kind: string;
  registers: RegisterClass | undefined;
  /** 0 where the class has one size. */
  registerSize: number;
  /** The one register that it must be; the opcode implies it. */
  registerNumber: number | undefined;
  /** Undefined if it cannot be in memory; 0 for memory that holds no single number. */
  memorySize: number | undefined;
  immediate: ImmediateKind | undefined;
  /** The target of a direct jump. A `branch` is short if it reaches. */
  target: 'short' | 'near' | 'branch' | undefined;
  /** The target of an indirect jump, which AT&T syntax marks with `*`. */
  indirect: boolean;
  /** It goes in the ModRM byte, or is added to the opcode. */
  encoded: boolean;
}

type Part = Partial<Slot>;

const register = (registers: RegisterClass, registerSize = 0): Part => ({
  registers,
  registerSize,
  encoded: true,
});
const only = (registers: RegisterClass, registerNumber: number, registerSize = 0): Part => ({
  registers,
  registerNumber,
  registerSize,
});
const memory = (memorySize: number): Part => ({ memorySize, encoded: true });
const either = (size: number): Part => ({ ...register('general', size), ...memory(size) });
const IMMEDIATES: ImmediateKind[] = ['i', 'i64', 's8', 's32', 'u32', 'i8', 'i16', 'selector', '1', '3'];

/** The kinds of operand in the table. Two may be joined, as in `xmm/m64`. */
const PARTS: Readonly<Record<string, Part>> = {
  r: register('general', OPERATION),
  m: memory(OPERATION),
  rm: either(OPERATION),
  a: only('general', 0, OPERATION),
  count: only('general', 1, OPERATION),
  ...Object.fromEntries(
    [1, 2, 4, 8].flatMap((size) => [
      [`r${size * 8}`, register('general', size)],
      [`rm${size * 8}`, either(size)],
    ]),
  ),
  ...Object.fromEntries([1, 2, 4, 8, 10, 16].map((size) => [`m${size * 8}`, memory(size)])),
  ax: only('general', 0, 2),
  eax: only('general', 0, 4),
  rax: only('general', 0, 8),
  cl: only('general', 1, 1),
  ecx: only('general', 1, 4),
  rcx: only('general', 1, 8),
  dx: only('general', 2, 2),
  sreg: register('segment'),
  ...Object.fromEntries(
    ['es', 'cs', 'ss', 'ds', 'fs', 'gs'].map((name, number) => [name, only('segment', number)]),
  ),
  cr: register('control'),
  dr: register('debug'),
  tr: register('test'),
  sti: register('float'),
  st0: only('float', 0),
  mm: register('mmx'),
  xmm: register('xmm'),
  // A bare address after the opcode, and the operands of string instructions.
  moffs: { memorySize: OPERATION },
  si: { memorySize: OPERATION },
  di: { memorySize: OPERATION },
  // Saved state; an address for its own sake; a cache line or page; a far pointer; two bounds; a limit and a base.
  ...Object.fromEntries(['mem', 'many', 'mline', 'mfar', 'mpair', 'mtable'].map((kind) => [kind, memory(0)])),
  '*rm': { ...either(OPERATION), indirect: true },
  '*far': { ...memory(0), indirect: true },
  short: { target: 'short' },
  near: { target: 'near' },
  branch: { target: 'branch' },
  ...Object.fromEntries(IMMEDIATES.map((immediate) => [immediate, { immediate }])),
};

export function toSlot(kind: string): Slot {
  const [first, second = first] = kind.split('/');
  const part = { ...PARTS[first], ...PARTS[second] };
  const { registers, registerSize = 0, registerNumber, memorySize, immediate, target } = part;
  const { indirect = false, encoded = false } = part;
  return { kind, registers, registerSize, registerNumber, memorySize, immediate, target, indirect, encoded };
}
