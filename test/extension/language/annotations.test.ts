import { describe, expect, it } from 'vitest';
import { isForeignSource } from '../../../extension/language/foreign';
import { describeBytes, displayWidth, entriesByLine } from '../../../extension/language/line-bytes';
import { describeStatus } from '../../../extension/language/status';
import { programOf } from './program';

const assemblyOf = (source) => programOf(`.code16; ${source}\n`).program.assembly;

describe("a line's address and bytes", () => {
  it.each([
    ['cld\n\nxor %cx,%cx', { 1: '7c00: fc', 3: '7c01: 31 c9' }],
    ['cli; hlt', { 1: '7c00: fa f4' }],
    ['movl $1,0x1234', { 1: '7c00: 66 c7 06 34 12 01 00 00 00' }],
    ['.ascii "Hello, world"', { 1: '7c00: 48 65 6c 6c … 12 bytes' }],
    ['nop\n.org 510', { 1: '7c00: 90', 2: '7c01: 509 bytes' }],
    ['.macro TWO\ncli\nhlt\n.endm\nTWO\nTWO', { 5: '7c00: fa f4', 6: '7c02: fa f4' }],
    ['.rept 3\ncli\nsti\n.endr', { 2: '7c00: fa (first of 3)', 3: '7c01: fb (first of 3)' }],
  ])('in %j', (source, expected) => {
    const assembly = assemblyOf(source);
    const hints = [...entriesByLine(assembly, '/src/boot.S')].map(([line, entries]) => [
      line,
      describeBytes(assembly, entries),
    ]);
    expect(Object.fromEntries(hints)).toEqual(expected);
  });
});

it.each([
  ['nop\n.org 510\n.word 0xaa55', '509 bytes free', false],
  ['.ascii "x"\n.rept 512\nnop\n.endr\n.org 510\n.word 0xaa55', '3 bytes over', true],
  ['bogus\nbogus2', '2 errors', true],
])('the status bar for %j reads %j', (source, text, isProblem) => {
  expect(describeStatus(assemblyOf(source))).toMatchObject({ text, isProblem });
});

it('measures a line to its tab stops', () => {
  expect(['a:\tnop\t# x', '\t\t', '12345678\tx'].map((text) => displayWidth(text, 8))).toEqual([19, 16, 17]);
});

describe('sources that are left alone', () => {
  function isForeign(text) {
    const { program, cursor } = programOf(text, { 'common.h': '.macro begin\n.code16\ncli\n.endm\n' });
    return isForeignSource(program.textOf(cursor.file), program.assembly);
  }

  it.each([
    ['ARM', 'ldr r0, =table\nmov r1, #0\nbl main\n'],
    ['AArch64', 'ENTRY(f)\nstp x29, x30, [sp, -16]!\nmov x0, 1\nret\n'],
    ['RISC-V', 'la sp, stack\ncsrr a0, mhartid\ncall start\n'],
    ['MIPS', 'addiu $sp, $sp, -8\njr $ra\n'],
    ['SPARC', 'save %sp, -96, %sp\nmov %g0, %o0\nld [%i0], %l0\nret\nrestore\n'],
    ['PowerPC', 'li 3,0\nmtlr 0\nblr\n'],
    ['x86-64', 'xor %eax,%eax\nmovq %rsp,%rbp\nret\n'],
    ['Intel syntax', '.intel_syntax noprefix\ncall printf\nret\n'],
  ])('%s', (_name, text) => {
    expect(isForeign(text)).toBe(true);
  });

  it.each([
    ['an empty file', ''],
    ['one whose header makes it 16-bit', '#include "common.h"\nbegin\nclear\nputc 1, 2\n'],
    ['a first line', 'cli\n'],
    ['32-bit code', '.code32\nmovl $1,%eax\ncall f\nmovl $0,count\nret\n'],
    ['a boot sector in the wrong syntax', 'mov ax, 0\nmov ds, ax\ndw 0xAA55\n'],
    ['a boot sector full of slips', '.code16\nmvo a,b\nmvo c,d\n'],
  ])('but not %s', (_name, text) => {
    expect(isForeign(text)).toBe(false);
  });
});
