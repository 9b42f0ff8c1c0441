import { bare, byte, conditional, numbered, type Row } from './row';

export const ARITHMETIC: Row[] = [
  ...numbered('add,or,adc,sbb,and,sub,xor,cmp', (name, number) => {
    const lock = name === 'cmp' ? '' : 'lock';
    return [
      [name, 'bwlq', 'r rm', `${byte(number * 8)} /r`, lock],
      [name, 'bwlq', 'm r', `${byte(number * 8 + 2)} /r`],
      [name, 'wlq', 's8 rm', `83 /${number}`, lock],
      [name, 'bwlq', 'i a', byte(number * 8 + 4)],
      [name, 'bwlq', 'i rm', `80 /${number}`, lock],
    ];
  }),
  ['clr', 'bwlq', 'r', '30 /r'],
  ['test', 'bwlq', 'r rm', '84 /r'],
  ['test', 'bwlq', 'm r', '84 /r'],
  ['test', 'bwlq', 'i a', 'a8'],
  ['test', 'bwlq', 'i rm', 'f6 /0'],
  ...numbered('inc,dec', (name, number) => [
    [name, 'wl', 'r', `${byte(0x40 + number * 8)} +r`, 'legacy'],
    [name, 'bwlq', 'rm', `fe /${number}`, 'lock'],
  ]),
  ...numbered('-,-,not,neg,mul,imul,div,idiv', (name, number) => [
    [name, 'bwlq', 'rm', `f6 /${number}`, number < 4 ? 'lock' : ''],
  ]),
  ['div', 'bwlq', 'rm a', 'f6 /6', 'gnu'],
  ['idiv', 'bwlq', 'rm a', 'f6 /7', 'gnu'],
  ['imul', 'wlq', 'rm r', '0f af /r', '386'],
  ['imul', 'wlq', 's8 rm r', '6b /r', '186'],
  ['imul', 'wlq', 'i rm r', '69 /r', 'dword 186'],
  ['imul', 'wlq', 's8 r', '6b /r', '186'],
  ['imul', 'wlq', 'i r', '69 /r', 'dword 186'],
  ...bare('aaa=37, aas=3f, daa=27, das=2f, aad=d5 0a, aam=d4 0a', 'legacy'),
  ['aad', '', 'i8', 'd5', 'legacy'],
  ['aam', '', 'i8', 'd4', 'legacy'],
  ...bare('cbw cbtw=98, cwd cwtd=99', 'o16'),
  ...bare('cwde cwtl=98, cdq cltd=99', 'o32 386'),
  ...bare('cdqe cltq=98, cqo cqto=99', 'o64 long'),
  ...numbered('rol,ror,rcl,rcr,shl sal,shr,-,sar', (names, number) => [
    [names, 'bwlq', '1 rm', `d0 /${number}`],
    [names, 'bwlq', 'i8 rm', `c0 /${number}`, '186'],
    [names, 'bwlq', 'cl rm', `d2 /${number}`],
    [names, 'bwlq', 'ecx rm', `d2 /${number}`, 'gnu widened'],
    [names, 'bwlq', 'rcx rm', `d2 /${number}`, 'gnu widened'],
    [names, 'bwlq', 'rm', `d0 /${number}`, 'gnu'],
  ]),
  ...numbered('shld,shrd', (name, number) => [
    [name, 'wlq', 'i8 r rm', `0f ${byte(0xa4 + number * 8)} /r`, '386'],
    [name, 'wlq', 'cl r rm', `0f ${byte(0xa5 + number * 8)} /r`, '386'],
    [name, 'wlq', 'r rm', `0f ${byte(0xa5 + number * 8)} /r`, 'gnu 386'],
  ]),
  ['bsf', 'wlq', 'rm r', '0f bc /r', 'rep 386'],
  ['bsr', 'wlq', 'rm r', '0f bd /r', 'rep 386'],
  ['popcnt', 'wlq', 'rm r', 'f3 0f b8 /r', 'nehalem'],
  ['tzcnt', 'wlq', 'rm r', 'f3 0f bc /r', 'newest'],
  ['lzcnt', 'wlq', 'rm r', 'f3 0f bd /r', 'newest nasm:686'],
  ...numbered('bt,bts,btr,btc', (name, number) => {
    const traits = name === 'bt' ? '386' : 'lock 386';
    return [
      [name, 'wlq', 'r rm', `0f ${byte(0xa3 + number * 8)} /r`, traits],
      [name, 'wlq', 'i8 rm', `0f ba /${number + 4}`, traits],
    ];
  }),
  ...conditional('set', (names, code) => [[names, 'b', 'rm', `0f ${byte(0x90 + code)} /0`, '386']]),
  ...bare('clc=f8, stc=f9, cli=fa, sti=fb, cld=fc, std=fd, cmc=f5, sahf=9e, lahf=9f'),
  ...bare('salc=d6', 'nasm'),
];
