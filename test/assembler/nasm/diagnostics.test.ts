import { describe, expect, it } from 'vitest';
import { errorsOf } from '../support/assemble';
import { assembleNasm } from './support/outcomes';

const report = (source) =>
  assembleNasm(source).diagnostics.map(
    ({ severity, message, span }) => `${span.line}:${span.column}+${span.length} ${severity}: ${message}`,
  );

describe('one message names the cause, at the text that is wrong', () => {
  it.each([
    ['mvo ax, 1', "1:1+3 error: there is no instruction or macro 'mvo'; did you mean 'mov'"],
    ['start: mvo ax, 1', "1:8+3 error: there is no instruction or macro 'mvo'"],
    ['print: call pirnt', "1:13+5 error: 'pirnt' is not defined; did you mean 'print'?"],
    ['a:\n.loop: jmp .lop', "2:12+4 error: 'a.lop' is not defined; did you mean '.loop'?"],
    ['mov al, ffh', "1:9+3 error: 'ffh' is not defined; a number starts with a digit: 0ffh"],
    ['org 7c00', "1:5+4 error: '7c00' is not a number; in hexadecimal it is written 0x7c00"],
    ['N = 5', '1:3+1 error: NASM defines a constant with equ'],
    ['%defien A 1', "1:1+7 error: there is no directive '%defien'; did you mean '%define'"],
    ['db "abc', '1:4+4 error: this string is not closed'],
    ['db “a”', "1:4+1 error: '“' is a curly quote"],
    ['x: nop\nx: nop', "2:1+1 error: 'x' is already defined, at line 1"],
    [
      'times N db 0\nN equ 1',
      '1:7+1 error: the count of this times uses a symbol that is not defined before',
    ],
    ['times 510-$ db 0', '1:7+5 error: the count of this times is an address'],
    ['x: mov ax, x >> 4', "1:12+6 error: '>>' cannot be applied to an address"],
    ['jmp short x\ntimes 130 nop\nx:', 'is 3 bytes beyond the reach of this 8-bit jump'],
    ['org 1\norg 2', '2:5+1 error: the origin is 0x1 already'],
    ['%if 1\nnop', '1:1+3 error: this %if has no %endif'],
    ['%macro m 0\nnop', '1:1+6 error: this %macro has no %endmacro'],
    ['%define N 5\n%error N too many', '2:1+6 error: 5 too many'],
    ['%include "no.inc"\ncall print', '1:10+8 error: cannot find "no.inc"'],
    ['section a follows=b\nnop\nsection b follows=a\nnop', 'they go round in a circle'],
    ['a: times 2-(b-a) nop\nb:', 'not defined before this line'],
    ['n equ b-a\nsection .bss\na: resb 2-n\nb:', 'so the layout never settles'],
    [
      'lodbs',
      "1:1+5 warning: 'lodbs' is alone on its line without a colon, and is taken as a label; did you mean 'lodsb'",
    ],
    ['%define BIG 300\ndb BIG', '2:4+3 warning: 0x12c does not fit in 1 byte'],
    ['resb 2', "1:1+4 warning: room that is reserved in section '.text' is filled with zeros"],
    ['section .bss\ndb 1', "2:1+2 warning: section '.bss' only reserves room"],
    ['db 13 10', "1:7+2 warning: '10' is ignored"],
  ])('%j', (source, expected) => {
    expect(report(source)).toEqual([expect.stringContaining(expected)]);
  });
});

it('says by how much a sector is too long', () => {
  const { diagnostics } = assembleNasm('times 515 nop\ntimes 510-($-$$) db 0\ndw 0xaa55');
  expect(diagnostics).toMatchObject([
    { span: { line: 2, column: 7, length: 10 }, cause: { kind: 'overflow', bytes: 5 } },
  ]);
});

it('offers edits', () => {
  const fixes = (source) =>
    assembleNasm(source).diagnostics[0].fixes.map(({ span, text }) => [span.column, span.length, text]);
  expect(fixes('print: call pirnt')).toEqual([[13, 5, 'print']]);
  expect(fixes(' theend')).toEqual([[2, 6, 'theend:']]);
});

it('leads from an error in a macro to its call', () => {
  const [{ span, related }] = assembleNasm('%macro m 0\n  db nothing\n%endmacro\n m').diagnostics;
  expect([span.line, related]).toEqual([
    2,
    [{ message: "in macro 'm', used here", location: { file: 'main.asm', line: 4, column: 2 } }],
  ]);
});

it('obeys [warning]', () => {
  expect(report('[warning -orphan-labels]\na\n[warning +label-orphan]\nb')).toEqual([
    expect.stringMatching(/^4:1/),
  ]);
});

const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');
const nested = (open, inner, close) => open.repeat(20_000) + inner + close.repeat(20_000);

describe('a runaway source ends in an error that names the limit', () => {
  it.each([
    ['a file that includes itself', '%include "main.asm"', 'nested more than 64 deep'],
    ['a macro that calls itself', '%rmacro m 0\nm\n%endmacro\nm', 'nested more than 1000 deep'],
    ['an argument that doubles', '%rmacro m 1\nm %1 %1\n%endmacro\nm x', '8,000,000 tokens'],
    ['a name that doubles', '%rmacro m 1\nm %1%1\n%endmacro\nm x', '8,000,000 tokens'],
    ['a string that doubles', '%define s "x"\n%rep 99\n%strcat s s, s\n%endrep', '8,000,000 tokens'],
    ['a huge repeat', '%rep 1 << 40\n%endrep', 'at most 1,000,000 rounds'],
    [
      'repeats in one another',
      `${'%rep 999\n'.repeat(4)}${'%endrep\n'.repeat(4)}`,
      'more than 1,000,000 lines',
    ],
    [
      'defines that multiply',
      `${lines(40, (n) => `%define M${n} M${n + 1} M${n + 1}`)}\n%define M40\nM0`,
      '8,000,000 tokens',
    ],
    [
      'a chain of defines',
      `${lines(999, (n) => `%define M${n} M${n + 1}`)}\nM0`,
      'nested more than 200 deep',
    ],
    ['a paste that never ends', '%define ab a %+ b\nab', '500,000 tokens'],
    ['indirections in one another', `db ${'%['.repeat(999)}1${']'.repeat(999)}`, 'nested more than 200 deep'],
    ['brackets', `db ${nested('(', '1', ')')}`, 'more than 400 deep'],
    ['a long sum', `db ${'1+'.repeat(20_000)}1`, 'more than 400 deep'],
    ['lists', `db ${nested('1 dup (', '1', ')')}`, 'nested too deep'],
    ['a huge times', 'times 1 << 40 nop', 'larger than the limit of 16 MiB'],
    ['a huge dup', 'db 99999 dup (99999 dup (1))', 'larger than the limit of 16 MiB'],
    ['a huge gap', 'nop\nsection a start=1<<30\nnop', 'larger than the limit of 16 MiB'],
    ['endless jumps', 'times 1 << 40 jmp $', 'limit of 20,000,000 steps'],
    [
      'endless sections',
      '%assign i 0\n%rep 5000\nsection s%[i]\n%assign i i+1\n%endrep',
      'more than 1000 sections',
    ],
    ['endless errors', 'db (\n'.repeat(5000), 'too many errors'],
  ])('%s', (_, source, expected) => {
    expect(errorsOf(assembleNasm(source)).at(-1).message).toContain(expected);
  });
});
