import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inScratchDirectory, runTool } from './gnu';

export const multiboot1Header = (flags = 3, more = '') =>
  `.balign 4\nheader: .long 0x1badb002, ${flags}, -(0x1badb002 + ${flags})\n${more}`;

/** `tags` are `[type, flags, ...fields]`. */
export const multiboot2Header = (...tags) => `
  .balign 8
header: .long 0xe85250d6, 0, 9f - header, -(0xe85250d6 + 9f - header) & 0xffffffff
  ${[...tags, [0, 0]]
    .map(
      ([type, flags, ...fields]) =>
        `.balign 8; .word ${type}, ${flags}; .long ${[8 + 4 * fields.length, ...fields]}`,
    )
    .join('\n')}
9:`;

/** Prints its registers and the information at EBX to port 0xe9, a line for each thing. */
export const REPORTER = {
  start: `
  mov %esp, saved_esp; mov $stack, %esp
  pushf; push saved_esp; push %ebx; push %eax; call report
  .bss
saved_esp: .space 4096
stack: .text`,
  'report.c': String.raw`
typedef unsigned u32;
static void put(char c) { __asm__ volatile("outb %0, $0xe9" : : "a"(c)); }
static void text(const char *s) { while (*s) put(*s++); }
static void words(const char *name, const u32 *values, u32 count) {
  text(name);
  for (u32 i = 0; i < count; i++) {
    put(' ');
    for (int shift = 28; shift >= 0; shift -= 4) put("0123456789abcdef"[values[i] >> shift & 15]);
  }
  put('\n');
}
#define LINE(name, ...) words(name, (u32[]){__VA_ARGS__}, sizeof (u32[]){__VA_ARGS__} / 4)
#define READ(code) ({ u32 value; __asm__ volatile(code : "=r"(value)); value; })
static void string(const char *name, u32 at) { text(name); text(" '"); text((char *)at); text("'\n"); }
static u32 hash(u32 at, u32 end) { u32 sum = 0; while (at < end) sum = sum * 31 + *(unsigned char *)at++; return sum; }
static void range(const u32 *entry) { if (entry[0] < 0xf0000000) words("range", entry, 5); }

static void multiboot1(u32 *info) {
  LINE("info", (u32)info, info[0], info[1], info[2], info[3], info[4], info[5], info[6], info[12]);
  string("command", info[4]);
  string("loader", info[16]);
  for (u32 *module = (u32 *)info[6]; module < (u32 *)info[6] + 4 * info[5]; module += 4) {
    LINE("module", module[0], module[1], hash(module[0], module[1]));
    string("named", module[2]);
  }
  for (u32 at = info[12]; at < info[12] + info[11]; at += *(u32 *)at + 4) range((u32 *)at + 1);
}

static void sections(u32 *tag) {
  for (u32 i = 0; i < tag[2]; i++) {
    u32 *s = tag + 5 + i * tag[3] / 4;
    LINE("section", s[0], s[1], s[3], s[5], s[2] & 1 ? 0 : hash(s[3], s[3] + s[5]));
  }
}

static void multiboot2(u32 *info) {
  u32 *tag = info + 2;
  for (; tag[0]; tag += (tag[1] + 7) / 8 * 2) {
    if (tag[0] == 1 || tag[0] == 2) string(tag[0] == 1 ? "command" : "loader", (u32)(tag + 2));
    if (tag[0] == 3) LINE("module", tag[2] & 0xfff, tag[3] - tag[2], hash(tag[2], tag[3])), string("named", (u32)(tag + 4));
    if (tag[0] == 4 || tag[0] == 8 || tag[0] == 21) words("tag", tag, tag[1] / 4);
    if (tag[0] == 6) for (u32 at = 16; at < tag[1]; at += tag[2]) range(tag + at / 4);
    if (tag[0] == 9) sections(tag);
  }
  LINE("end", (u32)info & 7, tag[1], (u32)(tag + 2) - (u32)info - info[0]);
}

u32 zeroed[3000], given = 0x12345678;
void report(u32 magic, u32 *info, u32 esp, u32 flags) {
  unsigned short idt[3];
  __asm__ volatile("sidt %0" : "=m"(idt));
  LINE("state", magic, esp, flags & ~0x8d5, READ("mov %%cr0, %0"), idt[0], READ("mov %%ds, %0; lsl %0, %0"));
  LINE("segments", READ("mov %%cs, %0"), READ("mov %%ds, %0"), READ("mov %%ss, %0"), READ("mov %%gs, %0"));
  LINE("data", given, hash((u32)zeroed, (u32)zeroed + sizeof zeroed));
  if (magic == 0x2badb002) multiboot1(info);
  else multiboot2(info);
}`,
};

const USUAL_SCRIPT =
  'SECTIONS { . = 1M; .text : { *(.text) } .rodata : { *(.rodata*) } .data : { *(.data) } data_end = .; .bss : { *(.bss) } end = .; }';

/**
 * The bytes of a linked kernel: `header`, and then `start` followed by `cli; hlt`. Other options that end in `.c`
 * are C files; `script` is the linker script, or null for none; `link` has flags for ld.
 */
export function buildKernel({ header, start = '', script = USUAL_SCRIPT, link = [], bits = 32, ...files }) {
  const entry = `${header}\n.text\n.code32\n.globl _start\n_start:\n${start}\ncli; hlt\n.section .note.GNU-stack\n`;
  return inScratchDirectory({ 'entry.s': entry, 'kernel.ld': script ?? '', ...files }, (folder) => {
    const sources = ['entry.s', ...Object.keys(files)];
    const flags = [
      '-g',
      '-ffreestanding',
      '-fno-pic',
      '-fno-stack-protector',
      '-fno-asynchronous-unwind-tables',
    ];
    runTool(folder, 'gcc', [`-m${bits}`, ...flags, '-c', ...sources]);
    const objects = sources.map((name) => name.replace(/.$/, 'o'));
    const target = ['-m', bits === 32 ? 'elf_i386' : 'elf_x86_64', ...(script ? ['-T', 'kernel.ld'] : [])];
    runTool(folder, 'ld', [...target, '-e', '_start', ...link, ...objects, '-o', 'kernel']);
    return readFileSync(join(folder, 'kernel'));
  });
}

/** An ISO image of `files`, as `xorriso -as mkisofs` makes it with these flags. */
export function buildIso(files, ...flags) {
  const inRoot = Object.fromEntries(Object.entries(files).map(([name, bytes]) => [`root/${name}`, bytes]));
  return inScratchDirectory(inRoot, (folder) => {
    runTool(folder, 'xorriso', ['-as', 'mkisofs', '-R', ...flags, '-o', 'cd.iso', 'root']);
    return readFileSync(join(folder, 'cd.iso'));
  });
}

/** What grub-mkrescue makes of `files` and a grub.cfg, with only the modules that a Multiboot kernel needs. */
export function buildGrubIso(files, commands) {
  return inScratchDirectory({}, (folder) => {
    mkdirSync(join(folder, 'root/boot/grub'), { recursive: true });
    for (const [name, bytes] of Object.entries({ ...files, 'boot/grub/grub.cfg': commands }))
      writeFileSync(join(folder, 'root', name), bytes);
    const lean = ['--install-modules=normal multiboot multiboot2', '--fonts=', '--locales=', '--themes='];
    runTool(folder, 'grub-mkrescue', ['-d', '/usr/lib/grub/i386-pc', ...lean, '-o', 'cd.iso', 'root']);
    return readFileSync(join(folder, 'cd.iso'));
  });
}
