import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { loadGrammar } from './load-grammar';
import { DIRECTIVE, LABEL, MNEMONIC, PREFIX, PREPROCESSOR, REGISTER, SYMBOL } from './scopes';

const { tokenize, scopesIn } = await loadGrammar('gas');

const CHARACTER = 'string.quoted.single';
const COMMENT = 'comment.line.number-sign';

describe('the grammar', () => {
  it.each([
    ['main.5: mov %dx,MEM_ARG', { 'main.5': LABEL, mov: MNEMONIC, '%dx': REGISTER, MEM_ARG: SYMBOL }],
    ['.Lloop: a: jmp .Lloop2', { '.Lloop': LABEL, a: LABEL, jmp: MNEMONIC, '.Lloop2': SYMBOL }],
    [
      '1: jnz 1b; jmp 12f',
      { 1: `${LABEL}.numeric`, '1b': `${LABEL}.numeric`, jmp: MNEMONIC, '12f': `${LABEL}.numeric` },
    ],
    ['loop: LOOP loop2', { loop: LABEL, LOOP: MNEMONIC }],
    ['rep movsw', { rep: PREFIX, movsw: MNEMONIC }],
    ['repne; scasb', { repne: PREFIX, scasb: MNEMONIC }],
    ['addr32 cs lodsb', { addr32: PREFIX, cs: PREFIX, lodsb: MNEMONIC }],
    ['report %ax', { report: MNEMONIC }],
    [
      'movb %ES:4(%bx,%si),%Al',
      { '%ES': REGISTER, 4: 'constant.numeric.decimal', '%bx': REGISTER, '%Al': REGISTER },
    ],
    ['mov %cr0,%eax', { '%cr0': REGISTER, '%eax': REGISTER }],
    [
      'push $0x7c00+SIZE',
      { $: 'keyword.operator.immediate', '0x7c00': 'constant.numeric.hex', SIZE: SYMBOL },
    ],
    [
      '.byte 0b101, 017, 0b, 7%size',
      {
        '.byte': 'storage.type.directive',
        '0b101': 'constant.numeric.binary',
        '017': 'constant.numeric.octal',
        '0b': `${LABEL}.numeric`,
        '%': 'keyword.operator',
      },
    ],
    ['.set MEM_REL,0x700', { '.set': DIRECTIVE, MEM_REL: 'variable.other.constant' }],
    ['size = . - start', { size: 'variable.other.constant', '.': 'variable.language.location-counter' }],
    ['.section .text', { '.section': DIRECTIVE, '.text': SYMBOL }],
    [
      '.ascii "a # b; /* c\\n" # d',
      { 'a # b; /* c': 'string.quoted.double', '\\n': 'constant.character.escape', '# d': COMMENT },
    ],
    ["mov $'#',%al", { "'#'": CHARACTER, '%al': REGISTER }],
    ['cmp $\'",%al # quote', { '\'"': CHARACTER, '%al': REGISTER, '# quote': COMMENT }],
    ["mov $';,%al", { "';": CHARACTER, '%al': REGISTER }],
    ["nop # don't; ret", { "# don't; ret": COMMENT }],
    ['nop // why', { '// why': 'comment.line.double-slash' }],
    ['/ old style', { '/ old style': 'comment.line.slash' }],
    ['/* one\nmov: two */ ret', { 'mov: two': 'comment.block', ret: MNEMONIC }],
    ['mov /* from */ %ax,%bx', { from: 'comment.block', '%ax': REGISTER }],
    ['.ascii "open\nret', { ret: MNEMONIC }],
    [
      '.macro SAY char:req\nl\\@: mov $\\char,%al',
      {
        SAY: 'entity.name.function.macro',
        ':req': 'storage.modifier',
        '\\@': 'variable.parameter',
        '\\char': 'variable.parameter',
        mov: MNEMONIC,
      },
    ],
    ['ENTRY(start)', { ENTRY: 'entity.name.function.macro', start: SYMBOL }],
    [
      '#include <machine/asm.h> // why',
      {
        '#include': PREPROCESSOR,
        '<machine/asm.h>': 'string.quoted.other.include',
        '// why': 'comment.line.double-slash',
      },
    ],
    [
      '#ifdef SIO\nnop\n# else\n#endif /* SIO */',
      { '#ifdef': PREPROCESSOR, nop: MNEMONIC, '# else': PREPROCESSOR, '#endif': PREPROCESSOR },
    ],
    ['# if defined(A)', { '# if': PREPROCESSOR, defined: 'keyword.operator.preprocessor' }],
    ['# if the disk fails', { '# if the disk fails': COMMENT }],
    ['#iffy', { '#iffy': COMMENT }],
    [
      '#define PAIR(a) \\\n  a##1, more\nret',
      {
        PAIR: 'entity.name.function.preprocessor',
        '##': 'keyword.operator.preprocessor',
        more: SYMBOL,
        ret: MNEMONIC,
      },
    ],
    [
      '.intel_syntax noprefix\nmain: mov AL, BYTE PTR es:[si+four] # not ax\n.byte "bx"',
      {
        main: LABEL,
        mov: MNEMONIC,
        AL: REGISTER,
        BYTE: 'storage.type.size',
        PTR: 'storage.type.size',
        es: REGISTER,
        si: REGISTER,
        four: SYMBOL,
        '# not ax': COMMENT,
        '.byte': 'storage.type.directive',
        bx: 'string.quoted.double',
      },
    ],
    ['.intel_syntax\nmov %ax, offset axe', { '%ax': REGISTER, offset: 'storage.type.size', axe: SYMBOL }],
    ['.intel_syntax noprefix\ninc ax\n.att_syntax\njmp bx', { ax: REGISTER, bx: SYMBOL }],
  ])('reads %j', (source, expected) => {
    expect(scopesIn(source)).toMatchObject(expected);
  });

  it.each(['boot1/boot1.S', 'protected-mode/protected-mode.S', 'bundled/mbr.s'])(
    'gives all of %s a scope',
    (name) => {
      const tokens = tokenize(readFileSync(`examples/${name}`, 'utf8'));
      expect(tokens.length).toBeGreaterThan(200);
      expect(tokens.filter(([, scope]) => scope === 'source.gas')).toEqual([]);
    },
  );
});
