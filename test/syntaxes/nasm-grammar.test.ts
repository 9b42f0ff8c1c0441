import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { NASM_DIRECTIVE_NAMES } from '../../assembler';
import { loadGrammar } from './load-grammar';
import { DIRECTIVE, LABEL, MNEMONIC, PREFIX, PREPROCESSOR, REGISTER, SYMBOL } from './scopes';

const { tokenize, scopesIn } = await loadGrammar('nasm');

const DATA = 'storage.type.directive';
const COMMENT = 'comment.line.semicolon';
const HERE = 'variable.language.location-counter';

describe('the NASM grammar', () => {
  it.each([
    [
      'main: MOV ax, word [es:si+four] ; why',
      {
        main: LABEL,
        MOV: MNEMONIC,
        ax: REGISTER,
        word: 'storage.type.size',
        es: REGISTER,
        si: REGISTER,
        four: SYMBOL,
        why: COMMENT,
      },
    ],
    ['.loop: jmp short main.loop', { '.loop': LABEL, short: 'storage.modifier', 'main.loop': SYMBOL }],
    ['.next lodsb', { '.next': LABEL, lodsb: MNEMONIC }],
    ['text db "a;b", 0', { text: LABEL, db: DATA, '"a;b"': 'string.quoted.double' }],
    ['start mov r8d, axe', { start: LABEL, mov: MNEMONIC, r8d: REGISTER, axe: SYMBOL }],
    ['call test', { call: MNEMONIC, test: SYMBOL }],
    ['SIZE equ $ - start', { SIZE: 'variable.other.constant', equ: DIRECTIVE, $: HERE }],
    ['SIZE: equ 2', { SIZE: 'variable.other.constant', equ: DIRECTIVE }],
    ['sequ 2', { sequ: MNEMONIC }],
    ['rep stosb\na32 es lodsb', { rep: PREFIX, stosb: MNEMONIC, a32: PREFIX, es: PREFIX, lodsb: MNEMONIC }],
    ['times 510 - ($ - $$) db 0', { times: DIRECTIVE, $$: HERE, db: DATA }],
    ['times COUNT * two nop', { COUNT: SYMBOL, two: SYMBOL, nop: MNEMONIC }],
    ['[bits 16]\n[ORG 0x7c00]', { bits: DIRECTIVE, ORG: DIRECTIVE, '0x7c00': 'constant.numeric.hex' }],
    ['section .bss vstart=0 nobits', { section: DIRECTIVE, '.bss': SYMBOL, vstart: 'storage.modifier' }],
    ['jmp 8:start', { jmp: MNEMONIC, start: SYMBOL }],
    [
      'dw 0b1h, $0a, 1010_0101b, 17q, 0d12, 1.5e-3, $ax',
      {
        '0b1h': 'constant.numeric.hex',
        $0a: 'constant.numeric.hex',
        '1010_0101b': 'constant.numeric.binary',
        '17q': 'constant.numeric.octal',
        '0d12': 'constant.numeric.decimal',
        '1.5e-3': 'constant.numeric.float',
        $ax: SYMBOL,
      },
    ],
    [
      "db '\\', `\\n`, ax",
      { "'\\'": 'string.quoted.single', '\\n': 'constant.character.escape', ax: REGISTER },
    ],
    ['db "open\nret', { ret: MNEMONIC }],
    ['db 1, \\\n more\nret', { more: SYMBOL, ret: MNEMONIC }],
    ['nop ; C:\\\nswallowed\nret', { swallowed: COMMENT, ret: MNEMONIC }],
    [
      '%macro say 1+.nolist\n%%again: mov al, %1\nj%-2 %%done\n%3 bx\n%endmacro',
      {
        '%macro': PREPROCESSOR,
        say: 'entity.name.function.macro',
        '.nolist': 'storage.modifier',
        '%%again': LABEL,
        '%1': 'variable.parameter',
        '%-2': 'variable.parameter',
        '%%done': LABEL,
        bx: REGISTER,
        '%endmacro': PREPROCESSOR,
      },
    ],
    [
      '%define AT(x) [bp+x]',
      { '%define': PREPROCESSOR, AT: 'entity.name.function.preprocessor', bp: REGISTER },
    ],
    ["%error it won't fit ; why", { "it won't fit": 'string.unquoted', why: COMMENT }],
    ['struc Point\n.x resw 1\nendstruc', { Point: 'entity.name.type.struct', '.x': LABEL, resw: DATA }],
  ])('reads %j', (source, expected) => {
    expect(scopesIn(source)).toMatchObject(expected);
  });

  it("knows each of the assembler's directives", () => {
    const isKnown = (name) => [DIRECTIVE, PREPROCESSOR, DATA].includes(scopesIn(`${name} x`)[name]);
    expect(NASM_DIRECTIVE_NAMES.filter((name) => !isKnown(name))).toEqual([]);
  });

  it('gives all of the example a scope', () => {
    const tokens = tokenize(readFileSync('examples/snake/snake.asm', 'utf8'));
    expect(tokens.length).toBeGreaterThan(200);
    expect(tokens.filter(([, scope]) => scope === 'source.nasm')).toEqual([]);
  });
});
