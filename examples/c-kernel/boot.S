/*
 * Reads the kernel from the sectors after this one, switches to 32-bit
 * protected mode, and jumps to it. kernel.c says how to run it all.
 */

	.set KERNEL, 0x8000		# As in kernel.ld
	.set KERNEL_SECTORS, 16
	.set CODE_SELECTOR, gdt_code-gdt
	.set DATA_SELECTOR, gdt_data-gdt
	.set CR0_PE, 1			# Protection enable

	.code16
	.globl start

start:	jmp main
	nop
	.org 0x3e			# Some BIOSes write a disk's details here

main:	xorw %ax,%ax
	movw %ax,%ds
	movw %ax,%es
	movw %ax,%ss
	movw $start,%sp
	cld
	movw $0x0003,%ax		# BIOS: 80 by 25 text, cleared
	int $0x10

	movw $3,%di			# A floppy may fail while it spins up
read:	movw $0x0200+KERNEL_SECTORS,%ax	# BIOS: read from the drive in DL,
	movw $0x0002,%cx		#  cylinder 0, sector 2,
	movb $0,%dh			#  head 0,
	movw $KERNEL,%bx		#  to ES:BX
	int $0x13
	jnc switch
	decw %di
	jnz read
	int $0x18			# BIOS: this disk does not boot

switch:	cli				# Until the kernel has its own handlers
	lgdt gdt_pointer
	movl %cr0,%eax
	orb $CR0_PE,%al
	movl %eax,%cr0
	ljmp $CODE_SELECTOR,$protected

	.code32
protected:
	movw $DATA_SELECTOR,%ax
	movw %ax,%ds
	movw %ax,%es
	movw %ax,%ss
	movl $KERNEL,%eax
	jmp *%eax

	.balign 8
gdt:	.quad 0
gdt_code:
	.quad 0x00cf9b000000ffff	# 4 GiB from address 0, 32 bits
gdt_data:
	.quad 0x00cf93000000ffff
gdt_pointer:
	.word gdt_pointer-gdt-1
	.long gdt

	.org 510
	.word 0xaa55
