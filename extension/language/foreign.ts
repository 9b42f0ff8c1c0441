import {
  canonicalMnemonicIn,
  detectSyntax,
  type InstructionSyntax,
  NASM_DIRECTIVE_NAMES,
} from '../../assembler';
import { type Program, registerIn } from './program';
import { isBootCode, isUserProgram } from './purpose';
import type { SourceText } from './source-text';

/** Another assembler's language; or `other`, for another processor or to run under an operating system. */
export type Foreign = 'fasm' | 'masm' | 'other';

const LINES_SAMPLED = 2000;
const OTHER_TARGET = /^[ \t]*\.(arm|thumb|syntax|cpu|abicalls|option|machine|set\s+noreorder)\b(?![ \t]*:)/im;
const ASKS_FOR_64_BITS = /^[ \t]*(?:\.code|(?:\[[ \t]*)?(?:bits[ \t]+|use))64\b/im;
const LONG_REGISTER = /^r([a-d]x|[sd]i|[sbi]p|\d)/;

/**
 * Why a source should be left alone, if it should: many kinds end in `.S` and `.asm`. Anything for our
 * assemblers that looks like a boot sector is ours, so that its author hears what is wrong.
 */
export function foreignKind({ assembly, textOf }: Program): Foreign | undefined {
  const source = textOf(assembly.files[0]);
  // Such a program is 16-bit only because nothing told NASM of its object format.
  const hasWrongBytes = assembly.lines.some(({ kind, bits }) => kind === 'code' && bits === 16);
  if ((!assembly.ok || hasWrongBytes) && isUserProgram(source, assembly)) return 'other';
  if (assembly.ok) return undefined;
  const language = detectSyntax(source.text);
  if (language === 'fasm' || language === 'masm') return language;
  if (isBootCode(source, assembly)) return undefined;
  const macros = new Set(assembly.symbols.filter(({ kind }) => kind === 'macro').map(({ name }) => name));
  return OTHER_TARGET.test(source.text) || isForOtherTarget(source, macros) ? 'other' : undefined;
}

function instructionSyntaxOf(source: SourceText): InstructionSyntax {
  if (source.dialect.syntax === 'nasm') return 'nasm';
  return source.allCode.includes('.intel_syntax') ? 'intel' : 'att';
}

/** Counts the instructions that are surely x86's against those that are not. */
function isForOtherTarget(source: SourceText, macros: Set<string>): boolean {
  const syntax = instructionSyntaxOf(source);
  const mayBeLong = ASKS_FOR_64_BITS.test(source.text);
  // In GAS, names in upper case are likely macros, on any processor.
  const isInstruction = (name: string) =>
    (syntax === 'nasm' ? /^[a-z]/i : /^[a-z]/).test(name) &&
    !macros.has(name) &&
    !NASM_DIRECTIVE_NAMES.includes(name.toLowerCase());
  let [ours, others] = [0, 0];
  for (let line = 1; line <= Math.min(source.lineCount, LINES_SAMPLED); line++) {
    for (const { operation, operands } of source.statements(line)) {
      if (!operation || !isInstruction(operation.text) || operands[0]?.start === operation.end) continue;
      const text = operands.map((operand) => operand.text).join();
      const words = text.match(source.dialect.word) ?? [];
      const registers = words.flatMap((word) => registerIn(word, syntax) ?? []);
      const hasStrangeRegister =
        syntax === 'att' && words.filter((word) => /^%[a-z]/i.test(word)).length > registers.length;
      const isKnown = canonicalMnemonicIn(syntax, operation.text) !== undefined && !hasStrangeRegister;
      // Only its build says that such a file is for x86-64.
      if (!mayBeLong && registers.some((name) => LONG_REGISTER.test(name))) return true;
      if (isKnown && registers.length > 0) ours++;
      else if (!isKnown || (operands.length > 1 && !/\b(byte|d?word)\b/i.test(text))) others++;
    }
  }
  return others >= 2 && others > ours * 3;
}
