import type { AssemblySymbol, Syntax } from '../../../assembler';
import type { SourceText } from '../source-text';
import type { Statement, Word } from '../statement';

/** What the editor's features must know of how a language is written. */
export interface Dialect {
  syntax: Syntax;
  /** The text with comments blanked, and quoted text replaced by quotes. Nothing in it moves. */
  maskText(text: string): string;
  /** The statements on a masked line. */
  statements(code: string): Statement[];
  /** Finds the registers, names and numbers in an operand. */
  word: RegExp;
  /** Finds the part of a word that has been typed, at the end of a text. */
  typedWord: RegExp;
  /** Finds a line that brings in a file. The first group is the file's name. */
  include: RegExp;
  /** `remark` is for a spelling that may mislead. */
  parseNumber(word: string): { value: bigint; remark?: string } | undefined;
  /** The symbol's name that a word on this line stands for: `main.loop` for NASM's `.loop`. */
  fullName(source: SourceText, line: number, word: string): string;
  /** Whether a word can mean the symbol, going by the text alone. `name` is its full name. */
  canName(symbol: AssemblySymbol, word: Word, name: string): boolean;
  /** Finds the part of a written name that is its own. What comes before says where the name is known. */
  ownName: RegExp;
  isLegalName(ownName: string, symbol: AssemblySymbol): boolean;
}
