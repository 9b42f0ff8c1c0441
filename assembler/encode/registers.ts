export type RegisterClass = 'general' | 'segment' | 'control' | 'debug' | 'test' | 'float';

export interface Register {
  name: string;
  class: RegisterClass;
  /** As instructions encode it. */
  number: number;
  /** In bytes; 0 where the register says nothing of the operation's size. */
  size: 0 | 1 | 2 | 4;
}

const family = (names: string[], registerClass: RegisterClass, size: Register['size'] = 0): Register[] =>
  names.map((name, number) => ({ name, class: registerClass, number, size }));
const eight = (name: (number: number) => string): string[] =>
  Array.from({ length: 8 }, (_, number) => name(number));

const WORDS = ['ax', 'cx', 'dx', 'bx', 'sp', 'bp', 'si', 'di'];

const REGISTERS = [
  ...family(['al', 'cl', 'dl', 'bl', 'ah', 'ch', 'dh', 'bh'], 'general', 1),
  ...family(WORDS, 'general', 2),
  ...family(
    eight((number) => `e${WORDS[number]}`),
    'general',
    4,
  ),
  ...family(['es', 'cs', 'ss', 'ds', 'fs', 'gs'], 'segment'),
  ...family(
    eight((number) => `cr${number}`),
    'control',
  ),
  ...family(
    eight((number) => `dr${number}`),
    'debug',
  ),
  ...family(
    eight((number) => `db${number}`),
    'debug',
  ),
  ...family(
    eight((number) => `tr${number}`),
    'test',
  ),
  ...family(['st'], 'float'),
];

const BY_NAME: ReadonlyMap<string, Register> = new Map(
  REGISTERS.map((register) => [register.name, register]),
);

export const REGISTER_NAMES: readonly string[] = [...BY_NAME.keys()];

export const findRegister = (name: string): Register | undefined =>
  BY_NAME.get(name) ?? BY_NAME.get(name.toLowerCase());
