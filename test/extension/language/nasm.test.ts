import { describe, expect, it } from 'vitest';
import { completionsAt } from '../../../extension/language/completion';
import { evaluatableAt } from '../../../extension/language/evaluatable';
import { hoverAt } from '../../../extension/language/hover';
import { describeBytes, entriesByLine } from '../../../extension/language/line-bytes';
import { outline } from '../../../extension/language/outline';
import { planRename } from '../../../extension/language/rename';
import { SourceText } from '../../../extension/language/source-text';
import { includedFile, occurrences, symbolAt } from '../../../extension/language/symbols';
import { nasmProgramOf } from './program';

const SPIN = '%macro spin 0\n%%again: loop %%again\n%endmacro\n';

describe('a NASM line', () => {
  it.each([
    ['main: rep movsb ; a, b', 'label main, prefix rep, operation movsb'],
    ['text db "a;b", 0', 'label text, operation db, operand 0'],
    ['.next lodsb', 'label .next, operation lodsb'],
    ['say text', 'operation say, operand text'],
    ['call test', 'operation call, operand test'],
    ['[bits 16]', 'operation bits, operand 16'],
    ['times 510 - ($-$$) db N', 'prefix times, operation db, operand 510, operand $, operand $$, operand N'],
    ['%define A [es:di]', 'operation %define, operand A, operand es, operand di'],
    ["db '\\', x, `\\`;`, y", 'operation db, operand x, operand y'],
  ])('%j has the words %j', (line, expected) => {
    const words = new SourceText(line, 'nasm').words(1);
    expect(words.map(({ role, text }) => `${role} ${text}`).join(', ')).toBe(expected);
  });

  it('has its inline value before the comment', () => {
    expect(new SourceText("cmp al, ';' ; why\r\n", 'nasm').endOfCode(1)).toBe("cmp al, ';'".length);
  });

  it.each([
    ['cld\n\nxor cx,cx', { 2: '7c00: fc', 4: '7c01: 31 c9' }],
    ['nop\ntimes 510-($-$$) db 0', { 2: '7c00: 90', 3: '7c01: 509 bytes' }],
    [`${SPIN}spin\nspin`, { 5: '7c00: e2 fe', 6: '7c02: e2 fe' }],
    ['%rep 3\ncli\nsti\n%endrep', { 3: '7c00: fa (first of 3)', 4: '7c01: fb (first of 3)' }],
  ])('has its bytes beside it in %j', (source, expected) => {
    const { assembly } = nasmProgramOf(`org 0x7c00\n${source}\n`).program;
    const hints = [...entriesByLine(assembly, '/src/boot.asm')].map(([line, entries]) => [
      line,
      describeBytes(assembly, entries),
    ]);
    expect(Object.fromEntries(hints)).toEqual(expected);
  });
});

describe('NASM hovers', () => {
  function hover(source) {
    const { program, cursor } = nasmProgramOf(`org 0x7c00\n${source}\n`);
    return hoverAt(program, cursor)?.sections.join('\n');
  }

  // Flags and encodings are from the Intel manual, volume 2.
  it.each([
    ['^mov ax,bx', 'Copies the second operand to the first.'],
    ['^sub ax,bx', 'Subtracts the second operand from the first.'],
    [
      '^cmp ax,bx',
      'the first operand minus the second, and keeps both. After `cmp a,b`, `jb` jumps if a < b.',
    ],
    ['^cmove ax,bx', 'Copies the second operand to the first if equal'],
    [
      'a ^cmp byte [si+4],0a5h',
      '4 bytes at `0x7c00`: opcode `80`, ModR/M `7c`, displacement `04`, immediate `a5`',
    ],
    ['rep ^stosd', 'Stores AL, AX or EAX at ES:DI'],
    ['^movsd', 'Copies an item from DS:SI'],
    ['^movsd xmm0,xmm1', 'Copies the lowest 64-bit floating-point number.'],
    ['^paddusb mm0,mm1', 'Adds bytes in pairs.'],
    ['^fisub word [si]', 'Subtracts floating-point numbers.'],
    ['bits 64\n^mov rax,r8', 'REX `4c`, opcode `89`, ModR/M `c0`'],
    ['bits 64\nmov ^rax,r8', '64 bits, of which EAX is the low half.'],
    ['mov ^DH,al', 'The high byte of DX.'],
    ['mov ^byte [si],1', '1 byte wide'],
    ['^times 2 nop', '```nasm\ntimes count statement\n```'],
    ['times 2 ^db 0', 'One byte for each value'],
    ['dw $-^$$', 'The address at which this section starts'],
    ['[^BITS 16]', 'It does not switch the processor'],
    ['^%ifndef A\n%endif', 'unless the name comes from a `%define`'],
    ['db ^41h', "`0x41` = 65 = `0b01000001` = 'A'"],
    ['db ^$0a', '`0xa` = 10'],
    ['db ^1010_0101b', '`0xa5` = 165'],
    ['db ^010', '`0xa` = 10'],
    [
      'SIZE equ 200h ; a sector\ndw ^SIZE',
      '**SIZE** = `0x200` = 512\n\n```nasm\nSIZE equ 200h ; a sector\n```',
    ],
    ['a: nop\n.x: nop\nb: nop\n.x: jmp ^.x', '**b.x**: label at `0x7c03`'],
    ['%macro m 0\n^%%a: nop\n%endmacro\nnop\nm', '**%%a**: label at `0x7c01`'],
    ['%macro m 0\n^%%a: nop\n%endmacro\nm\nm', '**%%a**: label, defined anew 2 times'],
    ['mov ah,42h\n^int 13h', 'BIOS int 13h/42h'],
    ['mov dx,3fdh\n^in al,dx', 'Serial port COM1: line status'],
  ])('on %j says %j', (source, expected) => {
    expect(hover(source)).toContain(expected);
  });

  it.each(['nop ; ^mov', 'db "^mov"', 'nop ; C:\\\n^mov'])('say nothing in %j', (source) => {
    expect(hover(source)).toBeUndefined();
  });
});

describe('what a debug hover evaluates in NASM', () => {
  it.each([
    ['mov ax,[si^+4]', 'word [si+4]'],
    ['mov al,^[es:si+4] ; why', 'byte [es:si+4]'],
    ['cmp ^dword [si+4],0', 'dword [si+4]'],
    ['movzx ax,byte [si+^4]', 'byte [si+4]'],
    ['mov ax,[s^i+4]', 'si'],
    ['mov ax,[si+B^UF]', 'BUF'],
    ['a: inc byte [^.n]\n.n: db 0', 'byte [a.n]'],
    ['a: jmp short ^.x\n.x:', 'a.x'],
    ['mov si,BUF+^1beh', 'BUF+1beh'],
    ["cmp al,^','", "','"],
    ['%macro m 0\njmp ^%%a\n%%a:\n%endmacro\nm', '0x7c02'],
    ['%macro m 0\njmp ^%%a\n%%a:\n%endmacro\nm\nm', undefined],
    ['%macro m 1\nmov al,^[%1]\n%endmacro\nm si', undefined],
    ['jmp ^$', undefined],
    ['^mov si,ax', undefined],
    ['int ^13h', undefined],
    ['nop ; ^si', undefined],
  ])('in %j is %j', (source, expected) => {
    const { program, cursor } = nasmProgramOf(`org 0x7c00\nBUF equ 0x8c00\n${source}\n`);
    expect(evaluatableAt(program, cursor)?.text).toBe(expected);
  });
});

describe('references in NASM', () => {
  function linesOf(source, others = {}) {
    const { program, cursor } = nasmProgramOf(source, others);
    const spans = occurrences(program, symbolAt(program, cursor));
    return spans.map(({ file, line }) => `${file.slice('/src/'.length)}:${line}`).sort();
  }

  it('cross includes', () => {
    expect(linesOf('%include "a.inc"\ndb ^N\n', { 'a.inc': '%define N 1\n' })).toEqual([
      'a.inc:1',
      'boot.asm:2',
    ]);
  });

  it('lead from an include to its file', () => {
    const { program, cursor } = nasmProgramOf("%include '^sub/a.inc'\n", { 'sub/a.inc': '' });
    expect(includedFile(program, cursor)).toBe('/src/sub/a.inc');
  });
});

describe('rename in NASM', () => {
  function rename(source, typed) {
    const { program, cursor, reassemble } = nasmProgramOf(source);
    const { spans, newName } = planRename(program, symbolAt(program, cursor), typed, reassemble);
    const lines = source.replace('^', '').split('\n');
    for (const { line, column, length } of spans.toSorted((a, b) => b.column - a.column))
      lines[line - 1] =
        lines[line - 1].slice(0, column - 1) + newName + lines[line - 1].slice(column - 1 + length);
    return lines.join('\n');
  }

  it.each([
    ['a label, not the instruction or comment', '^loop: loop loop ; loop', 'go', 'go: loop go ; loop'],
    [
      'a local label in its own scope',
      'a:\n^.x: jmp .x\nb:\n.x: jmp a.x',
      'y',
      'a:\n.y: jmp .y\nb:\n.x: jmp a.y',
    ],
    ['a local label, with the dot typed', 'a:\n.x: jmp ^.x', '.2', 'a:\n.2: jmp .2'],
    [
      'a local label past an equ, in an inactive branch',
      'a:\n^.x:\nN equ 1\n%if 0\njmp .x\n%endif',
      'y',
      'a:\n.y:\nN equ 1\n%if 0\njmp .y\n%endif',
    ],
    ["a label in its locals' full names", '^a:\n.x: nop\nb: jmp a.x', 'go', 'go:\n.x: nop\nb: jmp go.x'],
    ['a label written with $', '^$ax: jmp $ax', 'go', '$go: jmp $go'],
    [
      "one macro's %% label",
      `${SPIN}%macro m 0\n^%%again: jmp %%again\n%endmacro\nm\nm\nspin`,
      '%%x',
      `${SPIN}%macro m 0\n%%x: jmp %%x\n%endmacro\nm\nm\nspin`,
    ],
    [
      'a %% label of a macro that nothing calls',
      '%macro m 0\n%%a: jmp ^%%a\n%endmacro',
      'b',
      '%macro m 0\n%%b: jmp %%b\n%endmacro',
    ],
    [
      'a local label in a macro',
      '%macro m 0\n^.a: jmp .a\n%endmacro\nx: m\ny: m',
      'b',
      '%macro m 0\n.b: jmp .b\n%endmacro\nx: m\ny: m',
    ],
    ["a context's label", '%push\n^%$a: jmp %$a\n%pop', 'b', '%push\n%$b: jmp %$b\n%pop'],
    [
      'a define',
      '%define ^N 1\n%ifdef N\ndb N, "N"\n%endif',
      'M',
      '%define M 1\n%ifdef M\ndb M, "N"\n%endif',
    ],
    [
      'a macro',
      '%macro say 1\ndb %1\n%endmacro\na: ^say 1\nb say 2',
      'put',
      '%macro put 1\ndb %1\n%endmacro\na: put 1\nb put 2',
    ],
    [
      'a macro of any case',
      '%imacro ^say 0\nnop\n%endmacro\nSAY',
      'put',
      '%imacro put 0\nnop\n%endmacro\nput',
    ],
    [
      "a struc's field",
      'struc P\n^.x resw 1\nendstruc\nmov ax,[si+P.x]',
      'y',
      'struc P\n.y resw 1\nendstruc\nmov ax,[si+P.y]',
    ],
    [
      'a struc',
      'struc ^P\n.x resw 1\nendstruc\ndw P.x, P_size',
      'Q',
      'struc Q\n.x resw 1\nendstruc\ndw Q.x, Q_size',
    ],
  ])('changes %s', (_what, source, typed, expected) => {
    expect(rename(source, typed)).toBe(expected);
  });

  it.each([
    ['a:\n^.x: nop\n.y: nop', 'y', 'a.y is already defined'],
    ['^a: nop', '.b', 'not a valid name'],
    ['^a: nop', '2fast', 'not a valid name'],
    ['^a: mov bx,a', 'ax', 'would change the program'],
    ['%macro m 0\n^%%a: nop\n%%b: nop\n%endmacro\nm', 'b', 'would change the program'],
    ['%macro m 1\njmp at%1\n%endmacro\n^at1: m 1', 'there', 'would change the program'],
  ])('of %j to %s is refused', (source, typed, reason) => {
    expect(() => rename(source, typed)).toThrow(reason);
  });
});

it('outlines NASM labels with their locals, and records with their fields', () => {
  const { program } = nasmProgramOf(
    `${SPIN}struc P\n.x resw 1\nendstruc\nmain: spin\n.next: spin\ntext db "a"\n`,
  );
  const brief = ({ symbol, kind, children }) => [symbol.name, kind, ...children.map(brief)];
  expect(outline(program.assembly, '/src/boot.asm').map(brief)).toEqual([
    ['spin', 'macro'],
    ['P', 'constant', ['P.x', 'constant']],
    ['main', 'code', ['main.next', 'code']],
    ['text', 'data'],
  ]);
});

describe('completion in NASM', () => {
  function complete(line) {
    const { program, cursor } = nasmProgramOf(
      `${SPIN}%define PORT 1\nother:\n.far: spin\nmain:\n.near: nop\n${line}\n`,
    );
    const { start, items } = completionsAt(program, cursor);
    return { start, labels: items.map(({ label }) => label) };
  }

  it.each([
    ['  mo^', 2, ['mov', 'movsb', 'spin', 'times', 'db'], ['movw', 'main', 'ax', '%define', '.org']],
    ['%i^', 0, ['%if', '%include'], ['mov', '%ax']],
    ['mov ax,[s^', 8, ['si', 'PORT', 'main', 'byte', 'r8'], ['spin', 'mov', '%si']],
    ['jmp .^', 4, ['.near', 'other.far'], ['.far']],
    ['%macro m 0\n%%top: jmp %%^\n%endmacro', 11, ['%%top'], ['%%again']],
  ])('after %j', (line, start, offered, withheld) => {
    const found = complete(line);
    expect(found.start).toBe(start);
    expect(found.labels).toEqual(expect.arrayContaining(offered));
    expect(found.labels.filter((label) => withheld.includes(label) || label.startsWith('..@'))).toEqual([]);
  });

  it.each(['nop ; so.^', 'db "50%^', 'mov ax,0x1^', '.^'])('is silent after %j', (line) => {
    expect(complete(line).labels).toEqual([]);
  });
});
