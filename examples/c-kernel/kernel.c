/*
 * A kernel that greets you and counts three ticks of the timer.
 *
 * Put a breakpoint in `report`, press F5, and let Bootscope run make. Continue
 * from the boot sector to the breakpoint, and point at `cursor`. Then try one in
 * `on_timer`, in interrupts.c: the call stack shows what was interrupted.
 */
#include "kernel.h"

static void report(struct cursor *cursor, unsigned tick)
{
	cursor->colour = GREY;
	print(cursor, "Tick ");
	print_number(cursor, tick);
	print(cursor, "\n");
}

void kernel_main(void)
{
	struct cursor cursor = { .row = 1, .column = 0, .colour = YELLOW };

	print(&cursor, "Hello from C.\n");
	start_timer();
	for (int i = 0; i < 3; i++)
		report(&cursor, wait_for_tick());
	cursor.colour = GREEN;
	print(&cursor, "Done.\n");
}
