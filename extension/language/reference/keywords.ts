import type { InstructionSyntax } from '../../../assembler';

const size = (bytes: string) => `The operand is ${bytes} wide. Needed where no register gives the size.`;

const COMMON = {
  byte: size('1 byte'),
  word: size('2 bytes'),
  dword: size('4 bytes'),
  qword: size('8 bytes'),
  oword: size('16 bytes'),
  short: 'A jump of two bytes, which reaches 128 bytes back and 127 on from its end.',
  near: 'A jump or call within the code segment, with a distance of full width.',
  far: 'A jump or call that loads CS too. In memory the offset comes first, then the segment.',
  $: 'The address at which this line starts.',
};

/** The words of an operand that are neither registers nor symbols. */
const KEYWORDS: Record<InstructionSyntax, Record<string, string>> = {
  att: {},
  intel: {
    ...COMMON,
    fword: size('6 bytes'),
    tbyte: size('10 bytes'),
    xmmword: size('16 bytes'),
    ptr: 'Goes between a size and an operand in memory, as in `byte ptr [si]`.',
    offset: 'The address of a label. Without it, the label stands for the memory at that address.',
  },
  nasm: {
    ...COMMON,
    tword: size('10 bytes'),
    $$: 'The address at which this section starts, so `$ - $$` is the number of bytes so far.',
    strict: 'Keeps the size after it, where NASM would choose a shorter encoding.',
    nosplit: 'Keeps `[eax*2]` as it is, where NASM would write the shorter `[eax+eax]`.',
    rel: 'In 64-bit code, an address that counts from the next instruction.',
    abs: 'In 64-bit code, an address that counts from 0.',
    seg: "A symbol's segment. Only an object file can hold one, not a flat binary.",
    wrt: 'An address counted from another base. Only an object file can hold one, not a flat binary.',
    to: 'Makes this floating-point register the destination, in place of ST0.',
    dup: 'Repeats data: `db 3 dup 0` is three zero bytes.',
  },
};

export function listKeywords(syntax: InstructionSyntax): string[] {
  return Object.keys(KEYWORDS[syntax]).filter((word) => !word.startsWith('$'));
}

/** Takes a word in lower case; gives Markdown. */
export function describeKeyword(word: string, syntax: InstructionSyntax): string | undefined {
  return Object.hasOwn(KEYWORDS[syntax], word) ? KEYWORDS[syntax][word] : undefined;
}
