import { tokenize, tokenizeFor } from '../lexer';
import { enquote, toByteString } from '../strings';
import { NOWHERE, type Token } from '../tokens';
import { newDefine } from './defines';
import { ALIGN_UPDATES_SECTION } from './standard-macros';
import type { State } from './state';

/** The release of NASM whose bytes we give. */
const FIXED = {
  NASM_MAJOR: '2',
  NASM_MINOR: '16',
  NASM_SUBMINOR: '1',
  NASM_PATCHLEVEL: '0',
  NASM_VERSION_ID: '002100100h',
  NASM_VER: '"2.16.01"',
  SECT: '[section .text]',
  FLOAT_DAZ: 'nodaz',
  FLOAT_ROUND: 'near',
  FLOAT: '__?FLOAT_DAZ?__,__?FLOAT_ROUND?__',
  [ALIGN_UPDATES_SECTION.slice(3, -3)]: '1',
};

/** Operators that had names without question marks before NASM 2.15. */
const OPERATORS = `infinity nan qnan snan float8 float16 float32 float64 float80m float80e float128l float128h
  utf16 utf16le utf16be utf32 utf32le utf32be ilog2e ilog2w ilog2f ilog2c`.split(/\s+/);

function clock(now: Date): Record<string, string> {
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000);
  const readings = (prefix: string, moment: Date) => {
    const [date, time] = moment.toISOString().split(/[T.]/);
    return {
      [`${prefix}DATE`]: `"${date}"`,
      [`${prefix}TIME`]: `"${time}"`,
      [`${prefix}DATE_NUM`]: date.replaceAll('-', ''),
      [`${prefix}TIME_NUM`]: time.replaceAll(':', ''),
    };
  };
  return {
    ...readings('', local),
    ...readings('UTC_', now),
    POSIX_TIME: String(Math.floor(now.getTime() / 1000)),
  };
}

/** The file and line as `%line` has renamed them. A file is named as from the folder where nasm would run. */
function place(state: State): { file: string; line: number } {
  const { file, line } = state.sources.locate(state.line.start);
  const name = toByteString(state.unit.includes.nameOf(file));
  const renumbered = state.renumbered.get(file);
  if (!renumbered || line <= renumbered.after) return { file: name, line };
  return {
    file: renumbered.file || name,
    line: renumbered.first + (line - renumbered.after - 1) * renumbered.step,
  };
}

export function addAlias(name: string, state: State, ignoresCase = false): void {
  const alias = newDefine(`__${name}__`, tokenize(`__?${name}?__`, NOWHERE, true));
  state.defines.add({ ...alias, isAlias: true, ignoresCase });
}

export function addStandardDefines(state: State, now: Date): void {
  const { host } = state;
  const changing: Record<string, () => string | number> = {
    FILE: () => enquote(place(state).file),
    LINE: () => place(state).line,
    BITS: () => host.bits,
    PTR: () => ({ 16: 'word', 32: 'dword' })[host.bits] ?? 'qword',
    PASS: () => host.passNumber(),
  };
  const texts = Object.entries({ ...FIXED, ...clock(now), OUTPUT_FORMAT: host.format });
  for (const [name, text] of [...texts, ...Object.entries(changing)]) {
    const body = (use: Token) => tokenizeFor(use, typeof text === 'string' ? text : String(text()));
    state.defines.add(newDefine(`__?${name}?__`, body));
    addAlias(name, state);
  }
  for (const name of OPERATORS) addAlias(name, state, true);
}
