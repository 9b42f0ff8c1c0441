import { hexDigits } from '../hex';

/**
 * The instruction set. Where several rows fit, the first wins; their order gives GNU's choice of encoding.
 *
 * A row is: names, size suffixes, operands (source first), opcode, traits.
 *
 * Operands that have the operation's size:
 *   r register, a accumulator, m memory, rm either, moffs a bare address, i immediate,
 *   s8 an immediate that fits a sign-extended byte, *rm and *m the target of an indirect jump.
 * Of a fixed size: r8, r16, r32, rm8, rm16, i8, i16, the number 1 or 3, cl, dx (a port), ax.
 * Others: sreg, the segment registers by name, cr, dr, tr, sti; si and di for string operands;
 *   short, near and branch (whichever reaches) for direct jumps.
 *
 * The opcode is followed by /r or /digit for a ModRM byte (/R: the register is the second operand, though
 * both are registers), or +r for a register in its low bits. Where the suffixes are b and others, the opcode
 * is that of b, and the others set bit 0.
 */
export type Row = readonly [
  names: string,
  suffixes: string,
  operands: string,
  opcode: string,
  traits?: string,
];

export const TRAITS = [
  /** Without a suffix or a register, it has the mode's size. */
  'plain',
  /** The same, but 32 bits in `.code16gcc`. */
  'stack',
  /** It takes no operand-size prefix, whatever its size. */
  'unsized',
  /** Its name fixes the operand size. */
  'o16',
  'o32',
  /** Its size is that of the count register, and so an address size. */
  'counted',
  /** The suffix is the size of the source. */
  'extends',
  /** The register operand goes in both fields of the ModRM byte. */
  'twice',
  /** %ecx is written for %cl. GNU as allows that, but not with the suffix b. */
  'widened',
  'lock',
  'rep',
  /** It is preceded by `fwait`. */
  'wait',
] as const;

const CONDITIONS = [
  ...['o', 'no', 'b c nae', 'nb nc ae', 'e z', 'ne nz', 'be na', 'nbe a'],
  ...['s', 'ns', 'p pe', 'np po', 'l nge', 'nl ge', 'le ng', 'nle g'],
];

const byte = (value: number): string => hexDigits(value, 2);

/** Rows for instructions that differ only in a number. A `-` stands for a gap. */
const numbered = (list: string, rows: (names: string, number: number) => Row[]): Row[] =>
  list.split(',').flatMap((names, number) => (names.trim() === '-' ? [] : rows(names.trim(), number)));

const conditional = (stem: string, row: (names: string, code: number) => Row): Row[] =>
  CONDITIONS.map((names, code) => row(names.replace(/\w+/g, `${stem}$&`), code));

/** Instructions without operands or suffixes, as `names=opcode`. */
const bare = (list: string, traits = ''): Row[] =>
  list.split(',').map((entry) => [entry.split('=')[0].trim(), '', '', entry.split('=')[1], traits]);

const SEGMENT_PUSHES = { es: '06', cs: '0e', ss: '16', ds: '1e', fs: '0f a0', gs: '0f a8' };
const SEGMENT_POPS = { es: '07', ss: '17', ds: '1f', fs: '0f a1', gs: '0f a9' };

const DATA_MOVES: Row[] = [
  ['mov', 'bwl', 'moffs a', 'a0'],
  ['mov', 'bwl', 'a moffs', 'a2'],
  ['mov', 'bwl', 'r rm', '88 /r'],
  ['mov', 'bwl', 'm r', '8a /r'],
  ['mov', 'b', 'i r', 'b0 +r'],
  ['mov', 'wl', 'i r', 'b8 +r'],
  ['mov', 'bwl', 'i m', 'c6 /0'],
  ['mov', 'wl', 'sreg r', '8c /r'],
  ['mov', 'w', 'sreg m', '8c /r', 'unsized'],
  ['mov', 'wl', 'r sreg', '8e /R', 'unsized'],
  ['mov', 'w', 'm sreg', '8e /r', 'unsized'],
  ...numbered('cr,dr,-,-,tr', (special, number): Row[] => [
    ['mov', 'l', `${special} r32`, `0f ${byte(0x20 + number)} /r`, 'unsized 386'],
    ['mov', 'l', `r32 ${special}`, `0f ${byte(0x22 + number)} /R`, 'unsized 386'],
  ]),
  ['movsb', 'wl', 'rm8 r', '0f be /R', '386'],
  ['movsw', 'l', 'rm16 r', '0f bf /R', '386'],
  ['movsx', 'b', 'rm8 r', '0f be /R', 'extends 386'],
  ['movsx', 'w', 'rm16 r', '0f bf /R', 'extends 386'],
  ['movzb', 'wl', 'rm8 r', '0f b6 /R', '386'],
  ['movzw', 'l', 'rm16 r', '0f b7 /R', '386'],
  ['movzx', 'b', 'rm8 r', '0f b6 /R', 'extends 386'],
  ['movzx', 'w', 'rm16 r', '0f b7 /R', 'extends 386'],
  ...conditional('cmov', (names, code) => [names, 'wl', 'rm r', `0f ${byte(0x40 + code)} /R`, '686']),
  ['push', 'wl', 'r', '50 +r'],
  ['push', 'wl', 'm', 'ff /6', 'stack'],
  ['push', 'wl', 's8', '6a', 'stack 186'],
  ['push', 'wl', 'i', '68', 'stack 186'],
  ...Object.entries(SEGMENT_PUSHES).map(([segment, opcode]): Row => ['push', 'wl', segment, opcode, 'stack']),
  ['pop', 'wl', 'r', '58 +r'],
  ['pop', 'wl', 'm', '8f /0', 'stack'],
  ...Object.entries(SEGMENT_POPS).map(([segment, opcode]): Row => ['pop', 'wl', segment, opcode, 'stack']),
  ['pusha', 'wl', '', '60', 'stack 186'],
  ['popa', 'wl', '', '61', 'stack 186'],
  ['pushf', 'wl', '', '9c', 'stack'],
  ['popf', 'wl', '', '9d', 'stack'],
  ['xchg', 'wl', 'r a', '90 +r'],
  ['xchg', 'wl', 'a r', '90 +r'],
  ['xchg', 'bwl', 'r rm', '86 /r', 'lock'],
  ['xchg', 'bwl', 'm r', '86 /r', 'lock'],
  ['bswap', 'l', 'r', '0f c8 +r', '486'],
  ['xadd', 'bwl', 'r rm', '0f c0 /r', 'lock 486'],
  ['cmpxchg', 'bwl', 'r rm', '0f b0 /r', 'lock 486'],
  ['cmpxchg8b', 'q', 'm', '0f c7 /1', 'unsized lock 586'],
  ['lea', 'wl', 'm r', '8d /r'],
  ['les', 'wl', 'm r', 'c4 /r'],
  ['lds', 'wl', 'm r', 'c5 /r'],
  ...numbered('-,-,lss,-,lfs,lgs', (name, number) => [[name, 'wl', 'm r', `0f b${number} /r`, '386']]),
  ['in', 'bwl', 'i8 a', 'e4'],
  ['in', 'bwl', 'dx a', 'ec'],
  ['in', 'bwl', 'i8', 'e4'],
  ['in', 'bwl', 'dx', 'ec'],
  ['out', 'bwl', 'a i8', 'e6'],
  ['out', 'bwl', 'a dx', 'ee'],
  ['out', 'bwl', 'i8', 'e6'],
  ['out', 'bwl', 'dx', 'ee'],
];

const ARITHMETIC: Row[] = [
  ...numbered('add,or,adc,sbb,and,sub,xor,cmp', (name, number) => {
    const lock = name === 'cmp' ? '' : 'lock';
    return [
      [name, 'bwl', 'r rm', `${byte(number * 8)} /r`, lock],
      [name, 'bwl', 'm r', `${byte(number * 8 + 2)} /r`],
      [name, 'wl', 's8 rm', `83 /${number}`, lock],
      [name, 'bwl', 'i a', byte(number * 8 + 4)],
      [name, 'bwl', 'i rm', `80 /${number}`, lock],
    ];
  }),
  ['clr', 'bwl', 'r', '30 /r', 'twice'],
  ['test', 'bwl', 'r rm', '84 /r'],
  ['test', 'bwl', 'm r', '84 /r'],
  ['test', 'bwl', 'i a', 'a8'],
  ['test', 'bwl', 'i rm', 'f6 /0'],
  ...numbered('inc,dec', (name, number) => [
    [name, 'wl', 'r', `${byte(0x40 + number * 8)} +r`],
    [name, 'bwl', 'rm', `fe /${number}`, 'lock'],
  ]),
  ...numbered('-,-,not,neg,mul,imul,div,idiv', (name, number) => [
    [name, 'bwl', 'rm', `f6 /${number}`, number < 4 ? 'lock' : ''],
  ]),
  ['div', 'bwl', 'rm a', 'f6 /6'],
  ['idiv', 'bwl', 'rm a', 'f6 /7'],
  ['imul', 'wl', 'rm r', '0f af /R', '386'],
  ['imul', 'wl', 's8 rm r', '6b /R', '186'],
  ['imul', 'wl', 'i rm r', '69 /R', '186'],
  ['imul', 'wl', 's8 r', '6b /r', 'twice 186'],
  ['imul', 'wl', 'i r', '69 /r', 'twice 186'],
  ...bare('aaa=37, aas=3f, daa=27, das=2f, aad=d5 0a, aam=d4 0a'),
  ['aad', '', 'i8', 'd5'],
  ['aam', '', 'i8', 'd4'],
  ...bare('cbw cbtw=98, cwd cwtd=99', 'o16'),
  ...bare('cwde cwtl=98, cdq cltd=99', 'o32 386'),
  ...numbered('rol,ror,rcl,rcr,shl sal,shr,-,sar', (names, number) => [
    [names, 'bwl', '1 rm', `d0 /${number}`],
    [names, 'bwl', 'i8 rm', `c0 /${number}`, '186'],
    [names, 'bwl', 'cl rm', `d2 /${number}`],
    [names, 'bwl', 'ecx rm', `d2 /${number}`, 'widened'],
    [names, 'bwl', 'rm', `d0 /${number}`],
  ]),
  ...numbered('shld,shrd', (name, number) => [
    [name, 'wl', 'i8 r rm', `0f ${byte(0xa4 + number * 8)} /r`, '386'],
    [name, 'wl', 'cl r rm', `0f ${byte(0xa5 + number * 8)} /r`, '386'],
    [name, 'wl', 'r rm', `0f ${byte(0xa5 + number * 8)} /r`, '386'],
  ]),
  ['bsf', 'wl', 'rm r', '0f bc /R', 'rep 386'],
  ['bsr', 'wl', 'rm r', '0f bd /R', 'rep 386'],
  ...numbered('bt,bts,btr,btc', (name, number) => {
    const traits = name === 'bt' ? '386' : 'lock 386';
    return [
      [name, 'wl', 'r rm', `0f ${byte(0xa3 + number * 8)} /r`, traits],
      [name, 'wl', 'i8 rm', `0f ba /${number + 4}`, traits],
    ];
  }),
  ...conditional('set', (names, code) => [names, 'b', 'rm', `0f ${byte(0x90 + code)} /0`, '386']),
  ...bare('clc=f8, stc=f9, cli=fa, sti=fb, cld=fc, std=fd, cmc=f5, sahf=9e, lahf=9f'),
];

const CONTROL: Row[] = [
  ['call', 'wl', 'near', 'e8', 'stack'],
  ['call', 'wl', '*rm', 'ff /2', 'stack'],
  ['call lcall', 'wl', 'i16 i', '9a', 'stack'],
  ['lcall', 'wl', '*m', 'ff /3', 'stack'],
  ['jmp', '', 'branch', 'eb'],
  ['jmp', 'wl', '*rm', 'ff /4', 'plain'],
  ['jmp ljmp', 'wl', 'i16 i', 'ea', 'plain'],
  ['ljmp', 'wl', '*m', 'ff /5', 'plain'],
  ...conditional('j', (names, code) => [names, '', 'branch', byte(0x70 + code)]),
  ['jcxz', '', 'short', 'e3', 'counted o16'],
  ['jecxz', '', 'short', 'e3', 'counted o32 386'],
  ...numbered('loopne loopnz,loope loopz,loop', (names, number) => [
    [names, 'wl', 'short', `e${number}`, 'counted plain'],
  ]),
  ['ret', 'wl', '', 'c3', 'stack rep'],
  ['ret', 'wl', 'i16', 'c2', 'stack rep'],
  ['lret retf', 'wl', '', 'cb', 'stack'],
  ['lret retf', 'wl', 'i16', 'ca', 'stack'],
  ['enter', 'wl', 'i16 i8', 'c8', 'stack 186'],
  ['leave', 'wl', '', 'c9', 'stack 186'],
  ['int', '', '3', 'cc'],
  ['int', '', 'i8', 'cd'],
  ['iret', 'wl', '', 'cf', 'plain'],
  ['bound', 'wl', 'r m', '62 /r', '186'],
  ...bare('int1=f1, int3=cc, into=ce, hlt=f4'),
  ['nop', '', '', '90', 'rep'],
  ['nop', 'wl', 'rm', '0f 1f /0', '686'],
  ...bare('pause=f3 90, ud2 ud2a=0f 0b', '186'),
  ['ud1 ud2b', 'wl', 'rm r', '0f b9 /R', '186'],
  ['ud0', 'wl', 'rm r', '0f ff /R', '186'],
  ...bare('endbr32=f3 0f 1e fb', '686'),
];

const strings = (names: string, opcode: string, forms: string[], traits = 'rep'): Row[] =>
  ['', ...forms].map((operands) => [names, 'bwl', operands, opcode, traits]);

const STRINGS: Row[] = [
  ...strings('movs smov', 'a4', ['si di']),
  // These two names also mean a sign extension, and so are not found as `movs` with a suffix.
  ...['', 'si di'].flatMap((operands): Row[] => [
    ['movsb', '', operands, 'a4', 'rep'],
    ['movsw', '', operands, 'a5', 'rep o16'],
  ]),
  ...strings('cmps scmp', 'a6', ['di si']),
  ...strings('stos ssto', 'aa', ['di', 'a di']),
  ...strings('lods slod', 'ac', ['si', 'si a']),
  ...strings('scas ssca', 'ae', ['di', 'di a']),
  ...strings('ins', '6c', ['dx di'], 'rep 186'),
  ...strings('outs', '6e', ['si dx'], 'rep 186'),
  ['xlat', 'b', '', 'd7'],
  ['xlat', 'b', 'si', 'd7'],
];

const SYSTEM: Row[] = [
  ...numbered('sgdt,sidt,lgdt,lidt', (name, number) => [[name, 'wl', 'm', `0f 01 /${number}`, 'plain 286']]),
  ...Object.entries({ sldt: '0f 00 /0', str: '0f 00 /1', smsw: '0f 01 /4' }).flatMap(
    ([name, opcode]): Row[] => [
      [name, 'wl', 'r', opcode, '286'],
      [name, 'w', 'm', opcode, 'unsized 286'],
    ],
  ),
  ...numbered('-,-,lldt,ltr,verr,verw', (name, number) => [
    [name, 'w', 'rm16', `0f 00 /${number}`, 'unsized 286'],
  ]),
  ['lmsw', 'w', 'rm16', '0f 01 /6', 'unsized 286'],
  ['arpl', 'w', 'r16 rm16', '63 /r', 'unsized 286'],
  ...numbered('-,-,lar,lsl', (name, number) => [
    [name, 'wl', 'rm r', `0f 0${number} /R`, '286'],
    [name, 'wl', 'r16 r', `0f 0${number} /R`, '286'],
  ]),
  ...bare('clts=0f 06', '286'),
  ...bare('rsm=0f aa', '386'),
  ...bare('invd=0f 08, wbinvd=0f 09, cpuid=0f a2', '486'),
  ['invlpg', '', 'm', '0f 01 /7', '486'],
  ...bare('wrmsr=0f 30, rdtsc=0f 31, rdmsr=0f 32', '586'),
  ...bare('rdpmc=0f 33, sysenter=0f 34, sysexit=0f 35', '686'),
];

/** Each has a form that waits for the coprocessor, and an `fn` form that does not. */
const waiting = (stem: string, suffixes: string, operands: string, opcode: string, traits = ''): Row[] => [
  [`fn${stem}`, suffixes, operands, opcode, traits],
  [`f${stem}`, suffixes, operands, opcode, `${traits} wait`],
];

const X87_CONTROL: Row[] = [
  ...waiting('init', '', '', 'db e3'),
  ...waiting('clex', '', '', 'db e2'),
  ...waiting('eni', '', '', 'db e0'),
  ...waiting('disi', '', '', 'db e1'),
  ...waiting('setpm', '', '', 'db e4'),
  ...waiting('stcw', 'w', 'm', 'd9 /7', 'unsized'),
  ...waiting('stsw', '', 'ax', 'df e0'),
  ...waiting('stsw', 'w', 'm', 'dd /7', 'unsized'),
  ...waiting('stsw', '', '', 'df e0'),
  ...waiting('stenv', 'sl', 'm', 'd9 /6', 'plain'),
  ...waiting('save', 'sl', 'm', 'dd /6', 'plain'),
  ['fldcw', 'w', 'm', 'd9 /5', 'unsized'],
  ['fldenv', 'sl', 'm', 'd9 /4', 'plain'],
  ['frstor', 'sl', 'm', 'dd /4', 'plain'],
  ['fxsave', '', 'm', '0f ae /0', '686'],
  ['fxrstor', '', 'm', '0f ae /1', '686'],
  ['ffree', '', 'sti', 'dd c0 +r'],
  ['ffreep', '', 'sti', 'df c0 +r'],
  ...bare('fwait wait=9b, fnop=d9 d0, fdecstp=d9 f6, fincstp=d9 f7, frstpm=db e5'),
];

export const ROWS: readonly Row[] = [
  ...DATA_MOVES,
  ...ARITHMETIC,
  ...CONTROL,
  ...STRINGS,
  ...SYSTEM,
  ...X87_CONTROL,
];
