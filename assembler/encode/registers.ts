export type RegisterClass =
  'general' | 'segment' | 'control' | 'debug' | 'test' | 'float' | 'mmx' | 'xmm' | 'instruction-pointer';

export interface Register {
  name: string;
  class: RegisterClass;
  /** As instructions encode it. From 8 on, the top bit goes in a REX prefix. */
  number: number;
  /** In bytes; 0 where the register says nothing of the size of an operation or address. */
  size: 0 | 1 | 2 | 4 | 8;
  /** Byte registers 4 to 7 are AH to BH without a REX prefix, and SPL to DIL with one. */
  rex: 'needed' | 'barred' | undefined;
  /** It exists only in 64-bit code. */
  long: boolean;
}

function family(names: string[], registerClass: RegisterClass, size: Register['size'] = 0): Register[] {
  return names.map((name, number) => {
    const rex = size === 1 && number >= 4 && number < 8 ? 'needed' : undefined;
    // Outside 64-bit code, a lock prefix reaches CR8.
    const long = size === 8 || rex !== undefined || (number >= 8 && registerClass !== 'control');
    return { name, class: registerClass, number, size, rex, long };
  });
}

const numbered = (stem: string, count: number, ending = ''): string[] =>
  Array.from({ length: count }, (_, number) => `${stem}${number}${ending}`);

const general = (names: string, ending: string, size: Register['size']): Register[] =>
  family([...names.split(' '), ...numbered('r', 16, ending).slice(8)], 'general', size);

const HIGH_BYTES = ['ah', 'ch', 'dh', 'bh'].map((name, index): Register => ({
  name,
  class: 'general',
  number: index + 4,
  size: 1,
  rex: 'barred',
  long: false,
}));

const instructionPointer = (name: string, size: 4 | 8): Register => ({
  name,
  class: 'instruction-pointer',
  number: 5,
  size,
  rex: undefined,
  long: true,
});

const COMMON = [
  ...general('al cl dl bl spl bpl sil dil', 'b', 1),
  ...HIGH_BYTES,
  ...general('ax cx dx bx sp bp si di', 'w', 2),
  ...general('eax ecx edx ebx esp ebp esi edi', 'd', 4),
  ...general('rax rcx rdx rbx rsp rbp rsi rdi', '', 8),
  ...family(['es', 'cs', 'ss', 'ds', 'fs', 'gs'], 'segment'),
  ...family(numbered('cr', 16), 'control'),
  ...family(numbered('dr', 16), 'debug'),
  ...family(numbered('tr', 8), 'test'),
  ...family(numbered('mm', 8), 'mmx'),
  ...family(numbered('xmm', 16), 'xmm'),
];

const byName = (registers: Register[]): ReadonlyMap<string, Register> =>
  new Map(registers.map((register) => [register.name, register]));

/** By name in lower case. GNU as writes the rest of the x87's stack as `st(1)` to `st(7)`. */
export const GNU_REGISTERS = byName([
  ...COMMON,
  ...family(numbered('db', 16), 'debug'),
  ...family(['st'], 'float'),
  instructionPointer('rip', 8),
  instructionPointer('eip', 4),
]);

export const NASM_REGISTERS = byName([...COMMON, ...family(numbered('st', 8), 'float')]);
