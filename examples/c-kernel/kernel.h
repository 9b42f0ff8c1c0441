#ifndef KERNEL_H
#define KERNEL_H

enum colour { GREY = 0x07, GREEN = 0x0a, YELLOW = 0x0e };

/* Where the next character goes, and how it looks. */
struct cursor {
	int row;
	int column;
	enum colour colour;
};

void print(struct cursor *cursor, const char *text);
void print_number(struct cursor *cursor, unsigned number);

void start_timer(void);
unsigned wait_for_tick(void);

#endif
