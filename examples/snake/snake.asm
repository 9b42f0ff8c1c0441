; Snake, in one boot sector.
;
; To play: Run Without Debugging (Ctrl+F5), click the screen, and press an
; arrow key. Eat the red squares; do not hit a wall or yourself.
; To see how it works: F5, then F11 to step into the macros.
;
; The screen is the game's only map. To learn what lies on a square, we read
; it back from video memory.

	bits 16
	org 0x7c00			; Where the BIOS loads us

; The text screen has 25 rows of 80 characters. Each is a word: the character
; in the low byte, its colour in the high. Two of them look like a square.
VIDEO	equ 0xb800			; The screen's segment
SQUARE	equ 4				; Bytes in a square
COLUMNS	equ 40				; Squares in a row
ROW	equ COLUMNS * SQUARE

%define place(row, column) ((row) * ROW + (column) * SQUARE)

EMPTY	equ 0x0720			; A blank
WALL	equ 0x07b1			; Grey, half shaded
BODY	equ 0x02db			; A green block
HEAD	equ 0x0adb			; A bright green one
FOOD	equ 0x0cdb			; A red one

TICKS	equ 0x46c			; The BIOS counts 18.2 a second here
DELAY	equ 2				; Ticks between moves: try 1
GOAL	equ 800				; The score that all but fills the field

; The snake is a queue of the places that it lies on. A move adds one at the
; head and takes one from the tail. Both ends wrap round after 1024 places.
QUEUE	equ 0x8000
WRAP	equ 1024 * 2 - 1

; paint LOOK: fill the square at ES:DI, and leave DI on the next.
%macro paint 1
	mov ax, %1
	stosw
	stosw
%endmacro

; wait_ticks COUNT: sleep. %%sleep is a new label in each use of the macro.
%macro wait_ticks 1
	mov dx, [TICKS]
%%sleep:
	hlt				; Until the next interrupt
	mov ax, [TICKS]
	sub ax, dx
	cmp ax, %1
	jb %%sleep
%endmacro

start:	jmp short main
	nop
	times 0x3e - ($ - $$) db 0	; Some BIOSes write a disk's details here

main:	xor ax, ax
	mov ds, ax			; Our data is in segment 0,
	mov ss, ax			;  and so is the stack, below us
	mov sp, start
	push VIDEO
	pop es				; ES:DI is always a place on the screen
	cld
	sti				; The clock and the keyboard need this

new_game:
	mov ax, 0x0003			; BIOS: 80 by 25 text, cleared
	int 0x10
	mov ah, 0x01			; BIOS: hide the cursor
	mov cx, 0x2000
	int 0x10

	mov di, place(1, 0)		; Wall everywhere below the first row
	mov ax, WALL
	mov cx, 24 * ROW / 2
	rep stosw
	mov di, place(2, 1)		; Then hollow it out
	mov ax, EMPTY
.hollow:
	mov cl, (COLUMNS - 2) * 2	; rep left CH at 0
	rep stosw
	add di, 2 * SQUARE		; Over the right wall and the left
	cmp di, place(24, 0)
	jb .hollow

	mov [score], cx			; All 0
	mov [head], cx
	mov [tail], cx
	mov [step], cx			; Lie still until an arrow is pressed
	mov di, place(12, 20)
	mov [QUEUE], di
	paint HEAD
	mov si, score_text
	xor di, di
	call print

new_food:
	call show_score
.again:	imul ax, [seed], 25173		; The next in a row of numbers that
	add ax, 13849			;  looks random
	mov [seed], ax
	mov dx, 25 * COLUMNS
	mul dx				; DX = a square, 0 to 999
	imul di, dx, SQUARE
	cmp di, place(1, 0)
	jb .again
	cmp word [es:di], EMPTY
	jne .again
	paint FOOD

play:	wait_ticks DELAY
	call steer
	cmp word [step], 0
	je play

	mov bx, [head]
	mov di, [QUEUE+bx]
	paint BODY			; The old head
	mov di, [QUEUE+bx]
	add di, [step]			; The square ahead
	mov dx, [es:di]			; What lies there?
	cmp dx, EMPTY
	je .advance
	cmp dx, FOOD
	jne game_over
.advance:
	add bx, 2
	and bx, WRAP
	mov [head], bx
	mov [QUEUE+bx], di
	paint HEAD
	cmp dx, FOOD
	je .eat

	mov bx, [tail]			; No food, so the tail follows
	mov di, [QUEUE+bx]
	paint EMPTY
	add bx, 2
	and bx, WRAP
	mov [tail], bx
	jmp play

.eat:	inc word [score]
	cmp word [score], GOAL
	jb new_food

game_over:
	call show_score
	mov si, over_text
	mov di, place(0, 14)
	call print
.key:	mov ah, 0x00			; BIOS: wait for a key
	int 0x16
	cmp al, ' '
	jne .key
	jmp new_game

; steer: take one key, if there is one, and turn if it is an arrow.
steer:	mov ah, 0x01			; BIOS: ZF = 1 if no key is waiting
	int 0x16
	jz .done
	add [seed], dx			; DX has the time: no two games alike
	mov ah, 0x00			; BIOS: take the key; AH = its scan code
	int 0x16
	mov si, arrows
.find:	cmp ah, [si]
	jne .next
	mov ax, [si+2]
	cmp ax, [step]			; A snake cannot turn back on itself
	je .done
	mov ax, [si+4]
	mov [step], ax
.done:	ret
.next:	add si, 6
	cmp si, arrows.end
	jb .find
	ret

; show_score: write three digits, the last one first.
show_score:
	mov ax, [score]
	mov bx, 10
	mov di, place(0, 4)
	mov cx, 3
.digit:	xor dx, dx
	div bx				; AX = the rest, DX = this digit
	add dl, '0'
	mov [es:di], dl
	sub di, 2
	loop .digit
	ret

; print: write the text at SI, up to a zero byte, at ES:DI.
print:	lodsb
	test al, al
	jz .done
	stosb
	inc di				; Keep the colour
	jmp print
.done:	ret

;	   +0: the key's scan code
;	         +2: the step that is opposite to it
;	                  +4: its own step
arrows:	dw 0x48, ROW,     -ROW		; Up
	dw 0x50, -ROW,    ROW		; Down
	dw 0x4b, SQUARE,  -SQUARE	; Left
	dw 0x4d, -SQUARE, SQUARE	; Right
.end:

score_text:
	db "Score", 0
over_text:
	db "Game over: press Space", 0

seed:	dw 1

	times 510 - ($ - $$) db 0
	dw 0xaa55			; The mark of a bootable sector

; These need no first value, so they can lie in the memory after the sector.
	absolute 0x7e00
score:	resw 1
head:	resw 1				; Offsets into the queue
tail:	resw 1
step:	resw 1				; What a move adds to the head's place
