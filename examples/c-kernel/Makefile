# A boot sector and a kernel in C, joined into one floppy image.
#
# On an x86 Linux or BSD, the system's own gcc will do, or clang: make CC=clang
# On macOS, Windows or an ARM machine, install the cross compiler i686-elf-gcc
# with its binutils. It is used wherever it is found.

CROSS ?= $(if $(shell i686-elf-gcc -dumpmachine 2>/dev/null),i686-elf-)
CC = $(CROSS)gcc
LD = $(CROSS)ld
OBJCOPY = $(CROSS)objcopy

CFLAGS = -m32 -march=i386 -g -O0 -Wall -Wextra -ffreestanding -fno-pie \
	-fno-stack-protector -fno-asynchronous-unwind-tables
LDFLAGS = -m elf_i386 -z noexecstack

OBJECTS = entry.o kernel.o interrupts.o screen.o

os.img: boot.bin kernel.bin
	cat boot.bin kernel.bin > $@

boot.elf: boot.o
	$(LD) $(LDFLAGS) -Ttext 0x7c00 -e start -o $@ boot.o

kernel.elf: $(OBJECTS) kernel.ld
	$(LD) $(LDFLAGS) -T kernel.ld -o $@ $(OBJECTS)

boot.bin: boot.elf
	$(OBJCOPY) -O binary -j .text $< $@

kernel.bin: kernel.elf
	$(OBJCOPY) -O binary $< $@

%.o: %.c kernel.h | compiler
	$(CC) $(CFLAGS) -c -o $@ $<

%.o: %.S | compiler
	$(CC) -m32 -g -c -o $@ $<

compiler:
	@$(CC) -m32 -dM -E -x c /dev/null | grep -c -e __i386__ -e __ELF__ | grep -q 2 || \
		{ echo "$(CC) cannot make 32-bit x86 ELF files. Install i686-elf-gcc."; exit 1; }

run: os.img
	qemu-system-i386 -m 16 -drive file=os.img,format=raw,if=floppy

clean:
	rm -f *.o *.elf *.bin os.img

.PHONY: compiler run clean
