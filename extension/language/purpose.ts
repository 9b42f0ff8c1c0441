// What a source is for, as far as its text shows.
import type { Assembly } from '../../assembler';
import type { SourceText } from './source-text';

const BOOT_CODE_MARK = /^[ \t]*(?:\.code16|(?:\[[ \t]*)?(?:bits[ \t]+|use)16\b)|\b(0x)?(0?aa55|0?7c00)h?\b/im;
const USER_PROGRAM_MARK =
  /\bint[ \t]+\$?(?:0x80|0?80h)\b|^[ \t]*(?:syscall|\.?globa?l[ \t]+_?main)\b|@(?:plt|gotpcrel)\b|\.\.plt\b|\.note\.GNU-stack/im;

export function isBootCode(source: SourceText, { syntax, lines }: Assembly): boolean {
  // NASM makes 16-bit code unless it is told otherwise, so there it proves nothing.
  return (syntax === 'gas' && lines.some(({ bits }) => bits === 16)) || BOOT_CODE_MARK.test(source.text);
}

/** A program that runs under Linux or another operating system. */
export function isUserProgram(source: SourceText, assembly: Assembly): boolean {
  return !isBootCode(source, assembly) && USER_PROGRAM_MARK.test(source.allCode);
}
