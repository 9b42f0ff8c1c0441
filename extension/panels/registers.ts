import { hexDigits } from '../../adapter/common/format';
import { FLAGS, GENERAL_NAMES, SEGMENT_NAMES } from '../../adapter/x86/registers';
import type { Cpu, RegisterName } from '../../emulator';
import type { RegisterRow, RegistersModel } from './protocol';

const WIDE_NAMES = [...GENERAL_NAMES, 'ip' as const, 'flags' as const].map((name) => `e${name}` as const);
/** The 8086's flags. The later ones are shown only while they are set. */
const LAST_8086_FLAG_BIT = 11;

export type RegisterValues = ReadonlyMap<RegisterName, number>;

export function readRegisters(cpu: Cpu): RegisterValues {
  return new Map([...WIDE_NAMES, ...SEGMENT_NAMES].map((name) => [name, cpu.get(name)]));
}

/** `before` holds the values at the stop before, against which changes are marked. */
export function registersModel(cpu: Cpu, before?: RegisterValues): RegistersModel {
  const now = readRegisters(cpu);
  // Real-mode code may use 32-bit registers too: never hide an upper half that holds something.
  const isWide = cpu.bits !== 16 || WIDE_NAMES.some((name) => cpu.get(name) > 0xffff);
  const row = (register: RegisterName, name: string, digits: number): RegisterRow => ({
    name: name.toUpperCase(),
    value: hexDigits(cpu.get(register), digits),
    changed: before !== undefined && before.get(register) !== now.get(register),
  });
  const general = WIDE_NAMES.map((register) => {
    const name = register.replace('flags', 'fl');
    return isWide ? row(register, name, 8) : row(register, name.slice(1), 4);
  });
  const eflags = cpu.get('eflags');
  const flags = FLAGS.flatMap(({ name, shift, width, meanings }) => {
    const valueIn = (all: number) => (all >>> shift) & (2 ** width - 1);
    const value = valueIn(eflags);
    if (value === 0 && shift > LAST_8086_FLAG_BIT) return [];
    const changed = value !== valueIn(before?.get('eflags') ?? eflags);
    return { name, value: String(value), changed, meaning: meanings[value] };
  });
  return { general, segments: SEGMENT_NAMES.map((name) => row(name, name, 4)), flags };
}
