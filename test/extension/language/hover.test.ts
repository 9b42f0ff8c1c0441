import { describe, expect, it } from 'vitest';
import { DIRECTIVE_NAMES, listMnemonics, listRegisters, NASM_DIRECTIVE_NAMES } from '../../../assembler';
import { evaluatableAt } from '../../../extension/language/evaluatable';
import { hoverAt } from '../../../extension/language/hover';
import { describeDirective } from '../../../extension/language/reference/directives';
import { describeMnemonic } from '../../../extension/language/reference/mnemonics';
import { describeRegister } from '../../../extension/language/reference/registers';
import { programOf } from './program';

function hover(source) {
  const { program, cursor } = programOf(`.code16\n${source}\n`);
  return hoverAt(program, cursor)?.sections.join('\n');
}

describe('hovers', () => {
  it.each(['att', 'intel', 'nasm'])('have words for every mnemonic and register of %s syntax', (syntax) => {
    expect(
      listMnemonics(syntax)
        .flatMap(({ name, suffixes }) =>
          suffixes.map((suffix) => name + suffix).concat(suffixes.length ? [] : name),
        )
        .filter((name) => !describeMnemonic(name, syntax)),
    ).toEqual([]);
    expect(listRegisters(syntax).filter((name) => !describeRegister(name))).toEqual([]);
  });

  it('have words for every directive', () => {
    expect(DIRECTIVE_NAMES.filter((name) => !describeDirective(name, 'gas'))).toEqual([]);
    expect(NASM_DIRECTIVE_NAMES.filter((name) => !describeDirective(name, 'nasm'))).toEqual([]);
  });

  // Flags and encodings are from the Intel manual, volume 2.
  it.each([
    ['^adcw %ax,%bx', 'Flags: reads CF; changes OF SF ZF AF PF CF.'],
    ['^inc %ax', 'Flags: changes OF SF ZF AF PF.'],
    ['^test $1,%al', 'Flags: changes SF ZF PF; clears OF CF; leaves AF undefined.'],
    ['^MOVW %ax,%bx', 'Flags: none read or changed.'],
    ['^jna .', 'Jumps if below or equal, unsigned (CF = 1 or ZF = 1).'],
    [
      '^cmpb $0xa5,4(%si)',
      '4 bytes at `0x7c00`: opcode `80`, ModR/M `7c`, displacement `04`, immediate `a5`',
    ],
    ['^movzbl 8(%eax,%ebx),%ecx', 'prefix `67 66`, opcode `0f b6`, ModR/M `4c`, SIB `18`, displacement `08`'],
    ['^ljmp $8,$0x1234', 'opcode `ea`, offset `34 12`, segment `08 00`'],
    ['nop; ^jmp .', '2 bytes at `0x7c01`: opcode `eb`, distance `fe`'],
    ['^rep\nmovsw', '1 byte at `0x7c00`: prefix `f3`'],
    ['rep ^movsw', 'Copies an item from DS:SI to ES:DI'],
    ['^.org 510', 'It does not set the load address'],
    ['#^ifdef A\n#endif', '#ifdef NAME'],
    ['mov %^dh,%al', 'The high byte of DX.'],
    ['.byte ^0x41', "`0x41` = 65 = `0b01000001` = 'A'"],
    ['.byte ^010', '`0x8` = 8'],
    [
      '.set SIZE,0x200 # a sector\n.word ^SIZE',
      '**SIZE** = `0x200` = 512\n\n```gas\n.set SIZE,0x200 # a sector\n```',
    ],
    ['nop\nmain.5: jmp ^main.5', 'label at `0x7c01`, offset `0x1`'],
    ['1: nop\n1: jmp ^1b', 'label at `0x7c01`'],
    ['mov $0x42,%ah\nmov %sp,%si\n^int $0x13', 'BIOS int 13h/42h'],
    ['mov $0x0e41,%ax\nmov $7,%al\nint $^0x10', 'AH = 0x0e comes from line 2.'],
    ['xor %ax,%ax\n^int $0x16', 'BIOS int 16h/00h'],
    ['mov $2,%ah\npop %ax\n^int $0x13', 'AH chooses the service'],
    ['mov $2,%ah\nret\n^int $0x13', 'AH chooses the service'],
    ['mov $0x2401,%ax\n^int $0x15', 'BIOS int 15h/2401h'],
    ['mov $0x24,%ah\n^int $0x15', 'AL chooses the service'],
    ['mov $0x4f02,%ax\n^int $0x10', 'does not have this service'],
    ['^int $0x19', 'BIOS int 19h:'],
    ['inb $^0x64,%al', 'Port 0x64. Keyboard controller'],
    ['mov $0x3fd,%dx\n^inb %dx,%al', 'Serial port COM1: line status'],
    ['^mov %ax,%bx', 'Copies the first operand to the second.'],
    [
      '^cmp %ax,%bx',
      'the second operand minus the first, and keeps both. After `cmp a,b`, `jb` jumps if b < a.',
    ],
    ['.intel_syntax noprefix\n^mov ax,bx', 'Copies the second operand to the first.'],
    ['.intel_syntax noprefix\n.att_syntax\n^mov %ax,%bx', 'Copies the first operand to the second.'],
    ['.intel_syntax noprefix\nmov ^dh,al', 'The high byte of DX.'],
    ['.intel_syntax noprefix\na: mov si,^offset a', 'The address of a label.'],
    ['.code64\n^movq %r8,%rax', 'REX `4c`, opcode `89`, ModR/M `c0`'],
    ['.code64\nmov %^r9d,%eax', 'The low 32 bits of R9.'],
    ['^subps %xmm1,%xmm0', 'Subtracts the first operand from the second, on four 32-bit'],
    ['.quad ^0xfedcba9876543210', '`0xfedcba9876543210` = 18364758544493064720'],
  ])('on %j says %j', (source, expected) => {
    expect(hover(source)).toContain(expected);
  });

  it('names no port once DX is no longer known', () => {
    expect(hover('mov $0x3f8,%dx\nadd $5,%dl\n^inb %dx,%al')).not.toContain('Port 0x');
  });

  it.each(['nop # ^mov', '/* a\n^mov */', '.ascii "^mov"'])('says nothing in %j', (source) => {
    expect(hover(source)).toBeUndefined();
  });

  it("keeps the user's text as text", () => {
    expect(hover('^_a_: nop # ``` [x](command:y)')).toContain('**\\_a\\_**');
    expect(hover('^a: nop # ``` [x](command:y)')).toContain('````gas\na: nop # ``` [x](command:y)\n````');
  });
});

describe('what a debug hover evaluates', () => {
  it.each([
    ['mov %^si,%ax', '%si'],
    ['cmpb $0xa5,^0x4(%si) # type', '0x4(%si)'],
    ['cmpb $0xa5,0x4(%s^i)', '%si'],
    ['mov %al,%es:^(%bx, %di)', '%es:(%bx, %di)'],
    ['mov ^$BUF+0x1be,%si', '$BUF+0x1be'],
    ['mov $B^UF+0x1be,%si', 'BUF'],
    ["cmp ^$',',%al", "$','"],
    ['jmp *^2(%bx)', '2(%bx)'],
    ['^main.5: nop', 'main.5'],
    ['jmp ^1f\n1: nop', '0x7c02'],
    ['.intel_syntax noprefix\nmov al,BYTE PTR [si^+4]', 'BYTE PTR [si+4]'],
    ['.intel_syntax noprefix\nmov al,[^si+4]', 'si'],
    ['^mov %si,%ax', undefined],
    ['int $^0x13', undefined],
    ['nop # ^%si', undefined],
  ])('in %j is %j', (source, expected) => {
    const { program, cursor } = programOf(`.code16\n.set BUF,0x8c00\n${source}\n`);
    expect(evaluatableAt(program, cursor)?.text).toBe(expected);
  });
});
