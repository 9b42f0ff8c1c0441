import { expect, it } from 'vitest';
import { systemVariables } from '../../../adapter/debugger/inspect/system-variables';
import { readLinear } from '../../../adapter/x86/linear-memory';
import { debugSource, runToLabel } from '../../support/debug-run';

async function inProtectedMode(body, gdtLimit) {
  const run = await debugSource(`cli
    lgdt gdt_pointer
    mov %cr0,%eax
    or $1,%al
    mov %eax,%cr0
    ljmp $8,$1f
    .code32
    1: mov $0x10,%eax
    mov %ax,%ds
    ${body}
    done: hlt
    gdt: .quad 0, 0x00cf9a000000ffff, 0x00cf92000000ffff, 0x00c0920050000002
    gdt_pointer: .word ${gdtLimit}
    .long gdt`);
  await runToLabel(run, 'done');
  return run;
}

it('takes a selector only if all of its descriptor is within the limit of the GDT', async () => {
  const [whole, cut] = [await inProtectedMode('', 0x1f), await inProtectedMode('', 0x1e)];
  expect(whole.value('0x18:4')).toBe(0x5004);
  expect(() => cut.value('0x18:4')).toThrow(/no descriptor/);
});

it('shows a limit that counts in pages up to the last byte of its last page', async () => {
  const run = await inProtectedMode('mov $0x18,%ax; lsl %eax,%ebx', 0x1f);
  const gdt = systemVariables(run).find(({ name }) => name === 'GDT');
  expect(run.value('ebx')).toBe(0x2fff);
  expect(gdt.children()[3].value).toMatch(/^base 0x5000, limit 0x2fff,/);
});

it('reads and writes across two pages that are apart in physical memory', async () => {
  const run = await inProtectedMode(
    `movl $0x2003,0x1000
    movl $0x7003,0x2000+7*4
    movl $0x30003,0x2000+8*4
    movl $0x20003,0x2000+9*4
    movw $0x0201,0x30ffe
    movw $0x0403,0x20000
    mov $0x1000,%eax
    mov %eax,%cr3
    mov %cr0,%eax
    or $0x80000000,%eax
    mov %eax,%cr0`,
    0x1f,
  );
  expect([...readLinear(run.machine, 0x8ffe, 4)]).toEqual([1, 2, 3, 4]);
  run.assign('dword[0x8ffe]', 0x08070605);
  const physical = [0x30ffe, 0x30fff, 0x20000, 0x20001, 0x31000];
  expect(physical.map((address) => run.machine.memory.peek(address))).toEqual([5, 6, 7, 8, 0]);
});

it('keeps a data breakpoint above 1 MiB there, though A20 is off when it is set', async () => {
  const run = await debugSource(`movb $1,0x500
    mov $0x2401,%ax
    int $0x15
    push $0xffff
    pop %es
    movb $2,%es:0x510
    cli
    hlt`);
  run.set({ kind: 'data', address: 0x100500, length: 1, access: 'write' });
  expect((await run.continue()).message).toBe('Write to 0x100500: old value 0x00, new value 0x02.');
});
