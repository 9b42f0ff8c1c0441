/* Text, written straight into video memory: the BIOS cannot be called from protected mode. */
#include "kernel.h"

#define COLUMNS 80

static volatile unsigned short *const screen = (unsigned short *)0xb8000;

static void put(struct cursor *cursor, char character)
{
	if (character == '\n') {
		cursor->row++;
		cursor->column = 0;
		return;
	}
	screen[cursor->row * COLUMNS + cursor->column] = cursor->colour << 8 | character;
	cursor->column++;
}

void print(struct cursor *cursor, const char *text)
{
	for (int i = 0; text[i] != '\0'; i++)
		put(cursor, text[i]);
}

void print_number(struct cursor *cursor, unsigned number)
{
	if (number >= 10)
		print_number(cursor, number / 10);
	put(cursor, '0' + number % 10);
}
