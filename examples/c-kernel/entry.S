/*
 * What C cannot say: the kernel's first instructions, and the way into and
 * out of an interrupt handler.
 */

	.code32
	.globl entry, timer_entry
	.extern kernel_main, on_timer, bss_start, bss_end

entry:	movl $0x7c00,%esp		# The stack grows down from the boot sector
	movl $bss_start,%edi		# C expects its variables to start as zeros
	movl $bss_end,%ecx
	subl %edi,%ecx
	xorl %eax,%eax
	rep stosb
	call kernel_main
	cli
halt:	hlt
	jmp halt

timer_entry:
	pushal				# The interrupted code needs its registers back
	call on_timer
	popal
	iret
