/* The timer's interrupt, which comes about 18 times a second. */
#include "kernel.h"

#define PIC_COMMAND 0x20
#define PIC_DATA 0x21
#define END_OF_INTERRUPT 0x20
#define TIMER_VECTOR 32		/* The first that the processor does not keep for faults */
#define CODE_SELECTOR 8		/* As in boot.S */
#define INTERRUPT_GATE 14

/* An entry of the interrupt descriptor table. */
struct gate {
	unsigned short offset_low;
	unsigned short selector;
	unsigned char reserved;
	unsigned char type : 5;
	unsigned char privilege : 2;
	unsigned char present : 1;
	unsigned short offset_high;
};

void timer_entry(void);		/* In entry.S */

static struct gate idt[TIMER_VECTOR + 1];
static volatile unsigned ticks;

static void out(unsigned short port, unsigned char value)
{
	__asm__ volatile("outb %0, %1" : : "a"(value), "Nd"(port));
}

static void set_gate(struct gate *gate, void (*handler)(void))
{
	unsigned address = (unsigned)handler;

	gate->offset_low = address & 0xffff;
	gate->offset_high = address >> 16;
	gate->selector = CODE_SELECTOR;
	gate->type = INTERRUPT_GATE;
	gate->present = 1;
}

void start_timer(void)
{
	struct __attribute__((packed)) {
		unsigned short limit;
		struct gate *base;
	} pointer = { sizeof idt - 1, idt };

	set_gate(&idt[TIMER_VECTOR], timer_entry);
	__asm__ volatile("lidt %0" : : "m"(pointer));

	out(PIC_COMMAND, 0x11);		/* Set the interrupt controller up: */
	out(PIC_DATA, TIMER_VECTOR);	/*  its first vector, */
	out(PIC_DATA, 0x04);		/*  a second controller on line 2, */
	out(PIC_DATA, 0x01);		/*  8086 mode, */
	out(PIC_DATA, 0xfe);		/*  and every line masked but the timer's */
	__asm__ volatile("sti");
}

void on_timer(void)
{
	ticks++;
	out(PIC_COMMAND, END_OF_INTERRUPT);
}

unsigned wait_for_tick(void)
{
	__asm__ volatile("hlt");
	return ticks;
}
