import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { inScratchDirectory, runTool } from '../support/gnu';
import { describeWith } from '../support/oracles';
import { assembleText, outcome, toHex } from './support/assemble';

const gnu64 = (source) =>
  inScratchDirectory({ 'a.s': source }, (directory) => {
    runTool(directory, 'as', ['--64', '-mx86-used-note=no', 'a.s', '-o', 'a.o']);
    runTool(directory, 'ld', '-m elf_x86_64 -N -Ttext=0x7c00 --oformat binary a.o -o a.bin'.split(' '));
    return toHex(readFileSync(join(directory, 'a.bin')));
  });

describeWith(['gnu'], 'a source that only as --64 can build gets its bytes', () => {
  it.each([
    '.code16; a: cli; .code32; ljmp $8, $b; .code64; b: mov $a, %rsp; movabs $b, %rax; mov a, %ecx',
    '.code64; a: .quad a, b, b + 0x100000000, b - a - 0x100000000; .data; b: .byte 1',
    '.code64; a: push $a; .balign 16; nop; .balign 64; nop; .balign 256; .nops 11; .nops 9, 4',
    '.code64; a: push $a; .section .rodata; b: .long a - b',
    '.code64; a: mov a(,%rax,8), %rax; .code32; nop; .balign 16',
    '.code64; a: mov $a, %rax; .code16; nop; .balign 8',
    '.code64; .intel_syntax noprefix; a: mov rax, offset a; movabs rbx, offset a + 0xffff800000000000; lea rsi, a[rip]',
  ])('%s', (source) => expect(outcome(`${source}\n`, { syntax: 'gas' })).toBe(gnu64(`${source}\n`)));

  it('from its first line on, if the build says elf64', () => {
    const source = 'push %rbx; .balign 16\n';
    expect(outcome(source, { format: 'elf64' })).toBe(gnu64(source));
  });
});

it('marks each line with its mode and its order of operands', () => {
  const { lines } = assembleText('.code64\nnop\n.intel_syntax\n.code16\nnop\n');
  expect(lines).toMatchObject([
    { bits: 64, intel: false },
    { bits: 16, intel: true },
  ]);
});

it('warns that 32-bit no-ops in 64-bit code may do harm', () => {
  expect(assembleText('.code64\ncli\n.balign 8\nnop\n').diagnostics).toMatchObject([
    { severity: 'warning', message: expect.stringContaining('pads this 64-bit code with 32-bit no-ops') },
  ]);
});
