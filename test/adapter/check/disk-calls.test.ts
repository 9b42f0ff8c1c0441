import { describe, expect, it } from 'vitest';
import { checkText, chs, expectMarks, FLOPPY, safe, SECOND } from './support';

const PACKET = { ...SECOND, data: 'packet: .word 16,1,second,0; .quad 1' };
const BY_PACKET = 'mov $packet,%si; mov $0x42,%ah';
const ASK = 'mov $0x41,%ah; mov $0x55aa,%bx; int $0x13';
const RUN = 'jc fail; jmp second';
const HIGH = 'mov $0xf00,%ax; mov %ax,%es';
const retried = (setUp, mark = '') =>
  `mov $3,%di; 1: ${setUp}\nint $0x13 ${mark}\njnc 2f; xor %ah,%ah; int $0x13; dec %di; jnz 1b; jmp fail; 2:`;

describe('faults in disk calls', () => {
  it.each([
    [
      'a drive from a variable that is never stored',
      safe(`mov drive,%dl; ${chs()}\nint $0x13 # <- drive-assumed\n${RUN}`, {
        ...SECOND,
        data: 'drive: .byte 0x80',
      }),
    ],
    [
      'DL lost to int 13h/08h',
      safe(`mov $8,%ah; int $0x13; ${chs()}\nint $0x13 # <- drive-assumed\n${RUN}`, SECOND),
    ],
    ['DL lost to a multiplication', safe(`mul %ax; ${chs()}\nint $0x13 # <- drive-assumed\n${RUN}`, SECOND)],
    [
      'a fixed drive in two reads',
      safe(`mov $0x80,%dl; ${chs()}\nint $0x13 # <- drive-assumed\n${chs()}; int $0x13; ${RUN}`, SECOND),
    ],
    [
      'a fixed drive whose data is not looked at',
      safe(`mov $0x80,%dl; ${chs()}\nint $0x13 # <- drive-assumed`, SECOND),
    ],
    [
      'a packet on the stack, its error ignored',
      safe(
        'pushl $0; pushl $1; pushl $second; push $1; push $16; mov %sp,%si; mov $0x42,%ah\nint $0x13 # <- edd-assumed\njmp second',
        SECOND,
      ),
    ],
    [
      'an answer to 41h that is ignored',
      safe(`${ASK}; ${BY_PACKET}\nint $0x13 # <- edd-assumed\n${RUN}`, PACKET),
    ],
    ['a packet tried again and again', safe(`${retried(BY_PACKET, '# <- edd-assumed')} jmp second`, PACKET)],
    ['a packet for a floppy', safe(`${BY_PACKET}\nint $0x13 # <- edd-assumed\n${RUN}`, PACKET), FLOPPY],
    ['a floppy error that is ignored', safe(`${chs()}\nint $0x13 # <- no-retry\njmp second`, SECOND), FLOPPY],
    [
      'a reset with no second try',
      safe(`${chs()}\nint $0x13 # <- no-retry\njnc second; xor %ah,%ah; int $0x13; jmp fail`, SECOND),
      FLOPPY,
    ],
    [
      'a second try without AX',
      safe(`${chs()}\nint $0x13 # <- no-retry\njnc second; int $0x13; ${RUN}`, SECOND),
      FLOPPY,
    ],
    [
      'one sector astride a 64 KiB line',
      safe(`mov $0x1ff0,%ax; mov %ax,%es; ${chs('$0')}\nint $0x13 # <- dma-boundary\njc fail`),
    ],
    [
      'a floppy read across the line, however often tried',
      safe(`${HIGH}; ${retried(chs('$0', 16), '# <- dma-boundary')}`),
      FLOPPY,
    ],
    [
      'a packet of 128 sectors',
      safe(`${ASK}; jc pass; ${BY_PACKET}\nint $0x13 # <- transfer-too-long\njc fail`, {
        data: 'packet: .word 16,128,0,0x1000; .quad 1',
      }),
    ],
    [
      'a head that counts on 63 sectors a track',
      safe(
        `${chs()}; mov $1,%cl; mov $1,%dh\nint $0x13 # <- geometry-assumed\njc fail; cmpb $7,second; jne fail`,
        { rest: 'second: .org 63*512; .byte 7' },
      ),
    ],
  ])('%s', (_title, text, attributes = {}) => expectMarks(text, attributes));
});

describe('disk calls that are right', () => {
  it.each([
    [
      'DL kept in a variable',
      safe(`mov %dl,0x500; mov $8,%ah; int $0x13; mov 0x500,%dl; ${chs()}; int $0x13; ${RUN}`, SECOND),
    ],
    [
      'a search through the drives',
      safe(
        `mov $0x7f,%dl; 1: inc %dl; jz fail; ${chs()}; int $0x13; jc 1b; cmpb $0,second; je 1b; jmp second`,
        SECOND,
      ),
    ],
    [
      'a list of all the drives',
      safe(`mov $0x80,%dl; 1: ${chs()}; int $0x13; inc %dl; cmp $0x84,%dl; jb 1b`, SECOND),
    ],
    ['a reset of another drive', safe('xor %ax,%ax; xor %dx,%dx; int $0x13')],
    ['41h, then CHS', safe(`${ASK}; jc 1f; ${BY_PACKET}; jmp 2f; 1: ${chs()}; 2: int $0x13; ${RUN}`, PACKET)],
    ['42h, then CHS', safe(`${BY_PACKET}; int $0x13; jnc second; ${chs()}; int $0x13; ${RUN}`, PACKET)],
    ['tries without a reset or a count', safe(`1: ${chs()}; int $0x13; jc 1b; jmp second`, SECOND), FLOPPY],
    [
      'a second try written out',
      safe(`${chs()}; int $0x13; jnc second; ${chs()}; int $0x13; ${RUN}`, SECOND),
      FLOPPY,
    ],
    ['one try on a hard disk', safe(`${chs()}; int $0x13; ${RUN}`, SECOND)],
    ['a read that ends at the line', safe(`${HIGH}; ${chs('$0', 8)}; int $0x13; jc fail`)],
    [
      'a read that is shortened when refused',
      safe(`${HIGH}; ${chs('$0', 16)}; int $0x13; jnc pass; ${chs('$0', 8)}; int $0x13; jc fail`),
    ],
  ])('%s', async (_title, text, attributes = {}) => {
    const { profiles } = await expectMarks(text, attributes);
    const booted = profiles.filter(({ instructions }) => instructions > 0);
    expect(booted.map(({ screen }) => screen.at(-1))).toEqual(booted.map(() => 'ok'));
  });

  it.each([
    [
      'giving up when 41h says no',
      'edd-assumed',
      safe(`${ASK}; jc fail; ${BY_PACKET}; int $0x13; ${RUN}`, PACKET),
    ],
    [
      'booting another disk',
      'drive-assumed',
      safe('mov $0x81,%dl; mov $0x201,%ax; mov $1,%cx; xor %dh,%dh; mov $0x7c00,%bx; int $0x13'),
    ],
  ])('makes only a note of %s', async (_title, code, text) => {
    const { findings } = await checkText(text);
    expect(findings.filter((each) => each.code !== 'no-active-partition')).toMatchObject([
      { code, severity: 'note' },
    ]);
  });
});
