/*
 * boot1: the first sector of a FreeBSD slice.
 *
 * The BIOS loaded the disk's first sector, the master boot record (MBR), and
 * the MBR loaded this sector at 0x7c00. In 512 bytes it has to find its slice,
 * load the next stage from there, and leave behind a way to read the disk.
 *
 * The design is that of FreeBSD's boot1, by Robert Nordier: the steps, the
 * memory map and the interface to boot2. This code was written for Bootscope.
 * Its main labels have the same names and addresses as FreeBSD's, so you can
 * follow it with the FreeBSD Architecture Handbook open.
 *
 * Press F5 to stop on `start`, then F10 and F11 to step.
 */

	.set MEM_COPY, 0x700		# our copy, which outlives us
	.set MEM_BOOTED, 0x900		# drive and slice, left for boot2
	.set MEM_BUF, 0x8c00		# where nread puts sectors
	.set MEM_BTX, 0x9000		# the third of them: BTX's header
	.set MEM_BTX_ENTRY, 0x9010	# BTX's first instruction
	.set MEM_CLIENT_END, 0xae00	# the client is copied up to here
	.set MEM_CLIENT, 0xc000		# where BTX expects its client

	.set TABLE, 0x1be		# the partition table, within a sector
	.set ENTRY_SIZE, 16		# four entries of this size
	.set TYPE_FREEBSD, 0xa5		# byte 4 of an entry
	.set ACTIVE, 0x80		# byte 0 of an entry

	.set BOOT_SECTORS, 16		# boot1, disk label, BTX and boot2
	.set USE_PACKETS, 0x80		# a bit in `flags`

	.code16
	.globl start, xread

start:	jmp main
	nop

/*
 * A DOS boot sector describes its disk here, in a BIOS parameter block. Some
 * BIOSes write into the block without asking, so no code may lie in it.
 */
	.ascii "BOOTSCOP"		# who formatted the disk
	.word 512			# bytes in a sector
	.byte 0				# sectors in a cluster
	.word 0				# reserved sectors
	.byte 0				# file allocation tables
	.word 0				# root directory entries
	.word 0				# sectors on a small disk
	.byte 0				# kind of medium
	.word 0				# sectors in an allocation table
	.word 18			# sectors on a track
	.word 2				# heads
	.long 0				# sectors before this one
	.long 0				# sectors on a large disk
	.byte 0				# drive number

/*
 * xread: read sectors. Call it with a far call.
 *
 *   In:  CX:AX = first sector (LBA)   DH = how many
 *        ES:BX = buffer               DL = drive
 *   Out: CF set on error; DS = SS
 *
 * boot2 has no disk code of its own. It calls this routine in our copy, at
 * 0x725, which is why the offset is fixed.
 *
 * The pushes build a disk address packet, last field first.
 */
	.org 0x25
xread:	pushl $0			# LBA, bits 63 to 32
	pushw %cx			# LBA, bits 31 to 16
	pushw %ax			# LBA, bits 15 to 0
	pushw %es			# buffer segment
	pushw %bx			# buffer offset
	movzbw %dh,%ax
	pushw %ax			# number of sectors
	pushw $16			# size of the packet
	movw %sp,%bp			# BP points at it
	pushw %ss			# The BIOS will look for it
	popw %ds			#  through DS
	call read
	leaw 16(%bp),%sp		# Drop it; unlike `add`, this keeps CF
	lret

/*
 * Only DL, the drive we came from, can be trusted. Set up all the rest.
 */
	.org 0x3e
main:	cld				# String instructions count upwards
	xorw %ax,%ax
	movw %ax,%ds			# With every segment at 0, an offset
	movw %ax,%es			#  is an address
	movw %ax,%ss
	movw $start,%sp			# The stack grows down, away from us

/*
 * BTX will wipe the memory we are in, but boot2 still needs xread. Copy the
 * whole sector to a safe place, and then carry on here, in the original.
 */
	movw %sp,%si			# From 0x7c00
	movw $MEM_COPY,%di		#  to 0x700,
	movw $512/2,%cx			#  a word at a time
	rep movsw

/*
 * Which slice are we in? Not every MBR says, so read the partition table and
 * look. nread wants a partition entry; part4 is one that starts at sector 0.
 */
	movw $part4,%si
	testb %dl,%dl			# Hard disks count from 0x80
	jns main.4			# A floppy has no table
	movb $1,%dh			# One sector:
	call nread			#  the MBR, to 0x8c00

/*
 * Scan the table twice. Pass one (CX = 1) wants a FreeBSD slice that is marked
 * active. Pass two (CX = 0) settles for any FreeBSD slice.
 */
	movw $1,%cx
main.1:	movb $1,%dh			# DH is the entry's number,
	movw $MEM_BUF+TABLE,%si		#  and SI points at it
main.2:	cmpb $TYPE_FREEBSD,0x4(%si)	# FreeBSD's?
	je candidate
main.3:	addw $ENTRY_SIZE,%si		# On to the next entry
	incb %dh
	cmpb $4,%dh
	jbe main.2
	decw %cx			# On to the next pass
	jz main.1
	movw $no_slice,%si		# Both passes failed
	jmp error

/*
 * On a floppy, part4 is the only candidate. The copy has left CX at 0, so it
 * is taken as on pass two.
 */
main.4:	xorb %dh,%dh			# Slice 0 stands for the whole floppy

/*
 * SI points at a FreeBSD slice's entry. Take it, or go back to the scan.
 */
candidate:
	jcxz main.5			# Pass two takes any
	testb $ACTIVE,(%si)		# Pass one wants it active
	jz main.3

/*
 * SI points at our slice's entry. The slice begins with this sector, the disk
 * label, BTX, and BTX's client boot2. Load them all.
 */
	.org 0x89
main.5:	movw %dx,MEM_BOOTED		# Tell boot2 the drive and the slice
	movb $BOOT_SECTORS,%dh
	call nread

/*
 * BTX has landed where it runs, at 0x9000. The client lies right behind it
 * and has to move.
 */
	movw $MEM_BTX,%bx
	movw %bx,%si			# From BTX's start
	addw 0xa(%bx),%si		#  plus its length, out of its header,
	movw $MEM_CLIENT_END,%cx	#  up to 0xae00,
	subw %si,%cx
	movw $MEM_CLIENT,%di		#  to 0xc000
	rep movsb

/*
 * A PC starts with address line 20 held low, so that addresses wrap at 1 MiB
 * as they did on the 8086. The switch is a spare pin of the keyboard
 * controller, of all things.
 */
	.org 0xa4
seta20:	cli				# Keep the keyboard's handler out
	call wait_8042
	movb $0xd1,%al			# Command: set the output pins
	outb %al,$0x64
	call wait_8042
	movb $0xdf,%al			# The pins; bit 1 is A20
	outb %al,$0x60
	sti
	ljmp $0,$MEM_BTX_ENTRY		# Far, in case we were given CS = 0x7c0

read_failed:
	movw $bad_read,%si
	jmp error

/*
 * nread: read DH sectors to MEM_BUF, from the start of the partition whose
 * entry SI points at. Returns only if that worked.
 */
	.org 0xc0
nread:	movw 0x8(%si),%ax		# The entry's first sector, low word
	movw 0xa(%si),%cx		#  and high word
	movw $MEM_BUF,%bx
	pushw %cs			# CS and a near call's return address
	call xread			#  are just what `lret` takes
	jc read_failed
	ret

/*
 * error: print the text at SI, wait for a key, and restart the machine.
 */
	.org 0xd2
error:	lodsb
	testb %al,%al			# A zero ends the text
	jz error.1
	movb $0x0e,%ah			# BIOS: print AL
	movw $0x0007,%bx		#  on page 0, in grey
	int $0x10
	jmp error
error.1:
	xorb %ah,%ah			# BIOS: wait for a key
	int $0x16
	movw $0x1234,0x472		# A warm start skips the memory test
	ljmp $0xf000,$0xfff0		# Where the processor starts at power-on

/*
 * wait_8042: wait until the keyboard controller can take a byte. Some machines
 * have none, so give up after 65,536 looks.
 */
wait_8042:
	xorw %cx,%cx
1:	inb $0x64,%al			# Its status
	testb $0x2,%al			# Still busy with the last byte?
	loopnz 1b
	ret

/*
 * read: carry out the packet at BP for drive DL. CF is set on error. A BIOS
 * with the disk extensions takes the packet as it is.
 */
read:	testb %dl,%dl			# Floppies never have the extensions
	jns read.1
	pushw %ds			# We may be running in either copy, and
	pushw $0			#  only the one at 0x700 is sure to exist
	popw %ds
	testb $USE_PACKETS,MEM_COPY+flags-start
	popw %ds
	jz read.1
	pushw %dx
	movw $0x55aa,%bx		# BIOS: are the extensions there?
	movb $0x41,%ah
	int $0x13
	popw %dx
	jc read.1
	xorw $0xaa55,%bx		# BX = 0 if it swapped the bytes: yes
	andw $1,%cx			# Bit 0 says that it takes packets:
	decw %cx			#  CX = 0 if so
	orw %bx,%cx			# We need both
	jnz read.1
	movb $0x42,%ah			# BIOS: read by the packet
	movw %bp,%si			#  at DS:SI
	int $0x13
	ret

/*
 * The old way names a sector by cylinder, head and sector (CHS). To work those
 * out we need the disk's shape.
 */
read.1:	pushw %dx
	pushw %es			# For a floppy the call changes ES
	movb $0x08,%ah			# BIOS: get the geometry
	int $0x13
	popw %es
	movzbl %dh,%edi			# The last head's number
	popw %dx
	jc read.4
	incw %di			# EDI = heads
	andb $0x3f,%cl
	jz read.4
	movzbl %cl,%esi			# ESI = sectors on a track

read.2:	pushw %dx
	movl 0x8(%bp),%eax		# LBA / sectors on a track
	xorl %edx,%edx			#  gives the track,
	divl %esi			#  and leaves the sector,
	movb %dl,%cl
	incw %cx			#  which counts from 1
	xorl %edx,%edx			# Track / heads gives the cylinder,
	divl %edi			#  and leaves the head
	movb %dl,%bh
	popw %dx
	cmpl $1023,%eax			# A cylinder has ten bits:
	ja read.4
	movb %al,%ch			#  eight in CH,
	shlb $6,%ah			#  and two at the top of CL
	orb %ah,%cl

/*
 * One sector a call never runs off the end of a track. A floppy's first read
 * often fails while the motor spins up, so try five times.
 */
	pushaw
	pushw %es
	movb %bh,%dh
	lesw 0x4(%bp),%bx		# The packet's buffer
	movw $5,%di
1:	movw $0x0201,%ax		# BIOS: read one sector
	int $0x13
	jnc read.3
	decw %di			# `dec` leaves CF set
	jz read.3
	xorb %ah,%ah			# BIOS: reset the drive
	int $0x13
	jmp 1b
read.3:	popw %es
	popaw
	jc read.4
	incl 0x8(%bp)			# The next sector
	addw $512/16,0x6(%bp)		#  goes 512 bytes further on
	decb %dh
	jnz read.2
	clc
	ret

read.4:	stc
	ret

flags:	.byte USE_PACKETS		# Make it 0 to watch the CHS code run

	.org 0x195			# Puts no_slice at FreeBSD's address
bad_read:
	.asciz "Read error\r\n"
no_slice:
	.asciz "Boot error\r\n"

/*
 * A partition table of our own. Its last entry covers the start of the disk,
 * so this sector also boots a disk that has no MBR.
 */
	.org TABLE
	.fill 3*ENTRY_SIZE,1,0
part4:	.byte ACTIVE
	.byte 0,1,0			# First head, sector and cylinder
	.byte TYPE_FREEBSD
	.byte 0xfe,0xff,0xff		# The last: as far as CHS can count
	.long 0				# First sector (LBA)
	.long 50000			# Number of sectors

	.word 0xaa55			# The mark of a bootable sector
