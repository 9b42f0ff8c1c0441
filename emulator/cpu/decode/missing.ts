// The names of valid instructions that this processor lacks, so that a run can stop and say which it met.
// Each row lists consecutive encodings; a dash is a gap.
import { hexDigits } from '../../wording';
import { unsupported } from '../faults';
import type { Decoder } from './decoder';

const nth = (row: string | undefined, index: number, separator = ' '): string | undefined => {
  const name = row?.split(separator)[index];
  return name === '-' ? undefined : name;
};

const REAL_ARITHMETIC = 'fadd fmul fcom fcomp fsub fsubr fdiv fdivr';
const INTEGER_ARITHMETIC = 'fiadd fimul ficom ficomp fisub fisubr fidiv fidivr';

/** From opcode 0xd8, by the reg field. */
const X87_WITH_MEMORY = [
  REAL_ARITHMETIC,
  'fld - fst fstp fldenv fldcw fnstenv fnstcw',
  INTEGER_ARITHMETIC,
  'fild fisttp fist fistp - fld - fstp',
  REAL_ARITHMETIC,
  'fld fisttp fst fstp frstor - fnsave fnstsw',
  INTEGER_ARITHMETIC,
  'fild fisttp fist fistp fbld fild fbstp fistp',
];

/** The same with a register. Commas divide a field's names by r/m. */
const X87_WITH_REGISTER = [
  REAL_ARITHMETIC,
  'fld fxch fnop, fstpnce fchs,fabs,-,-,ftst,fxam fld1,fldl2t,fldl2e,fldpi,fldlg2,fldln2,fldz ' +
    'f2xm1,fyl2x,fptan,fpatan,fxtract,fprem1,fdecstp,fincstp fprem,fyl2xp1,fsqrt,fsincos,frndint,fscale,fsin,fcos',
  'fcmovb fcmove fcmovbe fcmovu - -,fucompp',
  'fcmovnb fcmovne fcmovnbe fcmovnu fneni,fndisi,fnclex,fninit,fnsetpm fucomi fcomi',
  'fadd fmul fcom fcomp fsubr fsub fdivr fdiv',
  'ffree fxch fst fstp fucom fucomp',
  'faddp fmulp fcomp -,fcompp fsubrp fsubp fdivrp fdivp',
  'ffreep fxch fstp fstp fnstsw, fucomip fcomip',
];

export function x87Name(opcode: number, modrm: number): string | undefined {
  const names = nth((modrm >= 0xc0 ? X87_WITH_REGISTER : X87_WITH_MEMORY)[opcode & 7], (modrm >> 3) & 7);
  return names?.includes(',') ? nth(names, modrm & 7, ',') || undefined : names;
}

/**
 * MMX and SSE, by the high digit of the byte after 0x0f. Commas divide the names for no prefix, 0x66, 0xf3
 * and 0xf2; a star stands for the suffixes ps, pd, ss and sd.
 */
const VECTOR_ROWS: Record<number, string> = {
  0x1:
    'movups,movupd,movss,movsd movups,movupd,movss,movsd movlps,movlpd,movsldup,movddup movl* unpckl* unpckh* ' +
    'movhps,movhpd,movshdup movh*',
  0x2:
    '- - - - - - - - mova* mova* cvtpi2ps,cvtpi2pd,cvtsi2ss,cvtsi2sd movnt* cvttps2pi,cvttpd2pi,cvttss2si,cvttsd2si ' +
    'cvtps2pi,cvtpd2pi,cvtss2si,cvtsd2si ucomiss,ucomisd comiss,comisd',
  0x5:
    'movmsk* sqrt* rsqrt* rcp* and* andn* or* xor* add* mul* cvtps2pd,cvtpd2ps,cvtss2sd,cvtsd2ss ' +
    'cvtdq2ps,cvtps2dq,cvttps2dq sub* min* div* max*',
  0x6:
    'punpcklbw punpcklwd punpckldq packsswb pcmpgtb pcmpgtw pcmpgtd packuswb punpckhbw punpckhwd punpckhdq ' +
    'packssdw -,punpcklqdq -,punpckhqdq movd movq,movdqa,movdqu',
  0x7:
    'pshufw,pshufd,pshufhw,pshuflw psrlw/psraw/psllw psrld/psrad/pslld psrlq/psllq pcmpeqb pcmpeqw pcmpeqd emms ' +
    '- - - - -,haddpd,-,haddps -,hsubpd,-,hsubps movd,movd,movq movq,movdqa,movdqu',
  0xc: '- - cmp* movnti pinsrw pextrw shuf*',
  0xd:
    '-,addsubpd,-,addsubps psrlw psrld psrlq paddq pmullw -,movq,movq2dq,movdq2q pmovmskb psubusb psubusw pminub ' +
    'pand paddusb paddusw pmaxub pandn',
  0xe:
    'pavgb psraw psrad pavgw pmulhuw pmulhw -,cvttpd2dq,cvtdq2pd,cvtpd2dq movntq,movntdq psubsb psubsw pminsw por ' +
    'paddsb paddsw pmaxsw pxor',
  0xf: '-,-,-,lddqu psllw pslld psllq pmuludq pmaddwd psadbw maskmovq,maskmovdqu psubb psubw psubd psubq paddb paddw paddd',
};
const VARIANT_PREFIXES = [0, 0x66, 0xf3, 0xf2];

function vectorName(opcode: number, prefix: number): string | undefined {
  const names = nth(VECTOR_ROWS[opcode >> 4], opcode & 15);
  const variant = VARIANT_PREFIXES.indexOf(prefix);
  if (names?.includes(',')) return nth(names, variant, ',');
  return names?.replace('*', ['ps', 'pd', 'ss', 'sd'][variant]);
}

const OTHER_NAMES: Record<number, string> = {
  0x05: 'syscall',
  0x07: 'sysret',
  0x33: 'rdpmc',
  0x34: 'sysenter',
  0x35: 'sysexit',
  0x78: 'vmread',
  0x79: 'vmwrite',
};

/** By the byte after 0x0f 0x01. */
const SYSTEM_NAMES: Record<number, string> = {
  0xc1: 'vmcall',
  0xc2: 'vmlaunch',
  0xc3: 'vmresume',
  0xc4: 'vmxoff',
  0xc8: 'monitor',
  0xc9: 'mwait',
  0xca: 'clac',
  0xcb: 'stac',
  0xd0: 'xgetbv',
  0xd1: 'xsetbv',
  0xd9: 'vmmcall',
  0xf9: 'rdtscp',
};

function otherName(d: Decoder, opcode: number): string | undefined {
  switch (opcode) {
    case 0x01:
      return SYSTEM_NAMES[d.modrmByte];
    case 0xae:
      return d.group().i.inMemory
        ? nth('fxsave fxrstor ldmxcsr stmxcsr xsave xrstor xsaveopt clflush', d.field)
        : nth('- - - - - lfence mfence sfence', d.field);
    case 0xb8:
      return d.variantPrefix === 0xf3 ? 'popcnt' : undefined;
    case 0xc7:
      return d.i.inMemory ? undefined : nth('- - - - - - rdrand rdseed', d.field);
    case 0x38: {
      const third = d.byte();
      if (third === 0xf0 || third === 0xf1) return d.variantPrefix === 0xf2 ? 'crc32' : 'movbe';
      return `0f 38 ${hexDigits(third, 2)} (SSSE3 or later)`;
    }
    case 0x3a:
      return `0f 3a ${hexDigits(d.byte(), 2)} (SSSE3 or later)`;
    default:
      return OTHER_NAMES[opcode];
  }
}

/** For a two-byte opcode with no handler: stops by name, or raises #UD if no processor has it. */
export function missing(d: Decoder, opcode: number): never {
  const vector = vectorName(opcode, d.variantPrefix);
  if (vector) unsupported(`The MMX or SSE instruction ${vector}`);
  unsupported(`The instruction ${otherName(d, opcode) ?? d.invalid()}`);
}
