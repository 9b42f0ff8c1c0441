# An animation that redraws the screen (by writing to 0xb8000) on every BIOS tick, for ever.
	.code16
	mov $0xb800,%ax
	mov %ax,%es
1:	mov %dx,%bx
2:	xor %ah,%ah
	int $0x1a
	cmp %dx,%bx
	je 2b
	incb %es:0
	jmp 1b
	.org 510
	.word 0xaa55
