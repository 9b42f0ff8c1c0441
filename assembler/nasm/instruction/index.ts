import { listSpellings } from '../../encode/catalogue';
import { isLaterInstruction } from '../../encode/later-instructions';
import { mnemonicsOf } from '../../encode/mnemonics';
import { NASM_PREFIXES } from '../../encode/prefixes';
import { type ProcessorName, PROCESSORS } from '../../encode/processors';
import { isPrefix } from '../words';

export { encodeInstruction } from './encode';
export { parseInstruction } from './parse';
export type { EncodedInstruction, InstructionContext, InstructionField, ParsedInstruction } from './types';

/** A mnemonic or a prefix, even one that we cannot encode. Such a word starts no label unless a colon follows. */
export const isInstructionWord = (lowerCase: string): boolean =>
  mnemonicsOf('nasm').find(lowerCase) !== undefined ||
  NASM_PREFIXES.has(lowerCase) ||
  isPrefix(lowerCase) ||
  isLaterInstruction(lowerCase);

export const listNasmMnemonics = (): string[] => listSpellings('nasm');

const CPU_NAMES: Record<ProcessorName, string> = {
  86: '8086',
  186: '186',
  286: '286',
  386: '386',
  486: '486',
  586: '586 pentium pentiummmx',
  686: '686 p6 ppro pentiumpro p2 pentiumii',
  p3: 'p3 katmai',
  p4: 'p4 willamette',
  prescott: 'prescott',
  x64: 'x64 x86-64',
  nehalem: 'nehalem westmere sandybridge',
  newest: 'default any all ivybridge ia64 ia-64 itanium itanic merced',
};

/** The level that a name after `cpu` stands for. `default` allows everything. */
export function cpuLevel(lowerCase: string): number | undefined {
  const found = Object.entries(CPU_NAMES).find(([, names]) => names.split(' ').includes(lowerCase));
  return found && PROCESSORS[found[0] as ProcessorName].level;
}
