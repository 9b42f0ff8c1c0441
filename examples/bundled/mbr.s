# The master boot record of the `slice` layout. Linked at 0x600.
#
# It boots the active FreeBSD slice. If none is active it takes the first
# FreeBSD slice, and if there is none, the first partition. The sector that it
# loads gets the drive in DL and its partition entry at DS:SI.

	.set LOAD, 0x7c00		# where every boot sector is loaded
	.set TABLE, 0x1be
	.set TYPE_FREEBSD, 0xa5
	.set ACTIVE, 0x80

	.code16
	.globl start

# The next sector has to go where this one is, so move out of the way.
start:	xorw %ax,%ax
	movw %ax,%ss
	movw $LOAD,%sp
	movw %ax,%ds
	movw %sp,%si
	movw %ax,%es
	movw $start,%di
	movw $512/2,%cx
	cld
	rep movsw
	ljmp $0,$find_slice

find_slice:
	xorw %bx,%bx			# The first FreeBSD slice, once seen
	movw $table,%si
	movw $4,%cx
1:	cmpb $TYPE_FREEBSD,4(%si)
	jne 2f
	testb $ACTIVE,(%si)
	jnz load
	testw %bx,%bx
	jnz 2f
	movw %si,%bx
2:	addw $16,%si
	loop 1b
	movw %bx,%si
	testw %si,%si
	jnz load

	movw $table,%si			# None: take the first entry in use
	movw $4,%cx
1:	cmpb $0,4(%si)
	jne load
	addw $16,%si
	loop 1b
	jmp fail

load:	pushw %si
	pushw %dx
	movb $0x41,%ah			# BIOS: are the disk extensions there?
	movw $0x55aa,%bx
	int $0x13
	popw %dx
	pushw %dx
	jc load_chs
	shrb %cl			# Bit 0: it takes packets
	jnc load_chs
	cmpw $0xaa55,%bx		# The answer is no accident
	jne load_chs
	movl 8(%si),%eax
	movl %eax,packet+8
	movw $packet,%si
	movb $0x42,%ah			# BIOS: read by packet
	int $0x13
	jc fail
	jmp enter

load_chs:
	movb 1(%si),%dh			# The entry holds the head, and the
	movw 2(%si),%cx			#  cylinder and sector, ready to use
	movw $LOAD,%bx
	movw $5,%di			# Tries
1:	movw $0x0201,%ax		# BIOS: read one sector
	int $0x13
	jnc enter
	xorb %ah,%ah			# BIOS: reset the drive
	int $0x13
	decw %di
	jnz 1b
	jmp fail

enter:	popw %dx
	popw %si
	cmpw $0xaa55,LOAD+510
	jne fail
	xorl %eax,%eax
	ljmp $0,$LOAD

fail:	movw $message,%si
1:	lodsb
	testb %al,%al
	jz 2f
	movb $0x0e,%ah			# BIOS: print AL
	movw $0x0007,%bx
	int $0x10
	jmp 1b
2:	int $0x18			# BIOS: this disk does not boot

packet:	.word 16, 1			# Its size; one sector
	.word LOAD, 0			# Offset and segment
	.long 0, 0			# LBA

message:
	.asciz "No bootable partition\r\n"

	.org TABLE
table:	.fill 4*16,1,0			# Filled in from `partitions`
	.word 0xaa55
