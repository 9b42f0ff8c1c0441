import { describe, expect, it } from 'vitest';
import {
  canonicalMnemonic,
  canonicalMnemonicIn,
  DIRECTIVE_NAMES,
  listMnemonics,
  listRegisters,
  REGISTER_NAMES,
} from '../../assembler/index';
import { assembleText } from './support/assemble';

const at = ({ file, line, column }) => `${file}:${line}:${column}`;

function symbolsOf(source, options) {
  const { symbols } = assembleText(source, options);
  return symbols.map((symbol) => ({
    ...symbol,
    definition: symbol.definition && at(symbol.definition),
    references: symbol.references.map(at),
  }));
}

const named = (symbols, name) => symbols.find((symbol) => symbol.name === name);

describe('the line table', () => {
  it('has one entry for each statement with bytes, in order', () => {
    const source =
      '.code16\na: rep movsb; es jmp a\n  .word 1, 2, a\n.data\n.ascii "x"\n.text\n.code32\n.fill 2, 2\n.org 16\nje,pt a';
    const lines = assembleText(source).lines.map(
      ({ offset, address, size, kind, bits, operation, itemSize, location }) =>
        [offset, address.toString(16), size, kind, bits, operation, itemSize, at(location)].join(' '),
    );
    expect(lines).toEqual([
      '0 7c00 2 code 16 movsb  main.s:2:4',
      '2 7c02 2 code 16 jmp  main.s:2:15',
      '4 7c04 6 data 16 .word 2 main.s:3:3',
      '10 7c0a 4 fill 32 .fill 2 main.s:8:1',
      '14 7c0e 2 padding 32 .org  main.s:9:1',
      '16 7c10 3 code 32 je  main.s:10:1',
      '19 7c13 1 data 16 .ascii 1 main.s:5:1',
    ]);
  });

  it('leads through assembler macros, C macros and includes', () => {
    const files = { 'a.h': '#define HALT cli; \\\n  hlt\n.macro twice op\n  \\op\n  HALT\n.endm\n' };
    const { lines } = assembleText('#include "a.h"\n twice nop\n', { path: 'main.S', files });
    const trace = lines.map(({ location, expandedFrom }) => [
      at(location),
      ...expandedFrom.map((call) => `${call.macro} ${at(call.location)}`),
    ]);
    expect(trace).toEqual([
      ['a.h:4:3', 'twice main.S:2:2'],
      ['a.h:1:14', 'HALT a.h:5:3', 'twice main.S:2:2'],
      ['a.h:2:3', 'HALT a.h:5:3', 'twice main.S:2:2'],
    ]);
  });

  it("gives link addresses, and the linker script's own lines", () => {
    const files = {
      'a.ld': 'SECTIONS {\n.text 0x600 : AT(0) { *(.text) }\n.sig : AT(4) { SHORT(0xaa55) } }',
    };
    const { lines, origin } = assembleText('nop', { files, linkerScript: 'a.ld' });
    expect(origin).toBe(0x600);
    expect(lines.map(({ offset, address, kind, location }) => [offset, address, kind, at(location)])).toEqual(
      [
        [0, 0x600, 'code', 'main.s:1:1'],
        [4, 0x601, 'data', 'a.ld:3:16'],
      ],
    );
  });
});

describe('symbols', () => {
  it('have their kind, value, place and references', () => {
    const symbols = symbolsOf('.set N, 2\nnop\na: jmp b\nb: .byte N\nN = N + 1\n.bss\nc:', {
      symbols: { X: '7' },
    });
    expect(symbols).toEqual([
      { name: 'X', kind: 'constant', value: 7, references: [] },
      {
        name: 'N',
        kind: 'constant',
        value: 3,
        definition: 'main.s:1:6',
        references: ['main.s:4:10', 'main.s:5:1', 'main.s:5:5'],
      },
      { name: 'a', kind: 'label', value: 0x7c01, offset: 1, definition: 'main.s:3:1', references: [] },
      {
        name: 'b',
        kind: 'label',
        value: 0x7c03,
        offset: 3,
        definition: 'main.s:4:1',
        references: ['main.s:3:8'],
      },
      { name: 'c', kind: 'label', value: 0x7c04, definition: 'main.s:7:1', references: [] },
    ]);
  });

  it('keep numeric labels apart', () => {
    expect(symbolsOf('1: jmp 1f\njmp 1b\n1: jmp 1b')).toMatchObject([
      { numeric: true, definition: 'main.s:1:1', references: ['main.s:2:5'] },
      { numeric: true, definition: 'main.s:3:1', references: ['main.s:1:8', 'main.s:3:8'] },
    ]);
  });

  it('are found in the bodies and arguments of macros, once each', () => {
    const source =
      "#define GO(x) jmp x\n.macro m t\n  .word  'a' + \\t /* c */ + 0, top\n.endm\ntop: m top\nm   top\nGO( top )";
    const symbols = symbolsOf(source, { path: 'main.S' });
    expect(named(symbols, 'top').references).toEqual([
      'main.S:3:32',
      'main.S:5:8',
      'main.S:6:5',
      'main.S:7:5',
    ]);
    expect(named(symbols, 'm')).toMatchObject({
      kind: 'macro',
      definition: 'main.S:2:8',
      references: ['main.S:5:6', 'main.S:6:1'],
    });
    expect(named(symbols, 'GO')).toMatchObject({
      kind: 'define',
      definition: 'main.S:1:9',
      references: ['main.S:7:1'],
    });
  });

  it('are found in code that is not assembled, so that a rename leaves nothing behind', () => {
    const source =
      'top:\n#define N 1\n#if 0\njmp top + N # top\n#endif\n.if 0\n.ascii "top"; jmp top\n.endif\n.macro m top\n.word \\top, top\n.endm\n#define U top';
    const symbols = symbolsOf(source, { path: 'main.S' });
    expect(named(symbols, 'top').references).toEqual([
      'main.S:4:5',
      'main.S:7:19',
      'main.S:10:13',
      'main.S:12:11',
    ]);
    expect(named(symbols, 'N').references).toEqual(['main.S:4:11']);
  });

  it('include defines, with the value that the assembler would give them', () => {
    const files = { 'a.h': '#ifndef A\n#define A (1 << 2 + 1)\n#endif\n#define B A*2\n#define R %ax' };
    const symbols = symbolsOf('#include "a.h"\n.byte A # A\n#if defined(A)\n#endif', {
      path: 'main.S',
      files,
      defines: { D: '3' },
    });
    expect(symbols).toEqual([
      { name: 'D', kind: 'define', value: 3, references: [] },
      {
        name: 'A',
        kind: 'define',
        value: 5,
        definition: 'a.h:2:9',
        references: ['main.S:2:7', 'main.S:3:13', 'a.h:1:9', 'a.h:4:11'],
      },
      { name: 'B', kind: 'define', value: 10, definition: 'a.h:4:9', references: [] },
      { name: 'R', kind: 'define', definition: 'a.h:5:9', references: [] },
    ]);
  });

  it('are marked when a macro pieced their name together', () => {
    expect(named(symbolsOf('.macro m n\nl\\n: nop\n.endm\nm 1'), 'l1')).toMatchObject({
      generated: true,
      definition: 'main.s:2:1',
    });
  });

  it('come from the linker script too, and are there in spite of errors', () => {
    const files = { 'a.ld': 'SECTIONS { .text 0x600 : { *(.text) } last = .; }' };
    expect(symbolsOf('.word last\nmvo', { files, linkerScript: 'a.ld' })).toMatchObject([
      { name: 'last', value: 0x602, definition: 'a.ld:1:39', references: ['main.s:1:7'] },
    ]);
  });
});

it('lists the branches that are never taken, and the files that were read', () => {
  const files = { 'a.h': '#ifndef G\n#define G\n#endif' };
  const source = [
    ...['#include "a.h"', '#include "a.h"', '#if 0', '#if 1', 'nop', '#endif', '#else', 'nop', '#endif'],
    ...['.macro m a', '.if \\a', 'nop', '.elseif 0', 'nop', '.else', 'nop', '.endif', '.endm', 'm 0; m 1'],
  ].join('\n');
  const assembly = assembleText(source, { path: 'main.S', files });
  expect(assembly.inactive).toEqual([
    { file: 'main.S', firstLine: 4, lastLine: 6 },
    { file: 'main.S', firstLine: 14, lastLine: 14 },
  ]);
  expect(assembly.files).toEqual(['main.S', 'a.h']);
});

it('names instructions, directives and registers for completion and hovers', () => {
  const written = ['MOVW', 'jz', 'movzbl', 'movsb', 'movsbl', 'setb', 'call', 'REP', 'cliw', 'nosuch'];
  expect(written.map(canonicalMnemonic)).toEqual([
    'mov',
    'jz',
    'movzx',
    'movs',
    'movsx',
    'setb',
    'call',
    'rep',
    undefined,
    undefined,
  ]);
  expect(listMnemonics()).toContainEqual({ name: 'push', suffixes: ['w', 'l', 'q'] });
  expect(DIRECTIVE_NAMES).toEqual(expect.arrayContaining(['.org', '.macro', '.cfi_startproc']));
  expect(REGISTER_NAMES).toEqual(expect.arrayContaining(['al', 'esp', 'gs', 'cr0']));
});

it.each([
  ['att', ['movzb', 'cltq', 'ljmp', 'addr32', 'st', 'rip'], ['pushad', 'salc', 'o32', 'st1']],
  ['intel', ['pushad', 'stosd', 'movzx', 'iretq', 'st', 'rip'], ['addw', 'fldt', 'salc', 'st1']],
  [
    'nasm',
    ['pushad', 'stosb', 'salc', 'retn', 'o32', 'st1', 'r8d'],
    ['stos', 'movzb', 'ljmp', 'addw', 'st', 'rip'],
  ],
])('has a catalogue for the syntax %s', (syntax, present, absent) => {
  const words = [...listMnemonics(syntax).map(({ name }) => name), ...listRegisters(syntax)];
  expect(words).toEqual(expect.arrayContaining(present));
  expect(absent.filter((word) => words.includes(word))).toEqual([]);
});

it('gives the names of the manual for the words of NASM', () => {
  const written = ['PUSHAD', 'movsb', 'retn', 'xlatb', 'movl'];
  expect(written.map((word) => canonicalMnemonicIn('nasm', word))).toEqual([
    'pusha',
    'movs',
    'ret',
    'xlat',
    undefined,
  ]);
});
