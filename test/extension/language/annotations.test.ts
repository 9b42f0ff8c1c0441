import { describe, expect, it } from 'vitest';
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
