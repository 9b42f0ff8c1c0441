import { byte, conditional, each, numbered, type Row } from './row';

const MOVES: Row[] = [
  ['mov', 'bwlq', 'moffs a', 'a0'],
  ['mov', 'bwlq', 'a moffs', 'a2'],
  ['mov', 'bwlq', 'r rm', '88 /r'],
  ['mov', 'bwlq', 'm r', '8a /r'],
  ['mov', 'b', 'i r', 'b0 +r'],
  ['mov', 'wl', 'i r', 'b8 +r'],
  // Writing 32 bits clears the upper half, and NASM makes use of that.
  ['mov', 'q', 'u32 r', 'b8 +r', 'nasm narrow optimized'],
  ['mov', 'q', 's32 r', 'c7 /0', 'nasm optimized'],
  ['mov', 'q', 'i r', 'c7 /0', 'gnu'],
  ['mov', 'q', 'i64 r', 'b8 +r'],
  ['mov', 'bwlq', 'i rm', 'c6 /0', 'dword'],
  ['movabs', 'bwlq', 'moffs a', 'a0', 'long'],
  ['movabs', 'bwlq', 'a moffs', 'a2', 'long'],
  ['movabs', 'q', 'i64 r', 'b8 +r', 'long'],
  ['mov', 'wlq', 'sreg r', '8c /r', 'narrow optimized'],
  ['mov', 'wlq', 'sreg r', '8c /r', 'nasm'],
  ['mov', 'w', 'sreg m', '8c /r', 'unsized usual'],
  ['mov', 'q', 'sreg m', '8c /r', 'nasm'],
  ['mov', 'wlq', 'r sreg', '8e /R', 'unsized optimized'],
  ['mov', 'wlq', 'r sreg', '8e /R', 'nasm'],
  ['mov', 'w', 'm sreg', '8e /r', 'unsized usual'],
  ['mov', 'q', 'm sreg', '8e /r', 'nasm'],
  ...numbered('cr,dr,-,-,tr', (special, number): Row[] => [
    ['mov', 'l', `${special} r32`, `0f ${byte(0x20 + number)} /r`, 'unsized legacy 386'],
    ['mov', 'l', `r32 ${special}`, `0f ${byte(0x22 + number)} /R`, 'unsized legacy 386'],
  ]),
  ...numbered('cr,dr', (special, number): Row[] => [
    ['mov', 'q', `${special} r64`, `0f ${byte(0x20 + number)} /r`, 'unsized long'],
    ['mov', 'q', `r64 ${special}`, `0f ${byte(0x22 + number)} /R`, 'unsized long'],
  ]),
  ...conditional('cmov', (names, code) => [[names, 'wlq', 'rm r', `0f ${byte(0x40 + code)} /r`, '686']]),
  ['lea', 'wlq', 'many r', '8d /r'],
  ['les', 'wl', 'mfar r', 'c4 /r', 'legacy'],
  ['lds', 'wl', 'mfar r', 'c5 /r', 'legacy'],
  ...numbered('-,-,lss,-,lfs,lgs', (name, number) => [
    [name, 'wl', 'mfar r', `0f b${number} /r`, '386'],
    [name, 'q', 'mfar r', `0f b${number} /r`, 'nasm'],
  ]),
];

const EXTENSIONS: Row[] = [
  ...Object.entries({ movs: 0xbe, movz: 0xb6 }).flatMap(([stem, opcode]): Row[] => {
    const [fromByte, fromWord] = [`0f ${byte(opcode)} /r`, `0f ${byte(opcode + 1)} /r`];
    return [
      [`${stem}b`, 'wlq', 'rm8 r', fromByte, '386'],
      [`${stem}w`, 'lq', 'rm16 r', fromWord, '386'],
      [`${stem}x`, 'b', 'rm8 r', fromByte, 'gnu extends 386'],
      [`${stem}x`, 'w', 'rm16 r', fromWord, 'gnu extends 386'],
      [`${stem}x`, 'wlq', 'rm8 r', fromByte, 'nasm 386'],
      [`${stem}x`, 'lq', 'rm16 r', fromWord, 'nasm 386'],
    ];
  }),
  ['movsl', 'q', 'rm32 r', '63 /r', 'long'],
  ['movsx', 'l', 'rm32 r', '63 /r', 'gnu extends long'],
  ['movsx movsxd', 'q', 'rm32 r', '63 /r', 'nasm'],
  ['movsxd', '', 'rm32 r', '63 /r', 'gnu extends long'],
];

const STACK: Row[] = [
  ['push', 'wlq', 'r', '50 +r', 'd64'],
  ['push', 'wlq', 'm', 'ff /6', 'stack d64'],
  ['push', 'wlq', 's8', '6a', 'stack d64 dword 186'],
  ['push', 'wlq', 'i', '68', 'stack d64 dword 186'],
  ...each('es=06, cs=0e, ss=16, ds=1e', (segment, opcode) => [
    ['push', 'wl', segment, opcode, 'stack legacy'],
  ]),
  ...each('fs=0f a0, gs=0f a8', (segment, opcode) => [['push', 'wlq', segment, opcode, 'stack d64 386']]),
  ['pop', 'wlq', 'r', '58 +r', 'd64'],
  ['pop', 'wlq', 'm', '8f /0', 'stack d64'],
  ...each('es=07, ss=17, ds=1f', (segment, opcode) => [['pop', 'wl', segment, opcode, 'stack legacy']]),
  ...each('fs=0f a1, gs=0f a9', (segment, opcode) => [['pop', 'wlq', segment, opcode, 'stack d64 386']]),
  // Only the 8086 runs it so; later this byte starts a longer opcode.
  ['pop', 'wl', 'cs', '0f', 'nasm stack'],
  ['pusha', 'wl', '', '60', 'stack legacy 186'],
  ['popa', 'wl', '', '61', 'stack legacy 186'],
  ['pushf', 'wlq', '', '9c', 'stack d64'],
  ['popf', 'wlq', '', '9d', 'stack d64'],
];

const EXCHANGES: Row[] = [
  ['xchg', 'q', 'rax rax', '90', 'gnu unsized long'],
  // In 64-bit code 90 does nothing, and so would not clear the upper half of RAX.
  ['xchg', 'l', 'eax eax', '87 c0', 'unsized long'],
  ['xchg', 'wlq', 'r a', '90 +r'],
  ['xchg', 'wlq', 'a r', '90 +r'],
  ['xchg', 'bwlq', 'r r', '86 /R', 'nasm'],
  ['xchg', 'bwlq', 'r rm', '86 /r', 'lock'],
  ['xchg', 'bwlq', 'm r', '86 /r', 'lock'],
  ['bswap', 'lq', 'r', '0f c8 +r', '486'],
  ['xadd', 'bwlq', 'r rm', '0f c0 /r', 'lock 486'],
  ['cmpxchg', 'bwlq', 'r rm', '0f b0 /r', 'lock 486 nasm:586'],
  ['cmpxchg8b', 'q', 'm64', '0f c7 /1', 'unsized lock 586'],
  ['cmpxchg16b', '', 'm128', '0f c7 /1', 'o64 lock long'],
];

const PORTS: Row[] = [
  ['in', 'bwl', 'i8 a', 'e4'],
  ['in', 'bwl', 'dx a', 'ec'],
  ['in', 'bwl', 'i8', 'e4', 'gnu'],
  ['in', 'bwl', 'dx', 'ec', 'gnu'],
  ['out', 'bwl', 'a i8', 'e6'],
  ['out', 'bwl', 'a dx', 'ee'],
  ['out', 'bwl', 'i8', 'e6', 'gnu'],
  ['out', 'bwl', 'dx', 'ee', 'gnu'],
];

/** Only GNU as lets their operands be written. */
const strings = (names: string, sizes: string, opcode: string, forms: string[], traits = 'rep'): Row[] => [
  [names, sizes, '', opcode, traits],
  ...forms.map((operands): Row => [names, sizes, operands, opcode, `gnu ${traits}`]),
];

const STRINGS: Row[] = [
  ...strings('movs smov', 'bwlq', 'a4', ['si di']),
  ...strings('cmps scmp', 'bwlq', 'a6', ['di si']),
  ...strings('stos ssto', 'bwlq', 'aa', ['di', 'a di']),
  ...strings('lods slod', 'bwlq', 'ac', ['si', 'si a']),
  ...strings('scas ssca', 'bwlq', 'ae', ['di', 'di a']),
  ...strings('ins', 'bwl', '6c', ['dx di'], 'rep 186'),
  ...strings('outs', 'bwl', '6e', ['si dx'], 'rep 186'),
  ...strings('xlat', 'b', 'd7', ['si'], ''),
];

export const DATA_MOVES: Row[] = [...MOVES, ...EXTENSIONS, ...STACK, ...EXCHANGES, ...PORTS, ...STRINGS];
