import type { Registers } from '../../../emulator';
import { hex } from '../../common/format';
import {
  FLAG,
  registerNamed,
  registerValue,
  WHOLE_REGISTERS,
  type WholeRegister,
} from '../../x86/instruction-facts';
import { DIRECTION_FLAG, type Origin, STATUS_FLAGS } from './shadow';

export function registerOfOrigin(origin: Origin): WholeRegister | 'df' | 'flags' {
  if (origin === DIRECTION_FLAG) return 'df';
  return origin === STATUS_FLAGS ? 'flags' : WHOLE_REGISTERS[origin >> 2];
}

export interface Leftover {
  /** Such as `BH` or `the upper half of ESP`. */
  name: string;
  /** What it held at the entry. */
  value: string;
}

/** Names the smallest part of one register that covers `origins`. */
export function describeOrigins(origins: Origin[], entry: Registers): Leftover {
  const whole = registerOfOrigin(origins[0]);
  if (whole === 'df') return { name: 'DF', value: entry.eflags & FLAG.df ? '1' : '0' };
  if (whole === 'flags') return { name: 'FLAGS', value: hex(entry.eflags & 0xffff, 4) };
  const [low, high] = [Math.min(...origins) & 3, Math.max(...origins) & 3];
  if (low >= 2) {
    return { name: `the upper half of ${whole.toUpperCase()}`, value: hex(entry[whole] >>> 16, 4) };
  }
  let name: string = high >= 2 ? whole : whole.slice(-2);
  if (low === high && whole.endsWith('x')) name = whole[1] + (low === 0 ? 'l' : 'h');
  const register = registerNamed(name);
  const value = register ? hex(registerValue(register, entry[whole]), register.size * 2) : '';
  return { name: name.toUpperCase(), value };
}
