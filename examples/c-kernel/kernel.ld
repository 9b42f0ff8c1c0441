/* The boot sector reads 16 sectors to 0x8000, and jumps to their first byte. */
ENTRY(entry)

SECTIONS {
	. = 0x8000;
	.text : { *(.text*) }
	.rodata : { *(.rodata*) }
	. = ALIGN(4096);
	.data : { *(.data*) BYTE(0) . = ALIGN(4096); } /* Fills the image to a whole sector */
	ASSERT(. <= 0x8000 + 16 * 512, "The kernel is larger than the boot sector reads")
	.bss : { bss_start = .; *(.bss*) *(COMMON) bss_end = .; }
	/DISCARD/ : { *(.note*) *(.eh_frame*) }
}
