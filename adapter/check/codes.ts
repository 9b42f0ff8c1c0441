import type { Fix } from './fixes';

export interface CodeText {
  /** The kind of machine on which it happens. When absent, that depends on the profiles that showed it. */
  machines?: string;
  fix: Fix;
}

/** Codes are public: they stand in users' comments and scripts. docs/check.md has a section for each. */
export const CODES = {
  'uninitialized-register': {
    machines: 'most real PCs, whose BIOS promises only DL and a stack',
    fix: 'Set the register before it is used.',
  },
  'cs-assumed': {
    machines: 'any PC that enters at the other of 0000:7c00 and 07c0:0000',
    fix: {
      att: 'Load CS first with a far jump, such as `ljmp $0,$main`.',
      intel: 'Load CS first with a far jump, such as `jmp 0:main`.',
      nasm: 'Load CS first with a far jump, such as `jmp 0:main`.',
    },
  },
  'drive-assumed': {
    machines: 'a PC with several disks, a USB stick, or behind a boot manager',
    fix: 'Save the DL that the program is entered with, and pass it to every int 13h call.',
  },
  'edd-assumed': {
    fix: 'Ask with int 13h/41h, and fall back on 13h/02h with the geometry from 13h/08h.',
  },
  'no-retry': {
    fix: 'On an error, reset the drive (int 13h/00h), load AX again, and try at least three times.',
  },
  'dma-boundary': {
    machines: 'every floppy drive, and hard disks where the BIOS uses ISA DMA',
    fix: 'Align the buffer to 512 bytes, and split the read at each multiple of 0x10000.',
  },
  'transfer-too-long': {
    machines: 'many BIOSes, which take at most 127 sectors in a call',
    fix: 'Read in several calls of at most 127 sectors.',
  },
  'geometry-assumed': {
    fix: 'Read by LBA, or work out cylinder, head and sector from what int 13h/08h reports.',
  },
  'code-overwritten': {
    fix: 'Read into memory that is free, or move the code and the stack out of the way first.',
  },
  'not-loaded': {
    fix: 'Read all of the program, to the address it is linked for. Let the assembler work out the count of sectors.',
  },
  'bpb-overwritten': {
    machines: 'some ThinkPads, and many BIOSes when they boot a USB stick as a floppy',
    fix: {
      att: 'Begin with a jump, and keep bytes 3 to 0x3d free for a parameter block: `jmp main`, then `.org 0x3e`.',
      nasm: 'Begin with a jump, and keep bytes 3 to 0x3d free for a parameter block: `jmp main`, then `times 0x3e-($-$$) db 0`.',
    },
  },
  'a20-assumed': {
    machines: 'PCs whose BIOS leaves A20 off; QEMU leaves it on',
    fix: 'Turn A20 on first: by int 15h/2401h, the keyboard controller or port 0x92.',
  },
  'endless-poll': {
    fix: {
      att: 'Count the tries and go on when they run out, as with `dec %cx` and `jz`.',
      intel: 'Count the tries and go on when they run out, as with `dec cx` and `jz`.',
      nasm: 'Count the tries and go on when they run out, as with `dec cx` and `jz`.',
    },
  },
  'no-signature': {
    machines: 'nearly every PC, and QEMU',
    fix: {
      att: 'End the first sector with `.org 510` and `.word 0xaa55`.',
      nasm: 'End the first sector with `times 510-($-$$) db 0` and `dw 0xaa55`.',
    },
  },
  'no-active-partition': {
    fix: 'Give the disk a partition table in which one entry begins with 0x80.',
  },
  crash: {
    fix: 'Debug this finding, and step back to where the run went astray.',
  },
  'outcome-differs': {
    fix: 'Nothing, if that is what the program should do there. Else debug this finding.',
  },
} satisfies Record<string, CodeText>;

export type FindingCode = keyof typeof CODES;
