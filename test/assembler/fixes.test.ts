import { describe, expect, it } from 'vitest';
import { nearestNames } from '../../assembler/spelling';
import { assembleText } from './support/assemble';

function applyFix(source, { span, text }) {
  const lines = source.split('\n');
  const line = lines[span.line - 1];
  lines[span.line - 1] = line.slice(0, span.column - 1) + text + line.slice(span.column - 1 + span.length);
  return lines.join('\n');
}

/** The line gets one diagnostic, whose first fix gives a line that gets none. */
const mends = (frame, options) => (line, message, mended) => {
  const { diagnostics } = assembleText(frame(line), options);
  expect(diagnostics).toMatchObject([{ message: expect.stringContaining(message) }]);
  expect(applyFix(frame(line), diagnostics[0].fixes[0])).toBe(frame(mended));
  expect(assembleText(frame(mended), options).diagnostics).toEqual([]);
};

const inGas = (mode) => (line) => `.code16\n${mode}\n.macro putc c\n.endm\nmain: print: message:\n${line}\n`;

const GAS_SLIPS = [
  ['call prnit', "'prnit' is not defined; did you mean 'print'?", 'call print'],
  ['mov $Message, %si', "did you mean 'message'?", 'mov $message, %si'],
  ['mvo %ax, %bx', "did you mean 'mov'?", 'mov %ax, %bx'],
  ['lodbs', "did you mean 'lodsb'?", 'lodsb'],
  ['putcc 1', "did you mean 'putc'?", 'putc 1'],
  ['again', 'a label needs a colon', 'again:'],
  ['pushad', "in AT&T syntax it is 'pushal'", 'pushal'],
  ['.wrod 1', "did you mean '.word'?", '.word 1'],
  ['dw 0xaa55', "it is the directive '.word'", '.word 0xaa55'],
  ['mov %xa, %bx', "did you mean '%ax'?", 'mov %ax, %bx'],
  ['int 0x10', "a number needs $: write 'int $0x10'", 'int $0x10'],
  ['out %al,0x80', 'a number needs $', 'out %al,$0x80'],
  ['in 0x60, %al', 'a number needs $', 'in $0x60, %al'],
  ['shl 4, %ax', 'a number needs $', 'shl $4, %ax'],
  ['movb 1, (%bx)', 'a number needs $', 'movb $1, (%bx)'],
  ['ljmp 0,main', 'a number needs $', 'ljmp $0,$main'],
  ['jmp 0:main', 'a far address is written', 'jmp $0, $main'],
  ['call $print', 'an address is written without $', 'call print'],
  ['mov ax,$1', 'a register needs %; in AT&T syntax the source comes first', 'mov $1,%ax'],
  ['mov ah, 0x0e', 'a register needs %', 'mov $0x0e, %ah'],
  ['mov %ax, $1', 'the source comes first', 'mov $1, %ax'],
  ['out %dx, %al', 'the source comes first', 'out %al, %dx'],
  ['pushw ax', 'the register is written %ax', 'pushw %ax'],
  ['mov %ax, ds', 'the register is written %ds', 'mov %ax, %ds'],
  ['mov %ax, [bx]', 'is written (%bx)', 'mov %ax, (%bx)'],
  ['mov %ax, 4(bx)', 'a register needs %', 'mov %ax, 4(%bx)'],
  ['mov (%bx,si), %ax', 'a register needs %', 'mov (%bx,%si), %ax'],
  ['mov %al, es:(%di)', 'a register needs %', 'mov %al, %es:(%di)'],
  ['mov 0x0e, %ah', 'this reads the memory at address 0x0e', 'mov $0x0e, %ah'],
  ['int $10h', 'write 0x10', 'int $0x10'],
  ['mov $ffh, %al', 'the number is written 0xff', 'mov $0xff, %al'],
  ['inc (%bx)', "taking 'incw'", 'incb (%bx)'],
  ['jmp %ax', 'is written with *', 'jmp *%ax'],
  ['cli ; comment', "';' separates statements here", 'cli # comment'],
  [';;; Set up the stack', "';' separates statements here", '# Set up the stack'],
  ['mov %ax, %ds ; set %ds to zero', "';' separates statements here", 'mov %ax, %ds # set %ds to zero'],
  ['int $0x10 ; call the BIOS', "';' separates statements here", 'int $0x10 # call the BIOS'],
  ['jmp . ; loop forever', 'if this is a comment', 'jmp . # loop forever'],
  ['hlt ; 5" disk', "';' separates statements here", 'hlt # 5" disk'],
  ['cli; hlr', "did you mean 'hlt'", 'cli; hlt'],
  ['cli; mvo %ax, %bx', "did you mean 'mov'?", 'cli; mov %ax, %bx'],
];

describe('a slip gets a fix that mends it', () => {
  it.each(GAS_SLIPS)('in a .s file: %s', mends(inGas('')));

  it.each(GAS_SLIPS)('in a .S file: %s', mends(inGas('#define N 1'), { path: 'main.S' }));

  it.each([
    ['nop // done', 'a comment starts with #', 'nop # done'],
    ['.byte 3 – 1', 'typographic dash', '.byte 3 - 1'],
  ])('without the C preprocessor: %s', mends(inGas('')));

  it.each([
    ['inc [bx]', 'write byte ptr, word ptr or dword ptr before [bx]', 'inc byte ptr [bx]'],
    ['mov al, byte [bx]', "without ptr, 'byte' is a number", 'mov al, byte ptr [bx]'],
    ['mov al, [es:bx]', 'the segment goes before the brackets', 'mov al, es:[bx]'],
    ['mov word ptr [bx], message', 'its value needs offset', 'mov word ptr [bx], offset message'],
    ['jmp far [bx]', 'far needs ptr after it', 'jmp far ptr [bx]'],
    ['pushal', "in Intel syntax it is 'pushad'", 'pushad'],
    ['mov 1, ax', 'the destination comes first', 'mov ax, 1'],
  ])('under .intel_syntax noprefix: %s', mends(inGas('.intel_syntax noprefix')));

  it.each([['mov ax, 1', 'write .intel_syntax noprefix', 'mov %ax, 1']])(
    'under .intel_syntax: %s',
    mends(inGas('.intel_syntax')),
  );

  it.each([
    ['inc [bx]', 'operation size not specified; write byte, word or dword before [bx]', 'inc byte [bx]'],
    ['movzx eax, [si]', 'write byte or word before [si]', 'movzx eax, byte [si]'],
    ['fld [bx]', 'write dword, qword or tword before [bx]', 'fld dword [bx]'],
    ['mov count, ax', 'the memory there is written [count]', 'mov [count], ax'],
    ['mov ax, bx+2', 'only in an address, in brackets', 'mov ax, [bx+2]'],
    ['mov ax, word ptr [bx]', "NASM has no 'ptr'", 'mov ax, word [bx]'],
    ['mov si, offset count', "NASM has no 'offset'", 'mov si, count'],
    ['mov 1, ax', 'the destination comes first', 'mov ax, 1'],
    ['rep movbs', "did you mean 'movsb'?", 'rep movsb'],
    ['jmp 0, count', 'a far address is written', 'jmp 0:count'],
  ])(
    'in NASM: %s',
    mends((line) => `bits 16\ncount: dw 0\n${line}\n`, { syntax: 'nasm' }),
  );
});

describe('advice', () => {
  it('does not send a misspelt call to another tool', () => {
    const [{ message }] = assembleText('print: call prnit').diagnostics;
    expect(message).not.toContain('outside');
  });

  it('edits a macro argument where it is written', () => {
    const [{ fixes }] = assembleText('.macro go to\ncall \\to\n.endm\nprint: go prnit\n').diagnostics;
    expect(fixes).toEqual([
      { title: "Change to 'print'", span: { file: 'main.s', line: 4, column: 11, length: 5 }, text: 'print' },
    ]);
  });

  it('has no fix for a name that a macro pieced together', () => {
    const [{ message, fixes }] = assembleText(
      '.macro go to\ncall pr\\to\n.endm\nprint: go nit\n',
    ).diagnostics;
    expect([message, fixes]).toEqual(["'prnit' is not defined; did you mean 'print'?", undefined]);
  });

  it.each(['mov 0x46c, %al', 'mov 0x24, %ax', 'mov %es:0, %al', 'ax: pushw ax', 'cli ; hlt'])(
    'leaves %s alone',
    (line) => expect(assembleText(`.code16\n${line}\n`).diagnostics).toEqual([]),
  );

  it.each([
    ['out %bl, %dx', undefined, "'%bl' must be %al, %ax or %eax"],
    ['lea %ax, %bx', undefined, "'%ax' must be memory"],
    ['shl ax, bl', 'nasm', "'bl' must be a number or cl"],
    ['mov ds, 0', 'nasm', 'a segment register is loaded from a 16-bit general register'],
    ['mov [bx], [si]', 'nasm', 'both are in memory'],
    ['mov ax, bl', 'nasm', 'ax and bl differ in size'],
    ['push al', 'nasm', "al has the wrong size for this 'push'"],
    ['mov ax, [cx]', 'nasm', 'with 16-bit registers it takes bx or bp, si or di'],
    ['mov rax, 1', 'nasm', 'rax exists only in 64-bit code, after bits 64'],
    ['bits 64\npusha', 'nasm', "'pusha' does not exist in 64-bit code"],
    ['cpu 8086\nshl ax, 4', 'nasm', 'needs an i186, but cpu names an older processor'],
    ['vzeroupper', 'nasm', "the instruction 'vzeroupper' is not supported"],
    ['pmaddubsw xmm0, xmm1', 'nasm', "the instruction 'pmaddubsw' is not supported"],
    ['sha256msg1 xmm0, xmm1', 'nasm', "the instruction 'sha256msg1' is not supported"],
    ['vaddps xmm0, xmm1, xmm2', 'nasm', 'AVX code is not supported'],
    ['save: VMOVDQU [bx], YMM0', 'nasm', 'AVX code is not supported'],
    ['kmovw k1, eax', 'nasm', 'AVX code is not supported'],
    ['kmovw %eax, %k1', undefined, 'AVX code is not supported'],
    ['crc32b (%esi), %eax', undefined, "the instruction 'crc32b' is not supported"],
    ['bits 64\no64 jz $+130', 'nasm', 'o64 has no meaning on this instruction'],
    ['call f wrt ..plt', 'nasm', "'wrt' is not supported"],
    ['bits 64\n{rex} add eax, edx', 'nasm', 'a prefix in braces is not supported'],
    ['[section]', 'nasm', 'a section needs a name'],
    ['db 1%[]', 'nasm', 'there is nothing in this %[]'],
    ['mov ax, [bx+si, 2]', 'nasm', 'only the base register can stand before its comma'],
    ['.code64\nrex.b fstps (%rbp)', undefined, "misreads 'fstps' after this prefix"],
    ['.code64\nrex.w callw .', undefined, 'REX.W contradicts the size'],
    ['.intel_syntax noprefix\na: jmp far ptr [a]', undefined, 'write the segment before the brackets'],
    [
      '.intel_syntax noprefix\nmov ebx, offset a+(2+a)\na = 5',
      undefined,
      'as offset (...) if it is a number',
    ],
  ])('says what is wrong with %j', (source, syntax, message) => {
    expect(assembleText(source, { syntax: syntax ?? 'gas' }).diagnostics).toMatchObject([
      { severity: 'error', message: expect.stringContaining(message) },
    ]);
  });
});

describe('the nearest names', () => {
  it.each([
    ['prnit', ['print', 'point', 'printf'], ['print']],
    ['Start', ['stars', 'start'], ['start']],
    ['loop3', ['loop1', 'loop2', 'done'], ['loop1', 'loop2']],
    ['ab', ['a', 'ac'], []],
    ['bootmain', ['boot', 'main'], []],
  ])('to %s', (written, known, nearest) => expect(nearestNames(written, known)).toEqual(nearest));
});
