import { describe, expect, it } from 'vitest';
import { assembleNasm } from './support/outcomes';

const at = ({ line, column }) => `${line}:${column}`;

/** By name: the kind, the value, and the text and place of the definition and of each reference. */
function symbolsOf(source, options) {
  const text = source.split('\n');
  const written = (span) => `${text[span.line - 1].substr(span.column - 1, span.length)}@${at(span)}`;
  const describeSymbol = ({ kind, value, definition, references, generated }) =>
    [kind, value, generated && 'generated', ...[definition ?? [], references].flat().map(written)]
      .filter((part) => part !== undefined)
      .join(' ');
  const { symbols } = assembleNasm(source, options);
  return Object.fromEntries(symbols.map((symbol) => [symbol.name, describeSymbol(symbol)]));
}

describe('the line table', () => {
  it('has one entry for each statement with bytes, in order', () => {
    const source = [
      'org 0x7c00',
      'a: rep movsb',
      '  dw 1, a',
      'section .data',
      's db "x", 0',
      'section .text',
      'bits 32',
      '  times 2 nop',
      '  align 4',
      '  times 12-($-$$) dw 0',
      '  resd 1',
      '  nop',
      '  align 8',
    ].join('\n');
    const { lines } = assembleNasm(source);
    const rows = lines.map(({ offset, address, size, kind, bits, operation, itemSize, isText, location }) =>
      [offset, address.toString(16), size, kind, bits, operation, itemSize, isText, at(location)].join(' '),
    );
    expect(rows).toEqual([
      '0 7c00 2 code 16 movsb  false 2:4',
      '2 7c02 4 data 16 dw 2 false 3:3',
      '6 7c06 2 code 32 nop  false 8:3',
      '8 7c08 8 fill 32 times 2 false 10:3',
      '16 7c10 4 fill 32 resd 4 false 11:3',
      '20 7c14 1 code 32 nop  false 12:3',
      '21 7c15 3 padding 32 align  false 13:3',
      '24 7c18 2 data 16 db 1 true 5:3',
    ]);
    expect(lines.every(({ intel }) => intel)).toBe(true);
  });

  it('leads through macros, repeats and includes', () => {
    const files = {
      'a.inc':
        '%define STOP hlt\n%macro run 1\n  %1\n%endmacro\n%macro twice 1\n%rep 2\n run %1\n%endrep\n STOP\n%endmacro',
    };
    const { lines } = assembleNasm('%include "a.inc"\nx: twice nop\n', { files });
    const place = (location) => `${location.file}:${at(location)}`;
    const trace = lines.map(({ location, expandedFrom }) =>
      [place(location), ...expandedFrom.map((call) => `${call.macro} ${place(call.location)}`)].join(', '),
    );
    expect(trace).toEqual([
      'a.inc:3:3, run a.inc:7:2, twice main.asm:2:4',
      'a.inc:3:3, run a.inc:7:2, twice main.asm:2:4',
      'a.inc:9:2, twice main.asm:2:4',
    ]);
  });

  it('gives the lines of a section with vstart the addresses that they run at', () => {
    const { lines, origin, symbols } = assembleNasm('org 0x7c00\nnop\nsection moved vstart=0x600\nx: nop');
    expect([origin, ...lines.map(({ offset, address }) => [offset, address])]).toEqual([
      0x7c00,
      [0, 0x7c00],
      [4, 0x600],
    ]);
    expect(symbols).toMatchObject([{ name: 'x', value: 0x600, offset: 4 }]);
  });

  it('starts at org, or else at the given origin, or else at 0', () => {
    const origin = (source, options) => assembleNasm(source, options).origin;
    const given = { origin: 0x600 };
    expect([origin('org 5\nnop', given), origin('nop', given), origin('nop'), origin('')]).toEqual([
      5, 0x600, 0, 0,
    ]);
  });
});

describe('symbols', () => {
  it('spans a local label as it is written', () => {
    expect(symbolsOf('a:\n.x: jmp .x\nb: jmp a.x\n.x: dw $b, .x')).toEqual({
      a: 'label 0 a@1:1',
      'a.x': 'label 0 .x@2:1 .x@2:9 a.x@3:8',
      b: 'label 2 b@3:1 b@4:9',
      'b.x': 'label 4 .x@4:1 .x@4:12',
    });
  });

  it('follows names through defines and arguments', () => {
    const source = 'N equ 2\n%define TWICE N*2\n%imacro put 1\n%%x: db %1, %%x\n%endmacro\nPUT TWICE+N';
    expect(symbolsOf(source)).toEqual({
      N: 'constant 2 N@1:1 N@2:15 N@6:11',
      TWICE: 'define 4 TWICE@2:9 TWICE@6:5',
      put: 'macro put@3:9 PUT@6:1',
      '..@0.x': 'label 0 %%x@4:1 %%x@4:13',
    });
  });

  it('lists the fields of a structure as constants', () => {
    const source = 'struc s\n.a resb 1\n.b resw 1\nendstruc\nistruc s\nat .b, dw s.a\niend';
    expect(symbolsOf(source)).toEqual({
      s: 'constant 0 s@1:7 s@5:8',
      's.a': 'constant 0 .a@2:1 s.a@6:11',
      's.b': 'constant 1 .b@3:1 .b@6:4',
      s_size: 'constant 3 generated s@1:7',
    });
  });

  it('finds names in text that is never assembled', () => {
    const source = 'a:\n.x: nop\n%ifdef D\njmp .x\n%endif\n%macro m 0\njmp a\n%endmacro\n%define D a';
    expect(symbolsOf(source)).toMatchObject({
      a: 'label 0 a@1:1 a@7:5 a@9:11',
      'a.x': 'label 0 .x@2:1 .x@4:5',
      D: 'define D@9:9 D@3:8',
    });
  });

  it('has no place for a define from outside, and counts columns after a joined line', () => {
    expect(symbolsOf('db 1, \\\n  N', { defines: { N: '0x10' } })).toEqual({ N: 'define 16 N@2:3' });
  });
});

it('lists the lines that are left out in the last pass', () => {
  const source = 'jmp x\n%if $-$$ = 2\nnop\n%else\nnop\n%endif\ntimes 200 nop\nx:';
  expect(assembleNasm(source).inactive).toEqual([{ file: 'main.asm', firstLine: 3, lastLine: 3 }]);
});

it('finds an include from the root of a project that has its source in a folder', () => {
  const { files } = assembleNasm('%include "boot/a.inc"', {
    path: '/p/boot/main.asm',
    files: { '/p/boot/a.inc': 'nop' },
  });
  expect(files).toEqual(['/p/boot/main.asm', '/p/boot/a.inc']);
});
