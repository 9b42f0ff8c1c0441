import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { runReport } from '../../support/cli';
import { gnuAssemble } from '../../support/gnu';
import {
  buildGrubIso,
  buildIso,
  buildKernel,
  multiboot1Header,
  multiboot2Header,
  REPORTER,
} from '../../support/kernels';
import { temporaryFolder } from '../../support/launch';
import { describeWith } from '../../support/oracles';
import { bootInQemu } from '../../support/qemu';

const MODULES = { one: 'the first module\n', two: Buffer.alloc(5000, 'second') };
/** Without its ACPI tables, SeaBIOS keeps nothing at the top of memory for itself. */
const machine = (memory = 128) => ['-m', `${memory}`, '-machine', 'acpi=off,smm=off'];
const withoutLoaderName = (text) => text.replace(/^loader '.+'\n/m, '');

async function ours(folder, ...args) {
  const report = await runReport(args, folder);
  expect(report.stop.reason).toBe('halt');
  return report.debugPort;
}

describeWith(['gnu', 'qemu'], 'A Multiboot kernel gets what qemu -kernel gives it', () => {
  async function compare(kernel, { memory, modules = [], append } = {}) {
    const folder = temporaryFolder({ kernel, ...MODULES });
    const flags = [...modules.flatMap((name) => ['--initrd', name]), ...(append ? ['--append', append] : [])];
    const text = await ours(
      folder,
      '--kernel',
      'kernel',
      ...flags,
      ...(memory ? ['--memory', `${memory}`] : []),
    );
    const theirs = await bootInQemu(undefined, {
      folder,
      arguments: [
        ...[...machine(memory), '-kernel', 'kernel'],
        ...(modules.length > 0 ? ['-initrd', modules.join(',')] : []),
        ...(append ? ['-append', append] : []),
      ],
    });
    expect(text).toContain("loader 'Bootscope'");
    expect(withoutLoaderName(text)).toBe(withoutLoaderName(theirs.debugPort));
  }

  it('with a command line and two modules', () =>
    compare(buildKernel({ header: multiboot1Header(), ...REPORTER }), {
      modules: ['one', 'two'],
      append: 'root=/dev/hda quiet',
    }));

  it('as a flat file with addresses in its header, in 512 MiB', () => {
    const header = `.space 20\n${multiboot1Header(0x10003, '.long header, 0x100000, data_end, end, _start')}`;
    return compare(buildKernel({ header, ...REPORTER, link: ['--oformat', 'binary'] }), { memory: 512 });
  });

  it('when it is linked without a script, so that its ELF header lies in ROM', () =>
    compare(
      buildKernel({ header: multiboot1Header(), ...REPORTER, script: null, link: ['-Ttext', '0x100000'] }),
      {
        memory: 5,
      },
    ));

  it('when it is linked high and loaded low', async () => {
    const script = 'SECTIONS { . = 0xc0100000; .text : AT(0x100000) { *(.text) } }';
    const start = 'mov $0x6f00,%esp; call 1f\n1: pop %eax\n.rept 4; out %al,$0xe9; shr $8,%eax; .endr';
    const folder = temporaryFolder({ kernel: buildKernel({ header: multiboot1Header(), start, script }) });
    const theirs = await bootInQemu(undefined, { folder, arguments: ['-kernel', 'kernel'] });
    expect(await ours(folder, 'kernel')).toBe(theirs.debugPort);
    expect(theirs.debugPort.slice(2)).toBe('\x10\0');
  });
});

describeWith(['gnu', 'qemu', 'grub', 'xorriso'], 'A Multiboot 2 kernel', () => {
  it('gets what GRUB gives it under QEMU, both from Bootscope and from the same CD', async () => {
    const header = multiboot2Header([1, 0, 1, 4, 6], [6, 0], [77, 1, 5]);
    const files = { kernel: buildKernel({ header, ...REPORTER }), ...MODULES };
    const commands = 'multiboot2 /kernel a=1 b\nmodule2 /one one\nmodule2 /two two\nboot\n';
    const cd = buildGrubIso(files, commands);
    const folder = temporaryFolder({ ...files, 'cd.iso': cd });
    const theirs = (await bootInQemu(cd, { medium: 'cdrom', arguments: machine() })).debugPort;
    expect(theirs).toMatch(/^end 0+ 0+8 0+$/m);
    const direct = await ours(
      folder,
      '--kernel',
      'kernel',
      '--append',
      'a=1 b',
      '--initrd',
      'one',
      '--initrd',
      'two',
    );
    expect(withoutLoaderName(direct)).toBe(withoutLoaderName(theirs));
    // GRUB describes the screen only if the BIOS has VESA functions.
    expect(await ours(folder, '--cdrom', 'cd.iso')).toBe(theirs.replace(/^tag 0+8 .*\n/m, ''));
  });
});

describeWith(['gnu', 'qemu'], 'A bzImage', () => {
  /** Prints its registers, its header, its command line and the first bytes of its other parts. */
  const bzImage = () =>
    gnuAssemble(
      `.code16
      .org 0x1f1; .byte 1
      .org 0x1fe; .word 0xaa55
      jmp 1f; .ascii "HdrS"; .word 0x20a
      .org 0x211; .byte 1
      .org 0x22c; .long 0x37ffffff
      .org 0x238; .long 100
      .org 0x264
1:    pushf; andw $0xf700,(%esp); push %sp; push %cs; push %ds; push %es; push %fs; push %gs; push %ss
      mov $0xe9,%dx; mov %sp,%si; mov $16,%cx; rep outsb
      mov $0x1fa,%si; mov $2,%cx; rep outsb
      mov $0x211,%si; mov $0x1f,%cx; rep outsb
      mov 0x228,%eax; shr $4,%eax; mov %ax,%ds; xor %si,%si; mov $20,%cx; rep outsb
      lgdtl %es:gdtr; mov %cr0,%eax; inc %ax; mov %eax,%cr0; mov $8,%ax; mov %ax,%ds
      mov $0x100000,%esi; mov $8,%ecx; addr32 rep outsb
      mov %es:0x218,%esi; mov $8,%ecx; addr32 rep outsb
      hlt
gdtr: .word 15; .long 0x10000 + 2f - 8
2:    .quad 0x00cf92000000ffff
      .org 0x400; .ascii "32 bits."`,
      { origin: 0 },
    );

  it('gets what qemu -kernel gives it', async () => {
    const folder = temporaryFolder({ bzImage: bzImage(), ...MODULES });
    const theirs = await bootInQemu(undefined, {
      folder,
      arguments: [...machine(), '-kernel', 'bzImage', '-initrd', 'two', '-append', 'vga=0x301 quiet'],
    });
    expect(theirs.debugPort).toMatch(/vga=0x301 quiet\0+32 bits.secondse$/);
    // QEMU leaves 160 KiB at the top of memory for ACPI tables, so the RAM disk's address differs.
    const withoutAddress = (text) => text.slice(0, 25) + text.slice(29);
    const text = await ours(folder, 'bzImage', '--initrd', 'two', '--append', 'vga=0x301 quiet');
    expect(withoutAddress(text)).toBe(withoutAddress(theirs.debugPort));
  });
});

describeWith(['memtest'], "Debian's Memtest86+ as a bzImage", () => {
  it('finds the memory, and stops by name at what the processor lacks', async () => {
    const narrow = await runReport(['--kernel', '/boot/memtest86+ia32.bin', '--memory', '200']);
    expect(narrow.screen.join('\n')).toMatch(/Memory +: +200MB/);
    expect(narrow.stop.message).toMatch(/^The x87 instruction/);
    expect((await runReport(['/boot/memtest86+x64.bin'])).stop.message).toMatch(/^Long mode/);
  });
});

describeWith(['isolinux', 'syslinux', 'xorriso', 'gnu'], "Debian's ISOLINUX", () => {
  it('boots from a plain ISO, and starts a Multiboot kernel from it', async () => {
    const modules = ['ldlinux.c32', 'mboot.c32', 'libcom32.c32'].map((name) => [
      name,
      readFileSync(join('/usr/lib/syslinux/modules/bios', name)),
    ]);
    const files = {
      ...Object.fromEntries(modules),
      'isolinux.bin': readFileSync('/usr/lib/ISOLINUX/isolinux.bin'),
      'isolinux.cfg': 'default mboot.c32 kernel hello\n',
      kernel: buildKernel({ header: multiboot1Header(), ...REPORTER }),
    };
    const cd = buildIso(
      files,
      '-b',
      'isolinux.bin',
      '-no-emul-boot',
      '-boot-load-size',
      '4',
      '-boot-info-table',
    );
    const report = await runReport(['cd.iso'], temporaryFolder({ 'cd.iso': cd }));
    expect(report.stderr).toContain('cd.iso is an ISO image with no MBR code, so it is put in the CD drive.');
    expect(report.screen.join('\n')).toMatch(/ISOLINUX 6.* ETCD/);
    expect(report.debugPort).toContain("command 'kernel hello'");
  });
});
