import { describe, expect, it } from 'vitest';
import { checkText, expectMarks, faultsOf, safe } from './support';

const MARK = '# <- endless-poll';
const PATIENT = { maxInstructions: 2_000_000 };
const BUSY = 'in $0x64,%al; test $2,%al';

describe('waiting on a device that may be absent', () => {
  it.each([
    [
      'through DX, in a routine',
      safe(`mov $0x64,%dx; 1: call 2f; jnz 1b; jmp pass\n2: in %dx,%al ${MARK}\nand $2,%al; ret`),
    ],
    [
      'until the buffer is drained',
      safe(`1: in $0x64,%al ${MARK}\ntest $1,%al; jz pass; in $0x60,%al; jmp 1b`),
    ],
    [
      'with a count that ends nothing',
      safe(`xor %cx,%cx; 1: dec %cx\nin $0x64,%al ${MARK}\ntest $2,%al; jnz 1b`),
    ],
    [
      'with a count that starts again',
      safe(`1: mov $100,%cx\n2: in $0x64,%al ${MARK}\ntest $2,%al; loopnz 2b; jnz 1b`),
    ],
    [
      'in the second of two waits',
      safe(`mov $9,%cx; 1: ${BUSY}; loopnz 1b\n1: in $0x64,%al ${MARK}\ntest $2,%al; jnz 1b`),
    ],
    [
      'on a port that no profile has',
      safe(`mov $0x3e8+5,%dx\n1: in %dx,%al ${MARK}\ntest $0x80,%al; jnz 1b`),
    ],
  ])('%s', (_title, text) => expectMarks(text, {}, PATIENT));
});

describe('waits that end', () => {
  it.each([
    ['by a count in CX', safe(`xor %cx,%cx; 1: ${BUSY}; loopnz 1b`)],
    ['by a count in memory', safe(`movw $5000,0x500; 1: decw 0x500; jz pass; ${BUSY}; jnz 1b`)],
    ['by the tick count', safe(`mov 0x46c,%bx; add $2,%bx; 1: cmp 0x46c,%bx; jbe pass; ${BUSY}; jnz 1b`)],
    [
      'by the BIOS clock',
      safe(
        `xor %ah,%ah; int $0x1a; mov %dx,%bx; 1: xor %ah,%ah; int $0x1a; cmp %dx,%bx; jne pass; ${BUSY}; jnz 1b`,
      ),
    ],
    [
      'by a timer handler',
      safe(
        `movb $0,0x500; movl $2f,0x70; 1: cmpb $0,0x500; jne pass; ${BUSY}; jnz 1b; jmp pass; 2: movb $1,%cs:0x500; iret`,
      ),
    ],
    ['by seeing that nothing answers', safe('1: in $0x64,%al; cmp $0xff,%al; je pass; test $2,%al; jnz 1b')],
  ])('%s', async (_title, text) => {
    const { profiles } = await expectMarks(text, {}, PATIENT);
    expect(profiles.find(({ name }) => name === 'no-8042').screen.at(-1)).toBe('ok');
  });

  it.each([
    ['a time-out longer than the check', safe(`mov $-1,%ecx; 1: dec %ecx; jz pass; ${BUSY}; jnz 1b`)],
    ['a main loop that reads keys', safe('cli; 1: in $0x64,%al; test $1,%al; jz 1b; in $0x60,%al; jmp 1b')],
  ])('%s is no fault either', async (_title, text) => {
    expect(faultsOf(await checkText(text))).toEqual([]);
  });
});
