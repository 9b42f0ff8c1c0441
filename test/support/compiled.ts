import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { prepareLaunch, readAttributes } from '../../adapter/launch';
import { debug } from './debug-run';
import { runTool } from './gnu';
import { temporaryFolder, testHost } from './launch';

const SECTOR = 512;
const DISK_SIZE = 1 << 20;
const STACK_TOP = { 16: 0x7000, 32: 0x90000 };

const FREESTANDING = [
  ...['-ffreestanding', '-fno-pic', '-fno-stack-protector', '-fno-asynchronous-unwind-tables'],
  ...['-fcf-protection=none', '-mno-sse', '-mno-mmx'],
];

const linkerScript = (address) => `SECTIONS {
  . = ${address};
  .text : { *(.text .text.*) }
  .rodata : { *(.rodata .rodata.*) }
  .data : { *(.data .data.*) }
  .bss : { *(.bss .bss.* COMMON) }
  /DISCARD/ : { *(.note*) *(.comment) }
}`;

const callIn16 = (entry) => `
  mov $${STACK_TOP[16]}, %esp
  calll ${entry} - 0x7c00 + start
1: hlt
  jmp 1b`;

const callIn32 = (entry) => `
  lgdt gdtr
  mov %cr0, %eax
  or $1, %al
  mov %eax, %cr0
  ljmp $8, $protected
.code32
protected:
  mov $16, %ax
  mov %ax, %ds
  mov %ax, %es
  mov %ax, %ss
  mov $${STACK_TOP[32]}, %esp
  call ${entry} - 0x7c00 + start
1: hlt
  jmp 1b
gdt: .quad 0, 0x00cf9a000000ffff, 0x00cf92000000ffff
gdtr: .word 23
  .long gdt`;

const loaderSource = ({ address, sectors, entry, bits }) => `.code16
start:
  cli
  xor %ax, %ax
  mov %ax, %ds
  mov %ax, %es
  mov %ax, %ss
  mov $0x7c00, %sp
  mov $packet, %si
  mov $0x42, %ah
  int $0x13
  cli
${(bits === 16 ? callIn16 : callIn32)(entry)}
packet: .word 16, ${sectors}, ${address & 15}, ${address >> 4}
  .quad 1
.org 510
  .word 0xaa55
`;

function compile(folder, name, { compiler, flags, bits }) {
  const object = name.replace(/\.\w+$/, '.o');
  if (name.endsWith('.asm')) {
    const debugging = flags.some((flag) => /^-g(?!0)/.test(flag)) ? ['-g', '-F', 'dwarf'] : [];
    runTool(folder, 'nasm', ['-f', bits === 64 ? 'elf64' : 'elf32', ...debugging, name, '-o', object]);
  } else {
    runTool(folder, compiler, [`-m${bits}`, ...FREESTANDING, ...flags, '-c', name, '-o', object]);
  }
  return object;
}

/**
 * Compiles and links `files` (name to text: .c, .cpp, .s, .S, .asm, and headers) in a folder that lasts until the test
 * ends. Gives `{ folder, elf, objects, path(name) }`; the ELF file is kernel.elf.
 * Options: `compiler` (gcc or clang), `flags` (default -g -O0), `bits` (16, 32 or 64), `address`, `entry` (default
 * main), `linkFlags`, `folder` (to use one that exists).
 */
export function compileProgram(files, options = {}) {
  const { compiler = 'gcc', flags = ['-g', '-O0'], bits = 32, entry = 'main', linkFlags = [] } = options;
  const { address = bits === 16 ? 0x8000 : 0x10000, folder = temporaryFolder(files) } = options;
  const path = (name) => join(folder, name);
  if (options.folder) for (const [name, text] of Object.entries(files)) writeFileSync(path(name), text);
  if (!files['link.ld']) writeFileSync(path('link.ld'), linkerScript(address));
  const objects = Object.keys(files)
    .filter((name) => /\.(?:c|cpp|s|S|asm)$/.test(name))
    .map((name) => compile(folder, name, { compiler, flags, bits }));
  const machine = bits === 64 ? 'elf_x86_64' : 'elf_i386';
  const linking = ['-m', machine, '-T', 'link.ld', '-e', entry, ...linkFlags];
  runTool(folder, 'ld', [...linking, ...objects, '-o', 'kernel.elf']);
  return { folder, path, elf: path('kernel.elf'), objects: objects.map(path), address, bits };
}

/**
 * The same, and also kernel.bin and `disk`. Its first sector loads the program (at most 63 KiB), enters protected mode
 * unless `bits` is 16, sets a stack, calls the entry with interrupts off, and halts when that returns.
 */
export function compileDisk(files, options = {}) {
  const program = compileProgram(files, options);
  const { folder, path, address, bits } = program;
  runTool(folder, 'objcopy', ['-O', 'binary', 'kernel.elf', 'kernel.bin']);
  const kernel = readFileSync(path('kernel.bin'));
  const entry = readFileSync(program.elf).readUInt32LE(24);
  const sectors = Math.ceil(kernel.length / SECTOR);
  writeFileSync(path('loader.s'), loaderSource({ address, sectors, entry, bits }));
  runTool(folder, 'as', ['--32', '-mx86-used-note=no', 'loader.s', '-o', 'loader.obj']);
  const linking = ['-m', 'elf_i386', '-Ttext=0x7c00', '-e0x7c00', '--oformat=binary'];
  runTool(folder, 'ld', [...linking, 'loader.obj', '-o', 'loader.bin']);
  const disk = Buffer.alloc(DISK_SIZE);
  disk.set(readFileSync(path('loader.bin')));
  disk.set(kernel, SECTOR);
  writeFileSync(path('disk.img'), disk);
  return { ...program, disk: path('disk.img') };
}

/** A launch of what `compileDisk` made, with kernel.elf as `symbols`. */
export function launchCompiled({ folder, disk, elf }, attributes = {}) {
  return prepareLaunch(readAttributes({ disk, symbols: [elf], ...attributes }, folder), testHost);
}

/** A run as `debug` gives it, stopped in the loader. `file`, `line` and `breakOn` are about the first of `files`. */
export async function debugCompiled(files, options = {}, attributes = {}) {
  const program = compileDisk(files, options);
  const [[name, text]] = Object.entries(files);
  const run = await debug(launchCompiled(program, attributes), text, {}, program.path(name));
  return Object.assign(run, { program });
}
