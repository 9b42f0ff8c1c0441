import { symlinkSync, utimesSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { HAS_SYMBOLIC_LINKS } from '../../support/file-system';
import { runTool } from '../../support/gnu';
import { launchFile } from '../../support/launch';
import { describeWith } from '../../support/oracles';
import { IMAGE, project } from './project';

const BOOT = 'org 0x7c00\n%include "print.asm"\nhlt\ntimes 510-($-$$) db 0\ndw 0xaa55\n';
const FILES = {
  Makefile: [
    'os.img: boot.bin kernel.bin\n\tcat $^ > $@',
    'kernel.bin: entry.o swap.o kernel.o\n\tld -m elf_i386 -Ttext 0x1000 --oformat binary -o $@ $^',
    'tool: tools/tool.c\n\tcc -o $@ $<',
    '%.bin: %.asm\n\tnasm -f bin -o $@ $<',
    '%.o: %.asm\n\tnasm -f elf32 -o $@ $<',
    '%.o: %.c\n\tcc -m32 -fno-pic -c -o $@ $<',
    'run: os.img\n\tqemu-system-i386 -fda os.img\n',
  ].join('\n'),
  'boot.asm': BOOT,
  'print.asm': 'cli\n',
  'entry.asm': 'bits 32\nextern main\ncall main\n',
  'swap.asm': 'bits 32\nxchg eax, ebx\nret\n',
  'kernel.c': 'void main(void) {}\n',
  'include/deep/kernel.h': 'void main(void);\n',
  'tools/tool.c': 'int main(void) { return 0; }\n',
  'link.ld': 'SECTIONS {}\n',
};

describe('what a file is to its project', () => {
  const built = (more) => project({ ...FILES, 'os.img': IMAGE, ...more });

  it.each(['kernel.c', 'include/deep/kernel.h', 'link.ld', 'Makefile', '.', 'entry.asm', 'swap.asm'])(
    '%s stands for it',
    (program) => {
      expect(built().follow({ program }).attributes).toEqual({
        disk: 'os.img',
        layout: 'floppy',
        memory: 128,
      });
    },
  );

  it('a boot sector still boots alone, and the project is mentioned', () => {
    const { follow } = built();
    expect(follow({ program: 'boot.asm' })).toMatchObject({
      attributes: { program: 'boot.asm' },
      notes: [expect.stringMatching(/booted alone, but the project's os\.img holds more.*make os\.img/)],
    });
    expect(follow({ program: 'boot.asm', build: false }).attributes).toEqual({ program: 'boot.asm' });
    expect(follow({ program: 'boot.asm', build: true }).attributes.disk).toBe('os.img');
  });

  it('a boot sector with a slip in it gets its error, and not the old image', () => {
    const { path } = built({ 'boot.asm': BOOT.replace('hlt', 'jmp nowhere') });
    expect(() => launchFile(path('boot.asm'))).toThrow(/boot\.asm:3:.*nowhere/);
  });

  it("a project's only source gets its error too", () => {
    const Makefile = 'os.img: one.asm\n\tnasm -o $@ $<\nrun: os.img\n\tqemu os.img\n';
    const { path } = built({ Makefile, 'one.asm': 'bits 16\nmov ax,\n' });
    expect(() => launchFile(path('one.asm'))).toThrow(/one\.asm:2:/);
  });

  it.each([
    ['an ordinary program', { Makefile: 'app: kernel.c\n\tcc -m32 -o $@ $<\n', 'test.img': IMAGE }],
    ['firmware', { Makefile: 'fw.img: kernel.c\n\tarm-none-eabi-gcc -nostdlib -o $@ $<\n' }],
    [
      'a lesson beside another',
      { 'two/Makefile': FILES.Makefile, 'two/boot.asm': BOOT, 'two/os.img': IMAGE, 'one/kernel.c': '' },
    ],
  ])('%s is in none', (_, files) => {
    const program = 'one/kernel.c' in files ? 'one/kernel.c' : 'kernel.c';
    expect(() => project(files).follow({ program })).toThrow(
      /^Cannot boot .*kernel\.c: it is only a part of a program/,
    );
  });

  it('the Makefile of the folder above a repository is not its own', () => {
    const { follow } = built({ 'vendor/.git/HEAD': '', 'vendor/lib.c': '' });
    expect(() => follow({ program: 'vendor/lib.c' })).toThrow(/^Cannot boot/);
  });

  it('a Makefile that cannot be read is named', () => {
    expect(project({ Makefile: 'A = $(A)\nrun: $(A)\n' }).follow).toThrow(
      /Makefile could not be read: the variable A refers to itself/,
    );
  });

  it('with no Makefile, the newest image that lies there is booted', () => {
    const { path, follow } = project({ 'boot.asm': BOOT, 'a.img': IMAGE, 'b.img': IMAGE });
    utimesSync(path('a.img'), 1, 1);
    expect(follow()).toMatchObject({
      attributes: { disk: 'b.img' },
      notes: expect.arrayContaining([expect.stringMatching(/^a\.img could be booted too/)]),
    });
  });
});

describe('an image that is older than its sources', () => {
  const notesAfterChanging = (name) => {
    const { path, follow } = project({ ...FILES, 'os.img': IMAGE });
    const later = Date.now() / 1000 + 60;
    utimesSync(path(name), later, later);
    return follow().notes.slice(1);
  };

  it.each(['kernel.c', 'boot.asm', 'include/deep/kernel.h'])('is told for %s', (name) => {
    expect(notesAfterChanging(name).map((note) => note.replaceAll('\\', '/'))).toEqual([
      `os.img is older than ${name}, so it may lack your latest changes.`,
    ]);
  });

  it('is not told for a source of something else', () => {
    expect(notesAfterChanging('tools/tool.c')).toEqual([]);
  });
});

describeWith(['make', 'gnu', 'nasm'], "a project's files", () => {
  const made = () => {
    const result = project({ ...FILES, 'dump.asm': '\nkernel:     file format elf32-i386\n' });
    runTool(result.folder, 'make', ['os.img', 'tool']);
    return result;
  };

  it('are its own ELF files, its main assembly sources and its flat links', () => {
    expect(made().follow().found).toEqual({
      elfFiles: ['entry.o', 'kernel.o', 'swap.o'],
      sources: ['boot.asm', 'entry.asm', 'swap.asm'],
      binaries: [{ path: 'kernel.bin', origin: 0x1000 }],
    });
  });

  it('are not looked for where they are named', () => {
    expect(made().follow({ symbols: [], sources: [] }).found).toEqual({
      elfFiles: [],
      sources: [],
      binaries: [],
    });
  });

  it('include a Multiboot kernel that lies there with no Makefile', () => {
    const { folder, follow } = project({
      'start.asm': 'bits 32\nextern main\ndd 0x1badb002, 0, -0x1badb002\ncall main\n',
      'kernel.c': FILES['kernel.c'],
    });
    runTool(folder, 'sh', [
      '-c',
      'nasm -f elf32 start.asm && cc -m32 -fno-pic -c kernel.c && ld -m elf_i386 -o kernel *.o',
    ]);
    for (const program of ['kernel.c', 'start.asm'])
      expect(follow({ program }).attributes).toEqual({ kernel: 'kernel' });
  });
});

it.runIf(HAS_SYMBOLIC_LINKS)('follows links to folders, and each only once', () => {
  const { path, follow } = project({
    'new/Makefile': FILES.Makefile,
    'new/os.img': IMAGE,
    'old/swap.asm': FILES['swap.asm'],
  });
  symlinkSync(path('old'), path('new/cpu'));
  symlinkSync(path('new'), path('old/back'));
  expect(follow({ program: 'new' }).found.sources).toEqual(['new/cpu/swap.asm']);
});
