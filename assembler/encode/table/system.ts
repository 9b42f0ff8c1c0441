import { bare, each, numbered, type Row } from './row';

const PROTECTION: Row[] = [
  ...numbered('sgdt,sidt,lgdt,lidt', (name, number) => [
    [name, 'wl', 'mtable', `0f 01 /${number}`, 'plain legacy 286'],
    [name, 'q', 'mtable', `0f 01 /${number}`, 'unsized long nasm:286'],
  ]),
  ['sldt', 'wlq', 'r', '0f 00 /0', 'narrow 286'],
  ['str', 'wlq', 'r', '0f 00 /1', 'gnu narrow 286'],
  ['str', 'wlq', 'r', '0f 00 /1', 'nasm 286'],
  ['smsw', 'wlq', 'r', '0f 01 /4', '286'],
  ...each('sldt=0f 00 /0, str=0f 00 /1, smsw=0f 01 /4', (name, opcode) => [
    [name, 'w', 'm', opcode, 'unsized 286'],
  ]),
  ...numbered('-,-,lldt,ltr,verr,verw', (name, number) => [
    [name, 'w', 'rm16', `0f 00 /${number}`, 'unsized 286'],
  ]),
  ['lmsw', 'w', 'rm16', '0f 01 /6', 'unsized 286'],
  ['arpl', 'w', 'r16 rm16', '63 /r', 'unsized legacy 286'],
  ...numbered('-,-,lar,lsl', (name, number) => [
    [name, 'wlq', 'r r', `0f 0${number} /R`, '286'],
    [name, 'wlq', 'rm16 r', `0f 0${number} /r`, '286'],
    [name, 'wlq', 'r32 r', `0f 0${number} /R`, 'nasm 386'],
    [name, 'wl', 'r64 r', `0f 0${number} /R`, 'nasm long'],
  ]),
  ...bare('clts=0f 06', '286'),
  ...bare('rsm=0f aa', '386 nasm:586'),
  ...bare('sysenter=0f 34, syscall=0f 05', '686'),
  ...each('sysexit=0f 35, sysret=0f 07', (name, opcode) => [
    [name, '', '', opcode, 'gnu legacy 686'],
    [name, 'lq', '', opcode, name === 'sysret' ? 'gnu 686' : 'gnu long'],
    [name, '', '', opcode, 'nasm 686'],
  ]),
  ...bare('swapgs=0f 01 f8', 'long'),
  ...numbered('rdfsbase,rdgsbase,wrfsbase,wrgsbase', (name, number) => [
    [name, '', 'r32', `f3 0f ae /${number}`, 'gnu newest'],
    [name, '', 'r32', `f3 0f ae /${number}`, 'nasm long newest'],
    [name, '', 'r64', `f3 0f ae /${number}`, 'o64 long newest'],
  ]),
  ...bare('clac=0f 01 ca, stac=0f 01 cb', 'newest'),
];

const CACHES: Row[] = [
  ...bare('invd=0f 08, wbinvd=0f 09', '486'),
  ['invlpg', '', 'mline', '0f 01 /7', '486'],
  ['invpcid', '', 'm128 r32', '66 0f 38 82 /r', 'legacy newest'],
  ['invpcid', '', 'm128 r64', '66 0f 38 82 /r', 'gnu long newest'],
  ['invpcid', '', 'm128 r64', '66 0f 38 82 /r', 'nasm o64 long newest'],
  ['clflush', '', 'mline', '0f ae /7', 'p4'],
  ...numbered('prefetchnta,prefetcht0,prefetcht1,prefetcht2', (name, number) => [
    [name, '', 'mline', `0f 18 /${number}`, 'gnu p3'],
    [name, '', 'm8', `0f 18 /${number}`, 'nasm p3'],
  ]),
  ...bare('sfence=0f ae f8', 'p3'),
  ...bare('lfence=0f ae e8, mfence=0f ae f0', 'p4'),
];

const MODEL: Row[] = [
  ...bare('cpuid=0f a2', '486 nasm:586'),
  ...bare('wrmsr=0f 30, rdtsc=0f 31, rdmsr=0f 32', '586'),
  ...bare('rdpmc=0f 33', '686'),
  ...bare('monitor=0f 01 c8, mwait=0f 01 c9', 'prescott'),
  ...bare('rdtscp=0f 01 f9', 'x64'),
  ...bare('xgetbv=0f 01 d0, xsetbv=0f 01 d1', 'nehalem'),
  ['rdrand', '', 'r', '0f c7 /6', 'newest'],
  ['rdseed', '', 'r', '0f c7 /7', 'newest'],
  ...numbered('fxsave,fxrstor,-,-,xsave,xrstor', (name, number) => [
    [name, '', 'mem', `0f ae /${number}`, number < 4 ? '686' : 'nehalem'],
    [name, 'q', 'mem', `0f ae /${number}`, 'gnu long'],
    [`${name}64`, '', 'mem', `0f ae /${number}`, number < 4 ? 'o64 long' : 'o64 long nehalem'],
  ]),
];

export const SYSTEM: Row[] = [...PROTECTION, ...CACHES, ...MODEL];
