import { expect, it } from 'vitest';
import { detectSyntax } from '../../assembler';
import { readCases } from './cases/read-cases';
import { assembleText } from './support/assemble';

it.each([
  ['[bits 16]\nhlt', 'nasm'],
  ['jmp $', 'nasm'],
  ['start:\r\n  xor ax, ax\r\n', 'nasm'],
  ['main:\n.text db "a"\n.word resw 1', 'nasm'],
  ['%use masm\n%define A\nmain proc', 'nasm'],
  ['.code16\nxor %ax, %ax', 'gas'],
  ['.intel_syntax noprefix\nmov ax, 1\nmov bx, 2', 'gas'],
  ['#include "a.h"\nint $0x10', 'gas'],
  ['format binary\nuse16\nmov ax, 1', 'fasm'],
  ['macro stop {\n  hlt\n}\nmov ax, 1', 'fasm'],
  ['.model tiny\n.code\nmain proc\nmov ax, 1\nmain endp', 'masm'],
  ['cli\nhlt', undefined],
])('%j is %s', (text, expected) => {
  expect(detectSyntax(text)).toBe(expected);
});

it('goes by the text, not the name, unless it is told', () => {
  const syntaxOf = (source, options) => assembleText(source, options).syntax;
  expect(syntaxOf('mov ax, 1', { path: 'boot.s' })).toBe('nasm');
  expect(syntaxOf('mov $1, %ax', { path: 'boot.asm' })).toBe('gas');
  expect(syntaxOf('hlt', { syntax: 'nasm' })).toBe('nasm');
  expect(syntaxOf('mov ax, 1', { syntax: 'gas' })).toBe('gas');
});

it('takes as GAS every source that assembles as GAS', () => {
  const misleading = [
    '/*\nmov ax, 1\ndb 2\n*/\nnop',
    '.macro db n\n.byte \\n\n.endm\ndb 1\ndb 2\ndb 3\ndb 4',
    'ax = 4\nincw ax\npush ax',
  ];
  const sources = [...misleading, ...readCases('directives.txt')].filter(
    (source) => assembleText(source, { syntax: 'gas' }).ok,
  );
  expect(sources.length).toBeGreaterThan(100);
  expect(sources.filter((source) => assembleText(source).syntax !== 'gas')).toEqual([]);
});
