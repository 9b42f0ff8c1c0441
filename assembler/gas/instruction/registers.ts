import { quote, SourceError } from '../../diagnostics';
import type { Bits } from '../../encode/instruction';
import { avxCode, isAvxRegister } from '../../encode/later-instructions';
import { notInMode } from '../../encode/mismatch';
import { GNU_REGISTERS, type Register } from '../../encode/registers';
import type { Cursor } from '../../parse/cursor';
import { suggest } from '../../spelling';

const FLOAT_INDEX = /\(\s*([0-7])\s*\)/y;

export const findRegister = (name: string): Register | undefined =>
  GNU_REGISTERS.get(name) ?? GNU_REGISTERS.get(name.toLowerCase());

function withFloatIndex(register: Register, cursor: Cursor): Register {
  return register.class === 'float'
    ? { ...register, number: Number(cursor.match(FLOAT_INDEX)?.[1] ?? 0) }
    : register;
}

/** A register written with `%`, if one is next. */
export function parseRegister(cursor: Cursor, bits: Bits): Register | undefined {
  const start = cursor.mark();
  if (!cursor.accept('%')) return undefined;
  const name = cursor.word()?.name ?? '';
  const register = findRegister(name);
  if (register && (bits === 64 || !register.long)) return withFloatIndex(register, cursor);
  const site = cursor.siteFrom(start);
  if (register) throw notInMode(`%${name}`, bits, '.code64', site);
  if (isAvxRegister(name.toLowerCase())) throw avxCode(site);
  const known = [...GNU_REGISTERS.values()]
    .filter(({ long }) => bits === 64 || !long)
    .map(({ name }) => `%${name}`);
  const { hint, repairs } = suggest(`%${name}`, known, site);
  throw new SourceError(`there is no register ${quote(`%${name}`)}${hint}`, site, undefined, repairs);
}

/** A register without `%`, if one is next. Outside 64-bit code, `r8` and the like are symbols. */
export function parseBareRegister(cursor: Cursor, bits: Bits): Register | undefined {
  const start = cursor.mark();
  const word = cursor.word();
  const register = word && findRegister(word.name);
  if (register && (bits === 64 || !register.long)) return withFloatIndex(register, cursor);
  if (word && /^([yz]mm|k)[0-7]$/i.test(word.name)) throw avxCode(word);
  cursor.index = start;
  return undefined;
}

const BARE_IN_ADDRESS = /(?<![%\w.$])[a-z]\w+(?=\s*[:,)])/gi;

/** For an operand from `start` on that cannot be read: throws if it has registers without `%`, as `4(bx)` does. */
export function refuseBareRegisters(start: number, cursor: Cursor): void {
  const written = cursor.text.slice(start).trimEnd();
  const text = written.replace(BARE_IN_ADDRESS, (name) => (findRegister(name) ? `%${name}` : name));
  if (text === written) return;
  const site = cursor.wordAt(start, start + written.length);
  throw new SourceError(`a register needs %: write ${quote(text)}`, site, undefined, [{ site, text }]);
}
