import { describe, expect, it } from 'vitest';
import { bare, chs, expectMarks, faultsOf, FLOPPY, safe, SECOND } from './support';

const START = 'xor %ax,%ax; mov %ax,%ds; mov %ax,%es; mov %ax,%ss; mov $0x7c00,%sp; cld';
const MOVE = 'mov $0x7c00,%si; mov $0x600,%di; mov $256,%cx; rep movsw';
const MAGIC = { data: 'magic: .byte 0x42' };
const HIGH = 'mov $0xffff,%ax; mov %ax,%es';
const OPEN_A20 = 'in $0x92,%al; or $2,%al; out %al,$0x92';
const THREE_SECTORS = { rest: 'second: jmp third; .org 0x400; third: jmp pass; magic: .byte 0x42' };

describe('faults of address', () => {
  it.each([
    ['data read through CS', bare('cmpb $0x42,%cs:magic # <- cs-assumed\njne fail', MAGIC)],
    ['CS copied to DS', bare('push %cs; pop %ds\nmov magic,%al # <- cs-assumed', MAGIC)],
    ['an address pushed and returned to', bare('push $pass\nret # <- cs-assumed')],
    ['a near jump to a copy', bare(`${START}; ${MOVE}\njmp pass-0x7600 # <- cs-assumed`)],
    [
      'a buffer in CS',
      bare(`${START}; push %cs; pop %es; ${chs()}\nint $0x13 # <- cs-assumed\njmp second`, SECOND),
    ],
    [
      'a program linked at 0',
      bare('push %cs; pop %ds\ncmpb $0x42,magic # <- cs-assumed\njne fail', MAGIC),
      { origin: 0 },
    ],

    ['a read over the caller', safe(`${chs('$0x7c00')}\nint $0x13 # <- code-overwritten`, SECOND)],
    [
      'a read over a routine that is called later',
      safe(`${chs()}; int $0x13; jmp second`, {
        rest: `second: ${chs('$0x7c00')}; inc %cx\nint $0x13 # <- code-overwritten\ncall pass; .org 0x400; .fill 512,1,0xcc`,
      }),
    ],
    ['a read over the stack', safe(`mov $0x8000,%sp; ${chs()}\nint $0x13 # <- code-overwritten`, SECOND)],
    [
      'a stack in the code',
      safe('mov $pass+4,%sp\npushl $0x0b0f0b0f # <- code-overwritten\nmov $0x7c00,%sp'),
    ],
    [
      'an interrupt frame in the code',
      safe('mov $pass+6,%sp\nint $0x12 # <- code-overwritten\nmov $0x7c00,%sp'),
    ],

    [
      'a jump to a sector that was not read',
      safe(`${chs()}; int $0x13; jmp second`, {
        rest: 'second: nop\njmp third # <- not-loaded\n.org 0x400; third: jmp pass',
      }),
    ],
    ['no read at all', safe('call second # <- not-loaded', SECOND)],
    [
      'code that runs over the end of its sector',
      safe(`${chs()}; int $0x13; jmp second`, {
        rest: 'second: jmp 1f; .org 0x3ff\n1: nop # <- not-loaded\njmp pass',
      }),
    ],
    [
      'a string in the second sector',
      safe('mov $text,%si\nlodsb # <- not-loaded', { rest: 'text: .asciz "hello"' }),
    ],
    ['a read to the wrong address', safe(`${chs('$0x9000')}; int $0x13\njmp second # <- not-loaded`, SECOND)],
    ['a read of the wrong sector', safe(`${chs()}; inc %cx; int $0x13\njmp second # <- not-loaded`, SECOND)],

    [
      'an operand in the hidden sectors',
      bare('ljmp $0,$1f; .org 0x1b; 1:\nmov $0x1234,%cx # <- bpb-overwritten\njmp 1f; .org 0x3e; 1:'),
      FLOPPY,
    ],
    [
      'code at the drive number, in a slice',
      bare('jmp 1f; .org 0x24\n1: cld # <- bpb-overwritten'),
      { layout: 'slice' },
    ],
    [
      'an error path in the block',
      bare('jmp 1f; .org 0x15\njmp fail # <- bpb-overwritten\n.org 0x3e; 1:'),
      FLOPPY,
    ],
    [
      'a constant in the block',
      bare(
        `jmp 1f; .org 0x1c; magic: .byte 0x42; .org 0x3e; 1: ${START}\ncmpb $0x42,magic # <- bpb-overwritten\njne fail`,
      ),
      FLOPPY,
    ],

    [
      'a copy to 1 MiB',
      safe(`${HIGH}; mov $0x7c00,%si; mov $0x2010,%di; mov $64,%cx\nrep movsw # <- a20-assumed`),
    ],
    ['a store before A20 is turned on', safe(`${HIGH}\nmovb $1,%es:0x2010 # <- a20-assumed\n${OPEN_A20}`)],
    [
      'a store in protected mode',
      safe(
        'cli; lgdt gdtr; mov %cr0,%eax; inc %ax; mov %eax,%cr0; mov $8,%bx; mov %bx,%fs; dec %ax; mov %eax,%cr0; mov $0x302000,%ebx\nmovb $1,%fs:(%ebx) # <- a20-assumed',
        { data: 'gdt: .quad 0,0x00cf92000000ffff; gdtr: .word 15; .long gdt' },
      ),
    ],
  ])('%s', (_title, text, attributes = {}) => expectMarks(text, attributes));

  it('blames the usual entry when the program counts on 07c0', async () => {
    const report = await expectMarks(bare('mov $pass,%ax\njmp *%ax # <- cs-assumed'), { origin: 0 });
    expect(faultsOf(report)[0].profiles).toContain('standard');
    expect(faultsOf(report)[0].profiles).not.toContain('cs-07c0');
  });
});

describe('addresses that are right', () => {
  it.each([
    ['relative jumps and calls alone', bare('call 1f; jmp pass; 1: ret')],
    ['an address taken from IP', bare('call 1f; 1: pop %si; cmpb $0x42,%cs:magic-1b(%si); jne fail', MAGIC)],
    ['a far call made by hand', bare('push %cs; call 1f; jmp pass; 1: lret')],
    ['a far return to a known CS', bare('push $0; push $1f; lret; 1: cmpb $0x42,%cs:magic; jne fail', MAGIC)],
    ['a stack in CS', bare('mov %cs,%ax; mov %ax,%ss; mov $0x7000,%sp; push %ax; pop %ax')],
    ['a variable in CS', bare('movb $1,%cs:magic; cmpb $1,%cs:magic; jne fail', MAGIC)],
    [
      'a program linked at 0 that says so',
      bare('ljmp $0x7c0,$1f; 1: cmpb $0x42,%cs:magic; jne fail', MAGIC),
      { origin: 0 },
    ],

    ['a read of the same sector over itself', safe(`${chs('$0x7c00')}; dec %cx; int $0x13; jc fail`)],
    [
      'a read over the place that the code has left',
      safe(`${MOVE}; ljmp $0,$1f-0x7600; 1: ${chs('$0x7c00')}; int $0x13; jmp 0x7c00+0x7600`, {
        rest: 'jmp 1f; .org 0x23e; 1: ljmp $0,$pass-0x7600',
      }),
    ],
    [
      'a second sector that boots a third',
      safe(`${chs()}; int $0x13; jmp second`, {
        rest: `second: ${MOVE}; ${chs('$0x7c00')}; inc %cx; int $0x13; jmp 0x7c00; .org 0x400; ljmp $0,$pass-0x7600`,
      }),
    ],
    ['a stack over code that is done', safe('3: mov $3b,%sp; pushl $0; mov $0x7c00,%sp')],
    ['code that patches itself', safe('movb $1,1f+1; jmp 1f; 1: mov $0,%al; test %al,%al; jz fail')],

    [
      'all sectors read',
      safe(`${chs('$second', 2)}; int $0x13; cmpb $0x42,magic; je second; jmp fail`, THREE_SECTORS),
    ],
    [
      'a variable in an unread sector, stored first',
      safe('movb $1,magic; cmpb $1,magic; jne fail', THREE_SECTORS),
    ],
    [
      'a copy of more than was read',
      safe('mov $0x7c00,%si; mov $0x600,%di; mov $1024,%cx; rep movsw', THREE_SECTORS),
    ],
    ['a look at memory that padding would cover', safe('mov 0x9000,%al', { rest: '.fill 0x4000,1,0' })],

    [
      'a real parameter block, whose drive is read',
      bare(`jmp 1f; .org 0xb; .word 512; .org 0x24; drive: .byte 0; .org 0x3e; 1: ${START}; mov drive,%dl`),
      FLOPPY,
    ],
    [
      'a variable in the block, stored first',
      bare(
        `jmp 1f; .org 0x1c; magic: .byte 0; .org 0x3e; 1: ${START}; movb $7,magic; cmpb $7,magic; jne fail`,
      ),
      FLOPPY,
    ],
    ['code at the start of a hard disk', bare(`${START}; .fill 0x30,1,0x90`)],

    ['A20 turned on first', safe(`${OPEN_A20}; ${HIGH}; movb $1,%es:0x2010`)],
    [
      'a probe by writing, then A20',
      safe(`${HIGH}; 1: movb $1,0x500; movb $2,%es:0x510; cmpb $1,0x500; je pass; ${OPEN_A20}; jmp 1b`),
    ],
    [
      'a probe whose answer is only kept',
      safe(`${HIGH}; movb $1,0x500; movb $2,%es:0x510; mov 0x500,%al; mov %al,0x600`),
    ],
    ['the top of the first megabyte', safe(`${HIGH}; mov %es:0xe,%al`)],
  ])('%s', async (_title, text, attributes = {}) => {
    const { profiles } = await expectMarks(text, attributes);
    const booted = profiles.filter(({ instructions }) => instructions > 0);
    expect(booted.map(({ screen }) => screen.at(-1))).toEqual(booted.map(() => 'ok'));
  });

  it('a probe that saves the byte and only reports', () =>
    expectMarks(
      safe(
        `${HIGH}; pushw %es:0x510; movb $1,0x500; movb $2,%es:0x510; cmpb $1,0x500; popw %es:0x510; jne fail`,
      ),
    ));
});
