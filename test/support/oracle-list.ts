/** Outside programs that tests take expected values from, with their Debian packages. */
export const ORACLES = {
  gnu: { commands: ['as', 'ld', 'objcopy', 'gcc'], packages: 'binutils gcc' },
  clang: { commands: ['clang', 'clang++'], packages: 'clang' },
  gdb: { commands: ['gdb'], packages: 'gdb' },
  make: { commands: ['make'], packages: 'make' },
  nasm: { commands: ['nasm'], packages: 'nasm' },
  qemu: { commands: ['qemu-system-i386'], packages: 'qemu-system-x86' },
  chromium: { commands: ['chromium'], packages: 'chromium' },
  syslinux: { files: ['/usr/lib/syslinux/mbr/mbr.bin'], packages: 'syslinux-common' },
  xorriso: { commands: ['xorriso'], packages: 'xorriso' },
  isolinux: { files: ['/usr/lib/ISOLINUX/isolinux.bin'], packages: 'isolinux' },
  memtest: { files: ['/boot/memtest86+ia32.bin'], packages: 'memtest86+' },
  grub: {
    commands: ['grub-mkimage'],
    files: ['/usr/lib/grub/i386-pc/boot.img'],
    packages: 'grub-pc-bin grub-common',
  },
};
