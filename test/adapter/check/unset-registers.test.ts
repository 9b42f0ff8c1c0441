import { describe, expect, it } from 'vitest';
import { bare, checkText, chs, expectMarks, faultsOf, safe, SECOND } from './support';

const MARK = '# <- uninitialized-register';
const SEGMENTS = 'ljmp $0,$1f; 1: xor %ax,%ax; mov %ax,%ds; mov %ax,%es';
const TEXT = { data: 'text: .asciz "ab"' };

describe('depending on what was never set', () => {
  it.each([
    ['ES in a store', 'ES', bare(`cld; mov $0x500,%di; mov $1,%al\nstosb ${MARK}`)],
    ['DF in a loop', 'DF', bare(`${SEGMENTS}; mov $text,%si\n1: lodsb ${MARK}\ntest %al,%al; jnz 1b`, TEXT)],
    ['DF in a rep', 'DF', bare(`${SEGMENTS}; mov $0x600,%di; mov $8,%cx\nrep stosb ${MARK}`)],
    [
      'DF through pushf and popf',
      'DF',
      bare(`${SEGMENTS}; pushf; cld; popf; mov $text,%si\nlodsb ${MARK}\nlodsb`, TEXT),
    ],
    ['the other half of a count', 'CH', safe(`mov $3,%cl\n1: loop 1b ${MARK}`)],
    ['a repeat count', 'CX', safe(`mov $0x9000,%ax; mov %ax,%es; xor %di,%di\nrep stosb ${MARK}`)],
    ['a flag', 'FLAGS', bare(`jc 1f ${MARK}\n1:`)],
    ['a copy made through the stack', 'SI', safe(`push %si; pop %bx\nmov (%bx),%al ${MARK}`)],
    [
      'a copy made through a variable',
      'DI',
      safe(`mov %di,0x500; xchg 0x500,%cx; inc %cx\njcxz 1f ${MARK}\n1:`),
    ],
    ['a copy made by pusha', 'BP', safe(`pusha; xor %bp,%bp; popa\nmov (%bp),%al ${MARK}`)],
    [
      'the head of a disk read',
      'DH',
      safe(`mov $0x201,%ax; mov $2,%cx; mov $second,%bx\nint $0x13 ${MARK}`, SECOND),
    ],
    ['the page of a character', 'BH', safe(`mov $0x0e41,%ax\nint $0x10 ${MARK}`)],
    [
      'a segment in a packet',
      'FS',
      safe(
        `pushl $0; pushl $1; push %fs; push $0; push $1; push $16; mov %sp,%si; mov $0x41,%ah; mov $0x55aa,%bx; int $0x13; jc pass; mov $0x42,%ah\nint $0x13 ${MARK}`,
      ),
    ],
    ['the upper half of an address', 'the upper half of EBX', safe(`mov $0x500,%bx\nmov (%ebx),%al ${MARK}`)],
    ['the upper half of a dividend', 'DH', safe(`mov $100,%ax; xor %dl,%dl; mov $7,%cx\ndiv %cx ${MARK}`)],
    ['SP moved within an unknown SS', 'SS', bare(`mov $0x7c00,%sp\npush $1 ${MARK}`)],
    ['SS moved under an unknown SP', 'SP', bare(`xor %ax,%ax; mov %ax,%ss\ncall 1f ${MARK}\n1:`)],
    ['a port number', 'DH', safe(`mov $0xf8,%dl\nout %al,%dx ${MARK}`)],
    ['a bit shifted into use', 'BH', safe(`mov $0,%bl; shr $4,%bx; test $0x10,%bl\njz 1f ${MARK}\n1:`)],
    ['DS, used many times', 'DS', bare(`mov 0x7c00,%al ${MARK}\nmov 0x7c01,%ah; mov %ax,0x500`)],
  ])('%s', async (_title, name, text) => {
    const [finding] = faultsOf(await expectMarks(text));
    expect(finding.message).toContain(`depends on ${name},`);
    expect(finding.profiles).toEqual(['dirty-registers']);
  });

  it('names all the registers of one instruction in one finding', async () => {
    const [finding] = faultsOf(
      await expectMarks(bare(`mov $0x7c00,%si; mov $0x600,%di; mov $9,%cx\nrep movsb ${MARK}`)),
    );
    for (const name of ['DS', 'ES', 'DF']) expect(finding.message).toContain(`depends on ${name},`);
  });

  it('finds a second register that the first one hides on the dirty profile', () =>
    expectMarks(bare(`cmpb $0x61,text ${MARK}\njne fail\nmov %es:text,%al ${MARK}`, TEXT)));

  it('holds behind an MBR, which happens to leave DS at 0', () =>
    expectMarks(bare(`jmp 1f; .org 0x3e; 1:\nmov text,%al ${MARK}`, TEXT), { layout: 'slice' }));

  it('makes only a note of the upper half of ESP', async () => {
    const { findings } = await checkText(safe('push $1; mov (%esp),%ax'), { layout: 'floppy' });
    expect(findings).toMatchObject([{ code: 'uninitialized-register', severity: 'note' }]);
  });

  it("makes only a note of the MBR's pointer to the partition entry", async () => {
    const { findings } = await checkText(bare('jmp 1f; .org 0x3e; 1: cmpb $0xa5,4(%si); jne fail'), {
      layout: 'slice',
    });
    expect(findings).toMatchObject([{ code: 'uninitialized-register', severity: 'note' }]);
  });
});

describe('what is no dependence', () => {
  it.each([
    ['saving and restoring', safe('pushal; pushf; push %fs; mov %si,0x500; pop %gs; popf; popal')],
    [
      'the stack that the BIOS left',
      bare('push $1; mov %sp,%bp; cmpw $1,(%bp); jne fail; call 1f; jmp pass; 1: ret'),
    ],
    ['that stack through DS', bare('push $1; push %ss; pop %ds; mov %sp,%si; cmpw $1,(%si); jne fail')],
    ['two stack pointers compared', bare('mov %sp,%bp; push %ax; pop %ax; cmp %sp,%bp; jne fail')],
    ['a stack frame', bare('enter $4,$0; movw $1,-2(%bp); cmpw $1,-2(%bp); jne fail; leave; push %ax')],
    [
      'SS set some time before SP',
      bare('cli; xor %ax,%ax; mov %ax,%ss; nop; nop; mov $0x7c00,%sp; push %ax'),
    ],
    ['DL', bare('cmp $0x80,%dl; jb fail')],
    ['DL as part of DX', safe(`push %dx; pop %cx; mov %cl,%dl; ${chs()}; int $0x13; jc fail`, SECOND)],
    [
      'ways to clear',
      safe('sub %bx,%bx; and $0,%si; or $-1,%di; stc; sbb %bp,%bp; mov (%bx,%si),%al; mov 2(%bp,%di),%al'),
    ],
    ['a product with zero', bare('xor %cx,%cx; mul %cx; mov %ax,%ds; mov %dx,%si; mov (%si),%al')],
    ['a sign that is known', bare('mov $2,%ah; cwd; mov %dx,%ds; mov 0x500,%al')],
    ['a half masked off', safe('mov $5,%bl; and $0xff,%bx; mov (%bx),%al')],
    [
      'a half shifted out',
      safe('mov $5,%cl; shl $8,%cx; jcxz fail; mov $1,%bh; rol $8,%bx; cmp $1,%bl; jne fail'),
    ],
    ['the set half of a sum', safe('mov $5,%bl; inc %bx; add %bx,%bx; cmp $12,%bl; jne fail')],
    ['a bit that is known', safe('or $1,%si; test %si,%si; jz fail; bt $0,%si; jnc fail')],
    [
      'one lodsb, whose pointer is not used again',
      bare(`${SEGMENTS}; mov $text,%si; lodsb; cmp $0x61,%al; jne fail`, TEXT),
    ],
    ['a rep of no rounds', bare('xor %cx,%cx; rep movsb')],
    [
      'results of the BIOS',
      safe('mov $3,%ah; xor %bh,%bh; int $0x10; cmp $25,%dh; jae fail; xor %ah,%ah; int $0x1a; jcxz 1f; 1:'),
    ],
    [
      'a buffer that the BIOS fills',
      safe(`mov %si,second; ${chs()}; int $0x13; jc fail; cmpb $0,second; je fail`, SECOND),
    ],
    ['a delay by port 0x80', bare('out %al,$0x80')],
    [
      'the test for CPUID',
      bare(
        'pushfl; pop %eax; mov %eax,%ecx; xor $0x200000,%eax; push %eax; popfl; pushfl; pop %eax; xor %ecx,%eax; jz fail',
      ),
    ],
    [
      'the test for a 286',
      bare('pushf; pop %ax; or $0x7000,%ax; push %ax; popf; pushf; pop %ax; and $0x7000,%ax; jz fail'),
    ],
  ])('%s', async (_title, text) => {
    const { profiles } = await expectMarks(text);
    expect(profiles.find(({ name }) => name === 'dirty-registers').screen).toEqual(profiles[0].screen);
    expect(profiles[0].screen.at(-1)).toBe('ok');
  });
});
