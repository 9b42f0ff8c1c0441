import { bare, byte, each, numbered, type Row } from './row';

const MMX = 'mmx 586';

/** Integer operations on MMX registers, which SSE2 extends to XMM registers by the prefix 66. */
const packed = (list: string, processor: string): Row[] =>
  each(list, (name, opcode) => [
    [name, '', 'mm/m64 mm', `0f ${opcode} /r`, processor],
    [name, '', 'xmm/m128 xmm', `66 0f ${opcode} /r`, 'p4'],
  ]);

const sse2 = (operands: string, list: string): Row[] =>
  each(list, (name, opcode) => [[name, '', operands, `${opcode} /r`, 'p4']]);

const sse = (operands: string, list: string): Row[] =>
  each(list, (name, opcode) => [[name, '', operands, `${opcode} /r`, 'p3']]);

const INTEGER_MOVES: Row[] = [
  ['movd', '', 'rm32 mm', '0f 6e /r', `usual ${MMX}`],
  ['movd', '', 'mm rm32', '0f 7e /r', `usual ${MMX}`],
  ['movd', '', 'rm32 xmm', '66 0f 6e /r', 'usual p4'],
  ['movd', '', 'xmm rm32', '66 0f 7e /r', 'usual p4'],
  ['movq', '', 'mm/m64 mm', '0f 6f /r', MMX],
  ['movq', '', 'mm m64', '0f 7f /r', MMX],
  ['movq', '', 'xmm/m64 xmm', 'f3 0f 7e /r', 'p4'],
  ['movq', '', 'xmm m64', '66 0f d6 /r', 'p4'],
  ['movq movd', '', 'r64/m64 mm', '0f 6e /r', 'o64 long'],
  ['movq movd', '', 'mm r64/m64', '0f 7e /r', 'o64 long'],
  ...each('movq=, movd=gnu', (name, tool) => [
    [name, '', 'r64/m64 xmm', '66 0f 6e /r', `o64 long ${tool}`],
    [name, '', 'xmm r64/m64', '66 0f 7e /r', `o64 long ${tool}`],
  ]),
  ...sse2('xmm/m128 xmm', 'movdqa=66 0f 6f, movdqu=f3 0f 6f'),
  ...sse2('xmm m128', 'movdqa=66 0f 7f, movdqu=f3 0f 7f, movntdq=66 0f e7'),
  ...sse('mm m64', 'movntq=0f e7'),
  ['movnti', 'l', 'r m', '0f c3 /r', 'unsized p4'],
  ['movnti', 'q', 'r m', '0f c3 /r', 'p4'],
  ['movq2dq', '', 'mm xmm', 'f3 0f d6 /R', 'p4'],
  ['movdq2q', '', 'xmm mm', 'f2 0f d6 /R', 'p4'],
  ['maskmovq', '', 'mm mm', '0f f7 /R', 'p3'],
  ['maskmovdqu', '', 'xmm xmm', '66 0f f7 /R', 'p4'],
  ...Object.entries({ mm: ['0f', 'p3'], xmm: ['66 0f', 'p4'] }).flatMap(
    ([register, [start, processor]]): Row[] => [
      ['pmovmskb', 'l', `${register} r32`, `${start} d7 /R`, `unsized ${processor}`],
      ['pmovmskb', 'q', `${register} r64`, `${start} d7 /R`, 'gnu unsized long'],
      ['pextrw', 'l', `i8 ${register} r32`, `${start} c5 /R`, `unsized sizeless ${processor}`],
      ['pextrw', 'q', `i8 ${register} r64`, `${start} c5 /R`, 'gnu unsized long'],
      ['pinsrw', 'l', `i8 r32 ${register}`, `${start} c4 /R`, `unsized ${processor}`],
      ['pinsrw', 'q', `i8 r64 ${register}`, `${start} c4 /R`, 'gnu unsized long'],
      ['pinsrw', '', `i8 m16 ${register}`, `${start} c4 /r`, processor],
      ['pinsrw', '', `i8 r16 ${register}`, `${start} c4 /R`, `nasm ${processor}`],
    ],
  ),
  ['pextrw', '', 'i8 xmm r64', '66 0f c5 /R', 'nasm o64 sizeless long'],
  ['pinsrw', '', 'i8 r64 xmm', '66 0f c4 /R', 'nasm o64 long'],
];

const INTEGERS: Row[] = [
  ...bare('emms=0f 77', MMX),
  // These read only the low half, and GNU as calls that 32 bits.
  ...each('punpcklbw=60, punpcklwd=61, punpckldq=62', (name, opcode) => [
    [name, '', 'mm/m32 mm', `0f ${opcode} /r`, `gnu ${MMX}`],
    [name, '', 'mm/m64 mm', `0f ${opcode} /r`, `nasm ${MMX}`],
    [name, '', 'xmm/m128 xmm', `66 0f ${opcode} /r`, 'p4'],
  ]),
  ...packed('packsswb=63, packuswb=67, packssdw=6b, punpckhbw=68, punpckhwd=69, punpckhdq=6a', MMX),
  ...packed('pcmpgtb=64, pcmpgtw=65, pcmpgtd=66, pcmpeqb=74, pcmpeqw=75, pcmpeqd=76', MMX),
  ...packed('paddb=fc, paddw=fd, paddd=fe, paddsb=ec, paddsw=ed, paddusb=dc, paddusw=dd', MMX),
  ...packed('psubb=f8, psubw=f9, psubd=fa, psubsb=e8, psubsw=e9, psubusb=d8, psubusw=d9', MMX),
  ...packed('pmullw=d5, pmulhw=e5, pmaddwd=f5, pand=db, pandn=df, por=eb, pxor=ef', MMX),
  ...packed('psrlw=d1, psrld=d2, psrlq=d3, psraw=e1, psrad=e2, psllw=f1, pslld=f2, psllq=f3', MMX),
  ...packed('pminub=da, pmaxub=de, pminsw=ea, pmaxsw=ee, pavgb=e0, pavgw=e3, pmulhuw=e4, psadbw=f6', 'p3'),
  ...packed('paddq=d4, psubq=fb, pmuludq=f4', 'p4'),
  ...sse2('xmm/m128 xmm', 'punpcklqdq=66 0f 6c, punpckhqdq=66 0f 6d'),
  ...each(
    'psrlw=71 /2, psraw=71 /4, psllw=71 /6, psrld=72 /2, psrad=72 /4, pslld=72 /6, psrlq=73 /2, psllq=73 /6',
    (name, opcode) => [
      [name, '', 'i8 mm', `0f ${opcode}`, MMX],
      [name, '', 'i8 xmm', `66 0f ${opcode}`, 'p4'],
    ],
  ),
  ['psrldq', '', 'i8 xmm', '66 0f 73 /3', 'p4'],
  ['pslldq', '', 'i8 xmm', '66 0f 73 /7', 'p4'],
  ...sse('i8 mm/m64 mm', 'pshufw=0f 70'),
  ...sse2('i8 xmm/m128 xmm', 'pshufd=66 0f 70, pshufhw=f3 0f 70, pshuflw=f2 0f 70'),
];

/** Packed or scalar, single or double: the end of the name, the prefix, the operand in memory, the processor. */
const FORMATS = {
  ps: ['0f', 'm128', 'p3'],
  ss: ['f3 0f', 'm32', 'p3'],
  pd: ['66 0f', 'm128', 'p4'],
  sd: ['f2 0f', 'm64', 'p4'],
};

/** In `operands`, M stands for the format's operand in memory. */
function floating(formats: (keyof typeof FORMATS)[], operands: string, list: string): Row[] {
  return each(list, (stem, opcode) =>
    formats.map((format): Row => {
      const [start, memory, processor] = FORMATS[format];
      return [stem + format, '', operands.replace('M', memory), `${start} ${opcode}`, processor];
    }),
  );
}

const FLOAT_MOVES: Row[] = [
  ...floating(['ps', 'pd'], 'xmm/M xmm', 'movu=10 /r, mova=28 /r'),
  ...floating(['ps', 'pd'], 'xmm M', 'movu=11 /r, mova=29 /r, movnt=2b /r'),
  ...floating(['ss', 'sd'], 'xmm/M xmm', 'mov=10 /r'),
  ...floating(['ss', 'sd'], 'xmm M', 'mov=11 /r'),
  ...floating(['ps', 'pd'], 'm64 xmm', 'movl=12 /r, movh=16 /r'),
  ...floating(['ps', 'pd'], 'xmm m64', 'movl=13 /r, movh=17 /r'),
  ...floating(['ps'], 'xmm xmm', 'movhl=12 /R, movlh=16 /R'),
  ...each('movmskps=0f 50 /R, movmskpd=66 0f 50 /R', (name, opcode) => [
    [name, 'l', 'xmm r32', opcode, name === 'movmskps' ? 'unsized p3' : 'unsized p4'],
    [name, 'q', 'xmm r64', opcode, 'gnu unsized long'],
    [name, '', 'xmm r64', opcode, 'nasm o64 long'],
  ]),
  ['ldmxcsr', '', 'm32', '0f ae /2', 'p3'],
  ['stmxcsr', '', 'm32', '0f ae /3', 'p3'],
];

const FLOAT_ARITHMETIC: Row[] = [
  ...floating(
    ['ps', 'ss', 'pd', 'sd'],
    'xmm/M xmm',
    'sqrt=51 /r, add=58 /r, mul=59 /r, sub=5c /r, min=5d /r, div=5e /r, max=5f /r',
  ),
  ...floating(['ps', 'ss'], 'xmm/M xmm', 'rsqrt=52 /r, rcp=53 /r'),
  ...floating(
    ['ps', 'pd'],
    'xmm/M xmm',
    'unpckl=14 /r, unpckh=15 /r, and=54 /r, andn=55 /r, or=56 /r, xor=57 /r',
  ),
  ...floating(['ps', 'pd'], 'i8 xmm/M xmm', 'shuf=c6 /r'),
  ...floating(['ps', 'ss', 'pd', 'sd'], 'i8 xmm/M xmm', 'cmp=c2 /r'),
  ...numbered('eq,lt,le,unord,neq,nlt,nle,ord', (relation, number) =>
    floating(['ps', 'ss', 'pd', 'sd'], 'xmm/M xmm', `cmp${relation}=c2 /r ${byte(number)}`),
  ),
  ...sse('xmm/m32 xmm', 'ucomiss=0f 2e, comiss=0f 2f'),
  ...sse2('xmm/m64 xmm', 'ucomisd=66 0f 2e, comisd=66 0f 2f'),
];

const CONVERSIONS: Row[] = [
  ...sse('mm/m64 xmm', 'cvtpi2ps=0f 2a'),
  ...sse('xmm/m64 mm', 'cvttps2pi=0f 2c, cvtps2pi=0f 2d'),
  ...sse2('mm/m64 xmm', 'cvtpi2pd=66 0f 2a'),
  ...sse2('xmm/m128 mm', 'cvttpd2pi=66 0f 2c, cvtpd2pi=66 0f 2d'),
  ...sse2('xmm/m32 xmm', 'cvtss2sd=f3 0f 5a'),
  ...sse2('xmm/m64 xmm', 'cvtps2pd=0f 5a, cvtsd2ss=f2 0f 5a, cvtdq2pd=f3 0f e6'),
  ...sse2('xmm/m128 xmm', 'cvtpd2ps=66 0f 5a, cvtdq2ps=0f 5b, cvtps2dq=66 0f 5b, cvttps2dq=f3 0f 5b'),
  ...sse2('xmm/m128 xmm', 'cvttpd2dq=66 0f e6, cvtpd2dq=f2 0f e6'),
  ...(['ss', 'sd'] as const).flatMap((format): Row[] => {
    const [start, memory, processor] = FORMATS[format];
    return [
      [`cvtsi2${format}`, 'l', 'rm xmm', `${start} 2a /r`, `unsized usual ${processor}`],
      [`cvtsi2${format}`, 'q', 'rm xmm', `${start} 2a /r`, processor],
      ...each(`cvtt${format}2si=2c, cvt${format}2si=2d`, (name, opcode) => [
        [name, 'l', `xmm/${memory} r`, `${start} ${opcode} /r`, `unsized ${processor}`],
        [name, 'q', `xmm/${memory} r`, `${start} ${opcode} /r`, processor],
      ]),
    ];
  }),
];

/** MMX, SSE and SSE2. */
export const VECTOR: Row[] = [
  ...INTEGER_MOVES,
  ...INTEGERS,
  ...FLOAT_MOVES,
  ...FLOAT_ARITHMETIC,
  ...CONVERSIONS,
];
