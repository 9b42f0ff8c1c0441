import { describe, expect, it } from 'vitest';
import { table, trailOf, watchSector } from './watch';

describe('a register that held a type, and changed where the scan was not followed', () => {
  it.each([
    ['late in a long routine', '.rept 40; nop; .endr; mov $0x83,%al'],
    ['in the BIOS', 'int $0x12'],
  ])('%s, is no longer taken for the type', async (_, change) => {
    const { run, views } = await watchSector(
      `mov 0x7dbe+4,%al
       ${change}
       cmpb $0x80,0x7dbe
       je end
       cmp $0x83,%al
       je end`,
      { layout: 'mbr', partitions: table('07 *83') },
    );
    await run.continue();
    expect(trailOf(views.partitions().shown)).toEqual(['pass 1, entry 1: not active']);
  });
});

it('marks what each move changes in a window above the memory of real mode', async () => {
  const { views, runTo, forward } = await watchSector(`mov $0x2401,%ax; int $0x15
    cli; lgdt pointer; mov %cr0,%eax; or $1,%al; mov %eax,%cr0; mov $8,%ax; mov %ax,%ds
    stores: addr32 movb $1,0x200000
    addr32 movb $1,0x200003
    jmp end
    gdt: .quad 0, 0x00cf92000000ffff
    pointer: .word 15; .long gdt`);
  const changed = () => views.memory({ address: 0x200000, length: 16 }).window.changed;
  await runTo('stores');
  expect(changed()).toEqual([]);
  // The window is not drawn between these stops, as when its panel is hidden.
  await forward(1);
  await forward(1);
  expect(changed()).toEqual([0x200003]);
});
