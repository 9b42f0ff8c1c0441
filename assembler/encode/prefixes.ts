/** An instruction has at most one prefix of each. */
export type PrefixGroup = 'wait' | 'segment' | 'address-size' | 'operand-size' | 'repeat' | 'lock' | 'rex';

export interface Prefix {
  group: PrefixGroup;
  byte: number;
  /** For a size prefix, the size that it asks for. */
  bits?: 16 | 32 | 64;
}

/** The processor takes them in any order, and each tool has its own. REX always comes last. */
export const PREFIX_ORDER = {
  gnu: ['wait', 'segment', 'address-size', 'operand-size', 'repeat', 'lock'],
  nasm: ['wait', 'repeat', 'lock', 'segment', 'operand-size', 'address-size'],
} as const;

export const [OPERAND_SIZE, ADDRESS_SIZE, WAIT, LOCK] = [0x66, 0x67, 0x9b, 0xf0];
export const [REX, REX_W, REX_R] = [0x40, 8, 4];

/** By the segment register's number. */
export const SEGMENT_PREFIXES = [0x26, 0x2e, 0x36, 0x3e, 0x64, 0x65];

const named = (names: string, prefix: Prefix) => names.split(' ').map((name) => [name, prefix] as const);

const COMMON = [
  ...['es', 'cs', 'ss', 'ds', 'fs', 'gs'].flatMap((name, number) =>
    named(name, { group: 'segment', byte: SEGMENT_PREFIXES[number] }),
  ),
  ...named('rep repe repz', { group: 'repeat', byte: 0xf3 }),
  ...named('repne repnz', { group: 'repeat', byte: 0xf2 }),
  ...named('lock', { group: 'lock', byte: LOCK }),
  ...named('wait', { group: 'wait', byte: WAIT }),
];

/** `rex`, and `rex.b` to `rex.wrxb`. */
const REX_NAMES = Array.from({ length: 16 }, (_, bits) => {
  const letters = [...'wrxb'].filter((_, index) => bits & (8 >> index)).join('');
  return named(letters ? `rex.${letters}` : 'rex', { group: 'rex', byte: REX | bits });
}).flat();

export const GNU_PREFIXES: ReadonlyMap<string, Prefix> = new Map([
  ...COMMON,
  ...named('hnt', { group: 'segment', byte: 0x2e }),
  ...named('ht', { group: 'segment', byte: 0x3e }),
  ...named('addr16 aword', { group: 'address-size', byte: ADDRESS_SIZE, bits: 16 }),
  ...named('addr32 adword', { group: 'address-size', byte: ADDRESS_SIZE, bits: 32 }),
  ...named('data16 word', { group: 'operand-size', byte: OPERAND_SIZE, bits: 16 }),
  ...named('data32 dword', { group: 'operand-size', byte: OPERAND_SIZE, bits: 32 }),
  ...REX_NAMES,
  ...named('rex64', { group: 'rex', byte: REX | REX_W }),
]);

/** `osp` and `asp` give their byte in any mode; the others only where the mode has another size. */
export const NASM_PREFIXES: ReadonlyMap<string, Prefix> = new Map([
  ...COMMON,
  ...([16, 32, 64] as const).flatMap((bits) => [
    ...named(`a${bits}`, { group: 'address-size', byte: ADDRESS_SIZE, bits }),
    ...named(`o${bits}`, { group: 'operand-size', byte: OPERAND_SIZE, bits }),
  ]),
  ...named('asp', { group: 'address-size', byte: ADDRESS_SIZE }),
  ...named('osp', { group: 'operand-size', byte: OPERAND_SIZE }),
]);
