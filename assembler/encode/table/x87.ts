import { bare, byte, each, numbered, type Row } from './row';

/** Each has a form that waits for the coprocessor, and an `fn` form that does not. */
const waiting = (stem: string, sizes: string, operands: string, opcode: string, traits = ''): Row[] => [
  [`fn${stem}`, sizes, operands, opcode, traits],
  [`f${stem}`, sizes, operands, opcode, `${traits} wait`],
];

const CONTROL: Row[] = [
  ...waiting('init', '', '', 'db e3'),
  ...waiting('clex', '', '', 'db e2'),
  ...waiting('eni', '', '', 'db e0'),
  ...waiting('disi', '', '', 'db e1'),
  ...waiting('setpm', '', '', 'db e4', 'gnu'),
  ...bare('fsetpm=db e4', 'nasm 286'),
  ...waiting('stcw', 'w', 'm', 'd9 /7', 'unsized'),
  ...waiting('stsw', '', 'ax', 'df e0', 'nasm:286'),
  ...waiting('stsw', 'w', 'm', 'dd /7', 'unsized'),
  ...waiting('stsw', '', '', 'df e0', 'gnu'),
  ...waiting('stenv', 'sl', 'mem', 'd9 /6', 'plain'),
  ...waiting('save', 'sl', 'mem', 'dd /6', 'plain'),
  ['fldcw', 'w', 'm', 'd9 /5', 'unsized'],
  ['fldenv', 'sl', 'mem', 'd9 /4', 'plain'],
  ['frstor', 'sl', 'mem', 'dd /4', 'plain'],
  ['ffree', '', 'sti', 'dd c0 +r'],
  ['ffreep', '', 'sti', 'df c0 +r', 'nasm:286'],
  ...bare('ffree=dd c1', 'nasm'),
  ...bare('ffreep=df c1', 'nasm 286'),
  ...bare('fwait wait=9b, fnop=d9 d0, fdecstp=d9 f6, fincstp=d9 f7'),
  ...bare('frstpm=db e5', 'gnu'),
];

const real = (name: string, single: string, double: string, digit: number): Row[] => [
  [name, 's', 'm32', `${single} /${digit}`, 'unsized'],
  [name, 'l', 'm64', `${double} /${digit}`, 'unsized'],
];

const integer = (name: string, word: string, dword: string, digit: number, traits = ''): Row[] => [
  [name, 's', 'm16', `${word} /${digit}`, `unsized ${traits}`],
  [name, 'l', 'm32', `${dword} /${digit}`, `unsized ${traits}`],
];

/** The register may be left out, and then is ST(1). */
const onRegister = (names: string, first: string, second: number, traits = '', bareTraits = ''): Row[] => [
  [names, '', 'sti', `${first} ${byte(second)} +r`, traits],
  [names, '', '', `${first} ${byte(second + 1)}`, `${traits} ${bareTraits}`],
];

const TRANSFERS: Row[] = [
  ...real('fld', 'd9', 'dd', 0),
  ...real('fst', 'd9', 'dd', 2),
  ...real('fstp', 'd9', 'dd', 3),
  ...each('fld=db /5, fstp=db /7', (name, opcode) => [
    [name, '', 'm80', opcode, 'intel'],
    [`${name}t`, '', 'm80', opcode, 'att'],
  ]),
  ...onRegister('fld', 'd9', 0xc0, '', 'nasm'),
  ...onRegister('fst', 'dd', 0xd0, '', 'nasm'),
  ...onRegister('fstp', 'dd', 0xd8, '', 'nasm'),
  ...integer('fild', 'df', 'db', 0),
  ...integer('fisttp', 'df', 'db', 1, 'prescott'),
  ...integer('fist', 'df', 'db', 2),
  ...integer('fistp', 'df', 'db', 3),
  ...each('fild=df /5, fistp=df /7, fisttp=dd /1', (name, opcode) => {
    const processor = name === 'fisttp' ? 'prescott' : '';
    return [
      [name, 'q', 'm64', opcode, `unsized ${processor}`],
      [`${name}ll`, '', 'm64', opcode, `att ${processor}`],
    ];
  }),
  ['fbld', '', 'm80', 'df /4'],
  ['fbstp', '', 'm80', 'df /6'],
  ...onRegister('fxch', 'd9', 0xc8),
  ['fxch', '', 'st0 sti', 'd9 c8 +r', 'nasm'],
  ['fxch', '', 'sti st0', 'd9 c8 +r', 'nasm'],
  ...numbered(
    'fcmovb fcmovnae, fcmove, fcmovbe fcmovna, fcmovu, fcmovnb fcmovae, fcmovne, fcmovnbe fcmova, fcmovnu',
    (names, number) => {
      const [first, second] = [number < 4 ? 'da' : 'db', 0xc0 + (number % 4) * 8];
      return [
        [names, '', 'sti st0', `${first} ${byte(second)} +r`, '686'],
        ...onRegister(names, first, second, 'nasm 686'),
      ];
    },
  ),
  ...bare('fld1=d9 e8, fldl2t=d9 e9, fldl2e=d9 ea, fldpi=d9 eb, fldlg2=d9 ec, fldln2=d9 ed, fldz=d9 ee'),
];

/** Forms whose result goes to ST(i). `second` is their second byte for ST(0). */
const intoRegister = (name: string, second: number, syntax: string): Row[] => [
  [name, '', 'st0 sti', `dc ${byte(second)} +r`, syntax],
  [name, '', '', `de ${byte(second + 1)}`, syntax],
  [`${name}p`, '', 'st0 sti', `de ${byte(second)} +r`, syntax],
  ...onRegister(`${name}p`, 'de', second, syntax),
];

const ARITHMETIC: Row[] = [
  ...numbered('add,mul,-,-,sub,subr,div,divr', (stem, number) => {
    const [name, second] = [`f${stem}`, 0xc0 + number * 8];
    const commutes = number < 4;
    return [
      ...real(name, 'd8', 'dc', number),
      ...integer(`fi${stem}`, 'de', 'da', number),
      [name, '', 'sti', `d8 ${byte(second)} +r`],
      [name, '', 'sti st0', `d8 ${byte(second)} +r`, 'gnu'],
      // With ST(i) as the destination, Intel's fsub is AT&T's fsubr, and so on.
      ...intoRegister(name, second, 'att'),
      ...intoRegister(name, commutes ? second : second ^ 8, 'intel'),
      [name, '', 'sti st0', `d8 ${byte(second)} +r`, 'nasm'],
    ];
  }),
  ...bare(
    'fchs=d9 e0, fabs=d9 e1, ftst=d9 e4, fxam=d9 e5, f2xm1=d9 f0, fyl2x=d9 f1, fptan=d9 f2, fpatan=d9 f3',
  ),
  ...bare('fxtract=d9 f4, fprem=d9 f8, fyl2xp1=d9 f9, fsqrt=d9 fa, frndint=d9 fc, fscale=d9 fd'),
  ...bare('fprem1=d9 f5, fsincos=d9 fb, fsin=d9 fe, fcos=d9 ff', '386'),
];

const comparison = (names: string, first: string, second: number, traits: string, pairTraits = ''): Row[] => [
  ...onRegister(names, first, second, traits),
  [names, '', 'sti st0', `${first} ${byte(second)} +r`, `${traits} ${pairTraits}`],
];

const COMPARISONS: Row[] = [
  ...numbered('-,-,com,comp', (stem, number) => [
    ...real(`f${stem}`, 'd8', 'dc', number),
    ...integer(`fi${stem}`, 'de', 'da', number),
    ...comparison(`f${stem}`, 'd8', 0xc0 + number * 8, '', 'nasm'),
  ]),
  ...comparison('fucom', 'dd', 0xe0, '386', 'nasm'),
  ...comparison('fucomp', 'dd', 0xe8, '386', 'nasm'),
  ...comparison('fcomi', 'db', 0xf0, '686'),
  ...comparison('fucomi', 'db', 0xe8, '686'),
  ...comparison('fcomip fcompi', 'df', 0xf0, '686'),
  ...comparison('fucomip fucompi', 'df', 0xe8, '686'),
  ...bare('fcompp=de d9'),
  ...bare('fucompp=da e9', '386'),
];

export const X87: Row[] = [
  ...CONTROL,
  ...TRANSFERS,
  ...ARITHMETIC,
  ...COMPARISONS,
  // Old compilers wrote a suffix on these.
  ...each('fld=d9 c0, fst=dd d0, fstp=dd d8, fcom=d8 d0, fcomp=d8 d8', (name, opcode) => [
    [name, 'l', 'sti', `${opcode} +r`, 'att unsized'],
  ]),
];
