import type { InstructionSyntax } from './forms';
import { hasForm, mnemonicsOf } from './mnemonics';
import { GNU_PREFIXES, NASM_PREFIXES } from './prefixes';
import { GNU_REGISTERS, NASM_REGISTERS } from './registers';
import { GNU_NAMES, NASM_NAMES } from './table';

const prefixesOf = (syntax: InstructionSyntax) => (syntax === 'nasm' ? NASM_PREFIXES : GNU_PREFIXES);

/** Every word that is an instruction or a prefix, with each suffix that it can have. */
export const listSpellings = (syntax: InstructionSyntax): string[] =>
  mnemonicsOf(syntax).spellings.concat([...prefixesOf(syntax).keys()]);

/** Intel's syntax takes `addw`, but nobody wants it offered. */
const SIZE_IN_NAME =
  /^(movs|cmps|stos|lods|scas|ins|outs|pusha|popa|pushf|popf|iret|retf|xlat|sysret|sysexit)$/;

/** Every instruction and prefix. Only AT&T syntax has suffixes; elsewhere `stosb` is a name of its own. */
export function listMnemonics(syntax: InstructionSyntax = 'att'): { name: string; suffixes: string[] }[] {
  const mnemonics = mnemonicsOf(syntax);
  const isOffered = (word: string) => {
    const { name, suffix } = mnemonics.find(word)!;
    return syntax === 'nasm' || !suffix || SIZE_IN_NAME.test(name);
  };
  const names = syntax === 'att' ? mnemonics.names : mnemonics.spellings.filter(isOffered);
  return [...new Set([...names, ...prefixesOf(syntax).keys()])].sort().map((name) => {
    const forms = syntax === 'att' ? (mnemonics.find(name)?.forms ?? []) : [];
    return { name, suffixes: [...new Set(forms.flatMap(({ suffixes }) => [...suffixes]))] };
  });
}

/** Without `%`. */
export const listRegisters = (syntax: InstructionSyntax): string[] => [
  ...(syntax === 'nasm' ? NASM_REGISTERS : GNU_REGISTERS).keys(),
];

export const REGISTER_NAMES: readonly string[] = listRegisters('att');

const SECOND_NAMES: ReadonlyMap<string, string> = new Map([
  ...GNU_NAMES,
  ...NASM_NAMES,
  ...Object.entries({ movsb: 'movs', movsw: 'movs', movsl: 'movs', ud2a: 'ud2', ud2b: 'ud1' }),
]);

/** The name without its suffix, in lower case: `MOVW` gives `mov`, and `movzbl` gives `movzx`. */
export const canonicalMnemonic = (written: string): string | undefined => canonicalMnemonicIn('att', written);

export function canonicalMnemonicIn(syntax: InstructionSyntax, written: string): string | undefined {
  const lowerCase = written.toLowerCase();
  if (prefixesOf(syntax).has(lowerCase)) return lowerCase;
  const mnemonic = mnemonicsOf(syntax).find(lowerCase);
  if (!hasForm(mnemonic)) return undefined;
  const { name, suffix } = mnemonic;
  return (suffix ? GNU_NAMES.get(name) : undefined) ?? SECOND_NAMES.get(name) ?? name;
}
