; A boot sector that prints a line and halts. Press F5 to step through it.
;
; The BIOS loads these 512 bytes at 0x7c00 and jumps to them, with the number
; of the boot drive in DL. It promises little else.

	bits 16
	org 0x7c00

start:	jmp short main
	nop
	times 0x3e - ($ - $$) db 0	; Some BIOSes write a disk's details here

main:	jmp 0:setup			; Some BIOSes come in at 07c0:0000

setup:	xor ax, ax
	mov ds, ax			; With every segment at 0, an offset
	mov es, ax			;  is an address
	mov ss, ax
	mov sp, start			; The stack grows down, away from us
	cld				; String instructions count upwards

	mov si, greeting
	call print

	cli
halt:	hlt
	jmp halt

; print: show the text at SI, up to a zero byte.
print:	lodsb
	test al, al
	jz .done
	mov ah, 0x0e			; BIOS: print AL
	mov bx, 0x0007			;  on page 0, in grey
	int 0x10
	jmp print
.done:	ret

greeting:
	db "Hello from the boot sector!", 13, 10, 0

	times 510 - ($ - $$) db 0
	dw 0xaa55			; The mark of a bootable sector
