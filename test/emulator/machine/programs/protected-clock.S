# A protected-mode clock that never touches the keyboard. It changes the screen on every tick of the timer,
# and writes "DONE" after 1300 of them (71 s).
	.code16
	cli
	xor %ax,%ax
	mov %ax,%ds
	lgdt gdtr
	lidt idtr
	mov $1,%eax
	mov %eax,%cr0
	ljmp $8,$pm
	.code32
pm:	mov $16,%ax
	mov %ax,%ds
	mov %ax,%ss
	mov $0x7000,%esp
	movl $0x80000+tick,0x1000+8*8	# IRQ 0 is still vector 8
	movl $0x8e00,0x1000+8*8+4
	sti
1:	hlt
	cmpl $1300,count
	jb 1b
	movl $0x074f0744,0xb8000+160
	movl $0x0745074e,0xb8000+164
	cli
	hlt
tick:	incl count
	incb 0xb8000
	mov $0x20,%al
	out %al,$0x20
	iret
count:	.long 0
gdt:	.quad 0, 0x00cf9a000000ffff, 0x00cf92000000ffff
gdtr:	.word 23
	.long gdt
idtr:	.word 0x7ff
	.long 0x1000
	.org 510
	.word 0xaa55
