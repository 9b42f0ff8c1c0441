import { describe, expect, it } from 'vitest';
import { foreignKind } from '../../../extension/language/foreign';
import { describeBytes } from '../../../extension/language/line-bytes';
import { allowOtherFiles } from '../../../extension/language/other-files';
import { describeForeign, describeStatus } from '../../../extension/language/status';
import { programOf } from './program';

/** What the editor makes of a file that is opened. */
function open(text, name = 'boot.S') {
  const { program, reassemble } = programOf(
    text,
    { 'common.h': '.macro begin\n.code16\ncli\n.endm\n' },
    name,
  );
  const assembly = allowOtherFiles(program, () => reassemble(undefined, { leaveOpen: true }));
  const foreign = foreignKind({ ...program, assembly });
  const status = (foreign ? describeForeign(foreign) : describeStatus(assembly)).text;
  const problems = foreign
    ? []
    : assembly.diagnostics.map(({ severity, span }) => `${severity} ${span.line}`);
  return { assembly, foreign, status, problems };
}

describe('sources that are left alone', () => {
  it.each([
    ['ARM', 'ldr r0, =table\nmov r1, #0\nbl main\n'],
    ['AArch64', 'ENTRY(f)\nstp x29, x30, [sp, -16]!\nmov x0, 1\nret\n'],
    ['RISC-V', 'la sp, stack\ncsrr a0, mhartid\ncall start\n'],
    ['MIPS', 'addiu $sp, $sp, -8\njr $ra\n'],
    ['SPARC', 'save %sp, -96, %sp\nmov %g0, %o0\nld [%i0], %l0\nret\nrestore\n'],
    ['PowerPC', 'li 3,0\nmtlr 0\nblr\n'],
    ['x86-64', 'xor %eax,%eax\nmovq %rsp,%rbp\nret\n'],
    ['x86-64 in Intel syntax', '.intel_syntax noprefix\npush rbp\nret\n'],
  ])('%s', (_name, text) => {
    expect(open(text)).toMatchObject({ foreign: 'other', status: 'Not boot code' });
  });

  it.each([
    ['6502', '  org $8000\nreset: sei\n  ldx #$ff\n  txs\n  lda #0\n  sta $2000\n  jmp reset\n'],
    [
      'Z80',
      '  org 100h\n  ld a,1\n  ld hl,text\n  add hl,sp\n  ld (hl),a\n  djnz $\n  jp 0\n  ret\ntext: db "a"\n',
    ],
    ['8051', 'ORG 0\nMOV A,#55H\nMOV P1,A\nACALL DELAY\nSJMP $\n'],
    ['MIPS', '.data\nx: .word 1\n.text\nli $v0, 10\nla $a0, x\nsyscall\n'],
    ['x86-64', 'section .text\nf: lea rax, [rdi+rsi]\nret\n'],
  ])('%s in a .asm file', (_name, text) => {
    expect(open(text, 'a.asm').foreign).toBe('other');
  });

  it.each([
    ['FASM source', "format binary\norg 7c00h\ninclude 'a.inc'\n@@: jmp @b\nrb 510-($-$$)\ndw 0aa55h\n"],
    ['MASM source', '.model tiny\n.code\norg 7c00h\nmain proc\nmov ax, offset main\nmain endp\nend main\n'],
  ])('%s, though it be a boot sector', (status, text) => {
    expect(open(text, 'a.asm')).toMatchObject({ status, problems: [] });
  });

  it.each([
    ['an empty file', ''],
    ['one whose header makes it 16-bit', '#include "common.h"\nbegin\nclear\nputc 1, 2\n'],
    ['a first line', 'cli\n'],
    ['32-bit code', '.code32\nmovl $1,%eax\ncall f\nmovl $0,count\nret\n'],
    ['64-bit code that says so', '.code64\nmovq %rsp,%rbp\nbogus\n'],
    ['Intel syntax', '.intel_syntax noprefix\nmov eax,1\nbogus\n'],
    ['a boot sector in NASM syntax', 'mov ax, 0\nmov ds, ax\ndw 0xAA55\n'],
    ["a kernel's 64-bit routine", 'section .text\nglobal f\nf: lea rax, [rdi+rsi]\nret\n', 'a.asm'],
    ['a boot sector full of slips', '.code16\nmvo a,b\nmvo c,d\n'],
    ['a NASM routine with slips', 'print: mov ah, 0x0e\nmvo al, [si]\nmov byte [x], 1\nitn 0x10\n', 'a.asm'],
  ])('but not %s', (_name, text, name = undefined) => {
    expect(open(text, name).foreign).toBeUndefined();
  });
});

describe('a Linux program has no problems', () => {
  it.each([
    [
      '32-bit GAS',
      'a.s',
      '.globl main\nmain: push $text\ncall printf\npush stdout\nprint: ret\n.data\ntext: .asciz "hi"\n',
    ],
    [
      '64-bit GAS',
      'a.s',
      '.globl main\nmain: lea text(%rip),%rdi\ncall printf@PLT\nret\ntext: .asciz "hi"\n',
    ],
    ['GAS with a system header', 'a.S', '#include <asm/unistd.h>\n_start: mov $__NR_exit,%eax\nint $0x80\n'],
    ['GAS without main', 'a.s', '.globl _start\n_start: push $0\ncall printf\ncall exit\nprint: ret\n'],
    [
      '32-bit NASM',
      'a.asm',
      'global main\nextern printf\nsection .text\nmain: push text\ncall printf\nret\nsection .data\ntext: db "hi",0\n',
    ],
    [
      '64-bit NASM',
      'a.asm',
      'default rel\nglobal main\nextern printf\nmain: lea rdi,[text]\ncall printf wrt ..plt\nret\ntext: db 0\n',
    ],
    [
      '64-bit NASM that says so',
      'a.asm',
      'bits 64\nglobal _start\nextern printf\n_start: xor eax,eax\ncall printf\n',
    ],
  ])('%s', (_name, name, text) => {
    expect(open(text, name).problems).toEqual([]);
  });

  it('and is not shown as 16-bit code', () => {
    const text = '_start: mov eax,1\nint 80h\n';
    expect(open(text, 'a.asm').status).toBe('Not boot code');
    // What it exports shows that it is for nasm -f elf32.
    expect([...open(`global _start\n${text}`, 'a.asm').assembly.bytes]).toEqual([
      0xb8, 1, 0, 0, 0, 0xcd, 0x80,
    ]);
  });
});

describe('a name that is not defined', () => {
  it.each([
    ['.code16\ncall prnit\nprint: ret\n', ['error 2'], '1 error'],
    ['.code16\nnop\n.code32\ncall prnit\nprint: ret\n', ['error 4'], '1 error'],
    ['.code16\nmov $BAUD,%ax\n', ['error 2'], '1 error'],
    ['.code16\nmov $text,%si\n', ['error 2'], '1 error'],
    ['.code16\n.extern kmain\ncall kmain\n', [], 'Needs kmain'],
    ['.code16\ncall bootmain\n', ['note 2'], 'Needs bootmain'],
    ['.code16\nmain: nop\n.code32\ncall kmain\n', ['note 4'], 'Needs kmain'],
    [
      '.code16\n.extern kmain\ncall kmain\ncall prnit\nprint: mov $BAUD,%ax\n',
      ['error 4', 'error 5'],
      '2 errors',
    ],
    ['.code32\nmov $stack_top,%esp\ncall kmain\n', [], 'Needs 2 symbols'],
    ['.code32\ncall kmain\n.fill count\n', ['error 3'], '1 error'],
    ['.code32\ncall kmain\nbogus\n', ['error 3'], '1 error'],
  ])('in %j gives %j', (text, problems, status) => {
    expect(open(text)).toMatchObject({ problems, status });
  });

  it.each([
    ['org 0x7c00\ncall prnit\nprint: ret\n', ['error 2'], '1 error'],
    ['bits 32\n[extern kmain]\nown: push own\ncall kmain\n', [], 'Needs kmain'],
    ['bits 16\nextern kmain\ncall kmain\ncall prnit\nprint: ret\n', ['error 4'], '1 error'],
  ])("in NASM's %j gives %j", (text, problems, status) => {
    expect(open(text, 'a.asm')).toMatchObject({ problems, status });
  });

  it('leaves its bytes unsaid', () => {
    const { assembly } = open('.code32\ncall kmain\n');
    expect(describeBytes(assembly, assembly.lines)).toBe('7c00: e8 ?? ?? ?? ??');
  });
});
