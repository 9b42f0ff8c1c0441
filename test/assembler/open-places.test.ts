import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { inScratchDirectory, runTool } from '../support/gnu';
import { runNasm } from '../support/nasm';
import { describeWith } from '../support/oracles';
import { assembleText, toHex } from './support/assemble';

const entry = (pointer) => `global start
extern kmain, table
section .text
start: mov ${pointer}, stack
  call kmain
  jz start
  jmp kmain
  mov eax, [table + 4]
  call start
section .bss
  resb 64
stack:
`;

/** The code of an object file with its relocated fields zeroed, and where those are. */
function codeOf(object) {
  return inScratchDirectory({ 'a.o': object }, (directory) => {
    runTool(directory, 'objcopy', ['-O', 'binary', '-j', '.text', 'a.o', 'a.bin']);
    const { stdout } = runTool(directory, 'objdump', ['-r', 'a.o']);
    const places = [...stdout.matchAll(/^([\da-f]{8,}) +R_\w+?(64)? +([\w.]+)/gm)].map(
      ([, offset, wide, name]) => ({
        offset: parseInt(offset, 16),
        size: wide ? 8 : 4,
        name,
      }),
    );
    return { bytes: readFileSync(join(directory, 'a.bin')), places };
  });
}

function closedBytes(bytes, places) {
  for (const { offset, size } of places) bytes.fill(0, offset, offset + size);
  return toHex(bytes);
}

describeWith(['nasm', 'gnu'], 'a NASM source for a linker', () => {
  it.each([
    ['elf32', 'esp'],
    ['elf64', 'rsp'],
  ])('has the bytes and the relocations of -f %s, told from its text', (format, pointer) => {
    const { bytes, places } = codeOf(runNasm(entry(pointer), { format }).bytes);
    const ours = assembleText(entry(pointer), { leaveOpen: true });
    expect([ours.diagnostics, ours.openPlaces]).toEqual([[], places]);
    expect(closedBytes(ours.bytes, places)).toBe(closedBytes(bytes, places));
  });
});

describeWith(['nasm', 'gnu'], 'the format that a NASM source is written for', () => {
  const handlers = '%rep 300\npush qword 0\n%endrep\ncall handler';
  it.each([
    ['elf32', 'global load:function\nload: mov eax, [esp+4]\nlgdt [eax]\njmp 8:.next\n.next: ret'],
    ['elf32', '[global load]\nload: mov ax, 0x28 ; unlike rax, 16 bits\nltr ax\nret'],
    ['elf32', 'global start\nbits 32\nstart: mov eax, start\nbits 64\npush rax'],
    ['elf64', 'global copy\ncopy: mov rcx, rdx\nrep movsb\nret'],
    ['elf64', `extern handler\n${handlers}`],
  ])('is %s for %j', (format, source) => {
    const { bytes, places } = codeOf(runNasm(source, { format }).bytes);
    const ours = assembleText(source, { leaveOpen: true });
    expect([ours.diagnostics, ours.openPlaces]).toEqual([[], places]);
    expect(closedBytes(ours.bytes, places)).toBe(closedBytes(bytes, places));
  });

  it.each([
    'global _start\nbits 16\n_start: mov si, _start',
    'global _start\n_start: mov si, _start\ntimes 510-($-$$) db 0\ndw 0xAA55',
    'global _start\n_start: mov si, _start\nint 10h',
    'global _start\norg 0x1000\nbits 32\n_start: mov esi, _start',
  ])('is bin for %j', (source) =>
    expect(toHex(assembleText(source).bytes)).toBe(toHex(runNasm(source).bytes)),
  );
});

it('leaves only the externs of a flat NASM source open', () => {
  const { openPlaces } = assembleText('org 0x7c00\nextern f\nx: call f\ndw x', { leaveOpen: true });
  expect(openPlaces).toEqual([{ offset: 1, size: 2, name: 'f' }]);
});

it("leaves a GAS source's undefined symbols open, and with them its own addresses", () => {
  const { ok, openPlaces } = assembleText('start: call main\njmp start\n.long start', { leaveOpen: true });
  expect([ok, ...openPlaces]).toEqual([
    true,
    { offset: 1, size: 4, name: 'main' },
    { offset: 7, size: 4, name: '.text' },
  ]);
  expect(assembleText('start: .long start', { leaveOpen: true }).openPlaces).toEqual([]);
});

it.each([
  ['print: call pirnt\n.long 0', 'warning', "did you mean 'print'?"],
  ['jmp 1f\n.long 0', 'error', "no label '1:'"],
  ['extern f\ncall f\ncall nowhere', 'error', "'nowhere' is not defined"],
])('still reports the slip in %j', (source, severity, text) => {
  expect(assembleText(source, { leaveOpen: true }).diagnostics).toMatchObject([
    { severity, message: expect.stringContaining(text) },
  ]);
});

it.each(['extern kmain\ncall kmain', '.code32\ncall kmain', '.extern kmain\n.long kmain'])(
  'says that %j must be linked, without leaveOpen',
  (source) => {
    expect(assembleText(source).diagnostics).toMatchObject([
      {
        message: expect.stringContaining('must be linked with other files'),
        span: { line: 2, length: 5 },
        cause: { kind: 'undefined-symbol', name: 'kmain', external: true },
      },
    ]);
  },
);
