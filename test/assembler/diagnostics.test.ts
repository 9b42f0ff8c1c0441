import { describe, expect, it } from 'vitest';
import { assemble } from '../../assembler/index';
import { assembleText, errorsOf } from './support/assemble';

/** Each diagnostic as `line:column+length severity: message`. */
const report = (source, options) =>
  assembleText(source, options).diagnostics.map(
    ({ span, severity, message }) => `${span.line}:${span.column}+${span.length} ${severity}: ${message}`,
  );

describe('an error names its cause, at the text that is wrong', () => {
  it.each([
    ['  mvo %ax, %bx', "1:3+3 error: there is no instruction or macro 'mvo'"],
    ['start', "1:1+5 error: there is no instruction or macro 'start'; a label needs a colon"],
    ['pushad', "1:1+6 error: there is no instruction or macro 'pushad'; in AT&T syntax it is 'pushal'"],
    ['.wrod 1', "1:1+5 error: there is no directive or macro '.wrod'"],
    ['mov %ax, %xy', "1:10+3 error: there is no register '%xy'"],
    ['movb %ax, (%ebx)', "1:6+3 error: %ax has the wrong size for 'movb'"],
    ['mov %al, %bx', '1:1+12 error: %al and %bx differ in size'],
    ['mov %rax, %ebx', '1:5+4 error: %rax exists only in 64-bit code, after .code64'],
    ['inc', "1:1+3 error: 'inc' takes 1 operand, not 0"],
    ['cliw', "1:1+4 error: 'cli' does not take the suffix 'w'"],
    ['int $0x100', "1:5+6 error: 0x100 is too large for this operand of 'int'"],
    ['mov %ax, $1', 'in AT&T syntax the source comes first'],
    ['mov $0, %ds', 'a segment register is loaded from a 16-bit general register or from memory'],
    ['.code16; mov (%ax), %bx', "1:14+5 error: '(%ax)' is not a valid address"],
    ['mov $10h, %ax', "1:6+3 error: '10h' is not a number; write 0x10"],
    ['nop // done', 'here a comment starts with #'],
    ['mov %ax, %bx // done', 'here a comment starts with #'],
    ['mov $1, count // done', 'here a comment starts with #'],
    ['a: nop\na:', "2:1+1 error: 'a' is already defined, at line 1"],
    ['nop\n jmp nowhere', "2:6+7 error: 'nowhere' is not defined"],
    ['.word size / 2', "1:7+4 error: 'size' is not defined"],
    ['jmp 1f', "1:5+1 error: there is no label '1:' after this line"],
    ['a: .word a >> 4', "1:10+6 error: '>>' cannot be applied to an address"],
    ['loop 0x7c00', '1:6+6 error: an 8-bit jump cannot take the number 0x7c00; jump to a label'],
    ['loop a; .space 130; a:', "1:6+1 error: 'a' is 3 bytes beyond the reach of this 8-bit jump"],
    ['a: movb $a, %al', "1:9+2 error: '$a' is 0x7c00, which does not fit in 1 byte"],
    ['.ascii "open', '1:8+5 error: this string has no closing quote'],
    ['.ascii “hello”', '1:8+1 error: curly quote “: write a straight " instead'],
    ['movb $‘a’, %al', "1:7+1 error: curly quote ‘: write a straight ' instead"],
    ['.byte 3 – 1', '1:9+1 error: typographic dash –: write a plain - instead'],
    ['.if 1\nnop', '1:1+3 error: this .if has no .endif'],
    ['.macro m\nnop', '1:1+6 error: this .macro has no .endm'],
    ['.macro m a\n.endm\nm 1 - 2', 'a space separates arguments'],
    ['.error "no room"', '1:1+16 error: no room'],
    ['.bss; nop', "section '.bss' only reserves room"],
    ['a: .fill 1 - (b - a); b:', 'never settles'],
    ['stosb 5', "'stosb' has no form with these operands"],
  ])('%j', (source, expected) => {
    const diagnostics = report(source);
    expect(diagnostics).toHaveLength(1);
    expect(diagnostics[0]).toContain(expected);
  });

  it('lists every error, from every phase, in the order of the lines', () => {
    const source = 'jmp nowhere\nmvo\n#if\n#endif\n.byte 1 2\n.org 0\n';
    expect(errorsOf(assembleText(source, { path: 'main.S' })).map(({ span }) => span.line)).toEqual([
      1, 2, 3, 5, 6,
    ]);
  });

  it('leads from a macro in an include back to its use', () => {
    const files = { 'a.inc': '.macro load r\n  mov $1, \\r\n  mvo\n.endm\n' };
    const [argument, body] = assembleText('.include "a.inc"\n\n load %zz\n', { files }).diagnostics;
    expect(argument.span).toEqual({ file: 'main.s', line: 3, column: 7, length: 3 });
    expect(body.span).toEqual({ file: 'a.inc', line: 3, column: 3, length: 3 });
    expect(body.related).toEqual([
      { message: "in macro 'load', used here", location: { file: 'main.s', line: 3, column: 2 } },
    ]);
  });

  it('points into the linker script', () => {
    const files = { 'a.ld': '/* top */\nSECTIONS {\n  . = 0x7c00\n}' };
    const [{ span, message }] = assembleText('nop', { files, linkerScript: 'a.ld' }).diagnostics;
    expect([span.file, span.line, message]).toEqual(['a.ld', 4, "expected ';', found '}'"]);
  });

  it('refuses an output section that a script describes twice', () => {
    const files = { 'a.ld': 'SECTIONS {\n.text : { *(.text) }\n.text : { *(.data) }\n}' };
    const [{ span, message }] = assembleText('nop', { files, linkerScript: 'a.ld' }).diagnostics;
    expect([span.line, message]).toEqual([3, "output section '.text' is described twice; join the two"]);
  });

  it('blames a missing include, and not the symbols that it would have defined', () => {
    const { diagnostics } = assembleText('#include <boot.h>\nmov $SIZE, %ax\n', { path: 'main.S' });
    expect(diagnostics).toMatchObject([
      { span: { line: 1, column: 10, length: 8 }, cause: { kind: 'missing-include', name: 'boot.h' } },
    ]);
  });

  it('points out a #define in a file that is not preprocessed', () => {
    expect(report('#define N 1\n.byte N')).toEqual([
      expect.stringContaining('1:1+7 note: #define is only a comment'),
      "2:7+1 error: 'N' is not defined",
    ]);
  });

  it('gives the editor the name of an undefined symbol', () => {
    expect(assembleText('.byte FLAGS').diagnostics[0].cause).toEqual({
      kind: 'undefined-symbol',
      name: 'FLAGS',
    });
  });

  it('passes on why a file cannot be read', () => {
    const read = () => {
      throw new Error('permission denied');
    };
    const { ok, diagnostics } = assemble({ path: 'a.s', files: { read } });
    expect([ok, diagnostics[0].message]).toEqual([false, 'cannot read a.s: permission denied']);
    expect(report('\x7fELF\x01\0\0')).toEqual(['1:1+1 error: main.s is a binary file, not source text']);
  });
});

describe('a program that outgrows its sector is told by how many bytes', () => {
  const body = '.code16\nstart: .space 513\n';
  const scripted = (script) => ({ linkerScript: 'a.ld', files: { 'a.ld': script } });
  it.each([
    [`${body}.org 510`],
    [`${body}. = start + 510`],
    [`${body}.fill 510 - (. - start), 1, 0`],
    [`${body}.space start + 510 - .`],
    [`${body}size = . - start\n.space 510 - size`],
    [`${body}.rept 510 - (. - start)\n.byte 0\n.endr`],
    ['.code16\nstart: jmp 1f\n.space 510\n1: .fill 510 - (. - start), 1, 0'],
    [body, scripted('SECTIONS { .text 0x7c00 : { *(.text) . = 510; SHORT(0xaa55) } }')],
    [body, scripted('SECTIONS { .text 0x7c00 : { *(.text) } .signature 0x7dfe : { SHORT(0xaa55) } }')],
    [body, scripted('MEMORY { boot : o = 0x7c00, l = 510 } SECTIONS { .text : { *(.text) } > boot }')],
  ])('%j %j', (source, options) => {
    expect(assembleText(source, options).diagnostics).toMatchObject([
      {
        severity: 'error',
        message: expect.stringContaining('the program is 3 bytes too long'),
        cause: { kind: 'overflow', bytes: 3 },
      },
    ]);
  });
});

describe('what is not supported is named once, with the way round', () => {
  it.each([
    ['.model tiny\nmain proc\n  xor ax, ax\nmain endp\n', 'MASM syntax'],
    ['format binary\norg 0x7c00\nmov ah, 0eh ; print\nrb 510-($-$$)\ndw 0xaa55', 'FASM syntax'],
    ['vmovaps %xmm0, %xmm1\nmovaps %ymm0, %ymm1', 'AVX code'],
    ['pshufb %xmm0, %xmm1\npshufb %xmm1, %xmm0', "the instruction 'pshufb'"],
    ['call bootmain\ncall bootmain', 'a call into C'],
  ])('%j', (source, feature) => {
    const diagnostics = report(source);
    expect(diagnostics).toHaveLength(1);
    expect(diagnostics[0]).toContain(feature);
    expect(diagnostics[0]).toContain('build the program outside and set "disk"');
  });
});

describe('bytes that may not be what was meant get a warning', () => {
  it.each([
    ['.byte 0x1234', 'is cut to 0x34'],
    ['movb $0x1234, %al', 'is cut to 0x34'],
    ['.code16; incw 0x12345', 'is cut to 0x2345'],
    ['a: .word a + 0x8400', 'is 0x10000, which does not fit'],
    ['.code16; inc (%bx)', "taking 'incw'"],
    ['jmp %eax', 'an indirect jmp is written with *'],
    ['.code16gcc; a: push $a', 'write pushl'],
    ['.code16; cli; .balign 8; nop; .code32', 'pads this 16-bit code with 32-bit no-ops'],
    ['nop; .section .boot; nop', 'is left out of the binary'],
    ['.section .boot, "ax"; nop', '.boot is linked at 0x7c00'],
  ])('%j', (source, expected) => {
    expect(assembleText(source).diagnostics).toMatchObject([
      { severity: 'warning', message: expect.stringContaining(expected) },
    ]);
  });
});
