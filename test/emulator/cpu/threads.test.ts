import { describe, expect, it } from 'vitest';
import { debugSource, runToLabel } from '../../support/debug-run';

const names = (run) => run.frameNames().map((name) => name.replace(/\+\d+/, ''));

/** Two threads that hand the processor to each other from inside calls of their own. */
const threads = (first, second) => `
start: mov $${first},%sp
  movw $begin_b,${second}-2
  movw $${second}-4,other
  call thread_a
thread_a: call work_a
work_a: call switch
back_in_a: call switch
  cli
  hlt
begin_b: call work_b
work_b: call switch
back_in_b: cli
  hlt
switch: push %bp
  mov other,%ax
  mov %sp,other
  mov %ax,%sp
  pop %bp
  ret
other: .word 0`;

describe('the record of calls', () => {
  it.each([
    ['lower', 0x7000, 0x6000],
    ['higher', 0x6000, 0x7000],
  ])('is kept for each thread, when the second stack is %s', async (_, first, second) => {
    const run = await debugSource(threads(first, second));
    await runToLabel(run, 'work_b');
    expect(names(run)).toEqual(['work_b', 'begin_b']);
    await runToLabel(run, 'back_in_a');
    expect(names(run)).toEqual(['back_in_a', 'thread_a', 'start']);
    const moment = run.machine.steps;
    await runToLabel(run, 'back_in_b');
    expect(names(run)).toEqual(['back_in_b', 'begin_b']);
    await run.travelTo(moment);
    expect(names(run)).toEqual(['back_in_a', 'thread_a', 'start']);
  });

  it.each([0x5000, 0x7800])('comes back from a routine that borrows a stack at %i', async (stack) => {
    const run = await debugSource(`
start: mov $0x7000,%sp
  call outer
outer: call borrow
after: hlt
borrow: mov %sp,%bx
  mov $${stack},%sp
  push %ax
  pop %ax
  mov %bx,%sp
  ret`);
    await runToLabel(run, 'after');
    expect(names(run)).toEqual(['after', 'start']);
  });

  it('keeps the callers of a routine that carries its return address to another stack', async () => {
    const run = await debugSource(`
start: mov $0x7000,%sp
  call outer
outer: call move
after: hlt
move: mov %sp,%bx
  mov (%bx),%ax
  mov %ax,0x2000
  mov $0x2000,%sp
  ret`);
    await runToLabel(run, 'after');
    expect(names(run).at(-1)).toBe('start');
  });

  it('ends only the calls that a jump out of them leaves', async () => {
    const run = await debugSource(`
start: mov $0x7000,%sp
  call outer
outer: push %ax
  mov %sp,%bx
  call middle
middle: call inner
inner: mov %bx,%sp
  pop %ax
after: hlt`);
    await runToLabel(run, 'after');
    expect(names(run)).toEqual(['after', 'start']);
  });

  it('is not crowded out by a loop that loads the stack pointer', async () => {
    const run = await debugSource(`
start: mov $0x7000,%sp
  call outer
outer: call fill
fill: mov $0x6000,%bx
  mov $3000,%cx
1: mov %bx,%sp
  xor $0x4000,%bx
  loop 1b
after: hlt`);
    await runToLabel(run, 'after');
    expect(names(run)).toEqual(['after', 'outer', 'start']);
  });
});

/** Ring 3 calls `int $0x30` from two calls deep. The handler is `kernel`. */
const withUserProgram = (kernel) => `
start: cli
  lgdt gdtr
  lidt idtr
  mov %cr0,%eax
  inc %ax
  mov %eax,%cr0
  ljmp $8,$1f
.code32
1: mov $16,%eax
  mov %eax,%ss
  mov $0x6000,%esp
  mov %esp,%ss:0x504
  mov %eax,%ss:0x508
  mov $40,%al
  ltr %ax
  push $35; push $0x9000; push $2; push $27; push $user
  iret
user: call outer
outer: call inner
inner: int $0x30
after: jmp after
other: jmp other
kernel: ${kernel}
gdt: .quad 0, 0x00cf9a000000ffff, 0x00cf92000000ffff, 0x00cffa000000ffff, 0x00cff2000000ffff, 0x0000890005000067
gdtr: .word 47
  .long gdt
gate: .word kernel, 8, 0xee00, 0
idtr: .word 0x187
  .long gate - 0x180`;

describe('the calls of a program in ring 3', () => {
  it('outlast a kernel that goes back through a copy of its frame', async () => {
    const run = await debugSource(
      withUserProgram(`mov $16,%eax; mov %eax,%ds; mov %eax,%es
  mov %esp,%esi; mov $0x3000,%edi; mov $5,%ecx; rep movsl
  mov $0x2ffc,%esp
  pop %eax
  iret`),
    );
    await runToLabel(run, 'after');
    expect(names(run)).toEqual(['after', 'outer', 'user']);
  });

  it('end when the kernel starts another program', async () => {
    const run = await debugSource(withUserProgram('movl $other,(%esp); movl $0x4000,12(%esp); iret'));
    await runToLabel(run, 'other');
    expect(names(run)).toEqual(['other']);
  });
});
