import { type Form, FormTable, type InstructionSyntax } from './forms';
import { SUFFIX_SIZES } from './instruction';
import { isLaterInstruction } from './later-instructions';

/** One way to read a word as an instruction. */
export interface Mnemonic {
  name: string;
  /** As AT&T spells it, so `l` for the d of `pushad`. Empty if there is none. */
  suffix: string;
  /** What the suffix stands for, in bytes; else 0. */
  size: number;
  forms: readonly Form[];
  /** Another reading, for operands that this one does not take: `movsb` extends a sign, or moves a string. */
  otherwise: Mnemonic | undefined;
}

const INTEL_SUFFIXES = { b: 'b', w: 'w', d: 'l', q: 'q' };

/** From the letter that is written to AT&T's. */
const SUFFIXES: Record<InstructionSyntax, Readonly<Record<string, string | undefined>>> = {
  att: { b: 'b', w: 'w', l: 'l', s: 's', q: 'q' },
  intel: INTEL_SUFFIXES,
  nasm: INTEL_SUFFIXES,
};

/** NASM has a suffix only where no operand could give the size. */
const NASM_NEEDS_SUFFIX = /^(movs|cmps|stos|lods|scas|ins|outs)$/;
const NASM_TAKES_SUFFIX = /^(pusha|popa|pushf|popf|iret|ret[nf]?|xlat)$/;
const ALSO_READ_WITH_SUFFIX = /^(movs[bwld]|cmpsd|mov[dq]|retw)$/;

/** The words that one syntax takes as instructions. */
class Mnemonics {
  private readonly table: FormTable;
  private words: string[] | undefined;
  private readonly known = new Map<string, Mnemonic>();

  constructor(private readonly syntax: InstructionSyntax) {
    this.table = new FormTable(syntax);
  }

  /** The names without suffixes. */
  get names(): string[] {
    return this.table.names;
  }

  /** Each word that some form takes. */
  get spellings(): readonly string[] {
    return (this.words ??= this.spell());
  }

  private spell(): string[] {
    const endings = ['', ...Object.keys(SUFFIXES[this.syntax])];
    const words = new Set(this.names.flatMap((name) => endings.map((ending) => name + ending)));
    return [...words].filter((word) => hasForm(this.find(word)));
  }

  /** A whole name wins over a name with a suffix: `setb` is not `set` of a byte. */
  find(lowerCase: string): Mnemonic | undefined {
    let mnemonic = this.known.get(lowerCase);
    if (mnemonic) return mnemonic;
    const forms =
      this.syntax === 'nasm' && NASM_NEEDS_SUFFIX.test(lowerCase) ? undefined : this.table.formsOf(lowerCase);
    const otherwise =
      !forms || ALSO_READ_WITH_SUFFIX.test(lowerCase) ? this.withSuffix(lowerCase) : undefined;
    mnemonic = forms ? { name: lowerCase, suffix: '', size: 0, forms, otherwise } : otherwise;
    if (mnemonic) this.known.set(lowerCase, mnemonic);
    return mnemonic;
  }

  private withSuffix(word: string): Mnemonic | undefined {
    const name = word.slice(0, -1);
    // AT&T syntax puts up with these two of Intel's names.
    const suffix = word === 'movsd' || word === 'cmpsd' ? 'l' : SUFFIXES[this.syntax][word.slice(-1)];
    // On the x87, GNU as gives Intel's suffixes other meanings than on other instructions.
    if (this.syntax === 'intel' && /^f(?!x)/.test(name)) return undefined;
    const forms = suffix && !isLaterInstruction(word) && this.table.formsOf(name);
    if (!forms) return undefined;
    const mnemonic = { name, suffix, size: SUFFIX_SIZES[suffix], forms, otherwise: undefined };
    if (this.syntax !== 'nasm') return mnemonic;
    const spelled = NASM_NEEDS_SUFFIX.test(name) || NASM_TAKES_SUFFIX.test(name);
    return spelled && hasForm(mnemonic) ? mnemonic : undefined;
  }
}

/** Whether some form takes the suffix. */
export const hasForm = (mnemonic: Mnemonic | undefined): mnemonic is Mnemonic =>
  mnemonic?.forms.some(({ suffixes }) => suffixes.includes(mnemonic.suffix)) ?? false;

const built: Partial<Record<InstructionSyntax, Mnemonics>> = {};

export const mnemonicsOf = (syntax: InstructionSyntax): Mnemonics =>
  (built[syntax] ??= new Mnemonics(syntax));
