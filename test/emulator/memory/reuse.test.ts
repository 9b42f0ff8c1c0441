import { describe, expect, it } from 'vitest';
import { BLOCK_POOL } from '../../../emulator/memory/block-pool';
import { Memory } from '../../../emulator/memory/memory';
import { bootSector, machineFor, runToEnd } from '../machine/rig';

/** Turns paging on, writes all over memory in every way, and spins in a loop that gets compiled. */
const { bytes: UNTIDY } = bootSector(`
  cli; mov $2,%al; out %al,$0x92; lgdt gdtr
  movl $0x83,0x1000; movl $0x1c00083,0x1ffc; mov $0x1000,%eax; mov %eax,%cr3; mov $0x10,%ax; mov %eax,%cr4
  mov $0x80000001,%eax; mov %eax,%cr0; ljmp $8,$1f
  .code32
1:mov $16,%ax; mov %ax,%ds; mov %ax,%es; mov %ax,%ss
  mov $0x100000,%edi; mov $0x8000,%ecx; rep stosl
  movb $0xc3,0xffffffff; mov $-1,%eax; call *%eax
2:incl 0xffc01000; jmp 2b
gdt: .quad 0, 0x00cf9a000000ffff, 0x00cf92000000ffff
gdtr: .word 23
  .long gdt`);

function usedMachine() {
  const machine = machineFor(UNTIDY);
  machine.cpu.setCompileThreshold(1000);
  machine.run(100);
  const early = machine.save();
  machine.memory.poke(0x500000, Uint8Array.of(1));
  machine.run(100_000);
  machine.save();
  machine.restore(early);
  expect(machine.run(200_000)).toEqual({ kind: 'limit' });
  expect(machine.memory.read32(0x1c01000)).toBeGreaterThan(50_000);
  return { machine, early };
}

const isBlank = (block) => Buffer.from(block).equals(Buffer.alloc(block.byteLength));

describe('A released machine', () => {
  it('hands on a block with nothing but zeros in it', () => {
    const { machine } = usedMachine();
    const block = machine.memory.bytes.buffer;
    machine.release();
    const next = new Memory();
    expect(next.bytes.buffer === block).toBe(true);
    expect(isBlank(block)).toBe(true);
  });

  it('cannot run, and neither reads nor writes the memory of its successor', () => {
    const { machine, early } = usedMachine();
    machine.release();
    const next = new Memory();
    expect(() => machine.run(1)).toThrow('shut down');
    expect(() => machine.restore(early)).toThrow('shut down');
    machine.memory.poke(0x7c00, Uint8Array.of(1));
    machine.memory.write32(0x600, 1);
    machine.cpu.forgetDecodedCode();
    machine.cpu.run(1000);
    machine.release();
    expect(isBlank(next.bytes.buffer)).toBe(true);
    next.poke(0x600, Uint8Array.of(7));
    expect(machine.memory.peek(0x600)).toBe(0xff);
    expect(new Memory().bytes.buffer === next.bytes.buffer).toBe(false);
  });

  it('lets any number of later machines do with one block', () => {
    const { bytes } = bootSector('incw 0x600; mov 0x600,%ax');
    machineFor(bytes).release();
    const { made } = BLOCK_POOL.usage;
    for (let round = 0; round < 20; round++) {
      const machine = machineFor(bytes);
      runToEnd(machine);
      machine.release();
      expect(machine.cpu.ax).toBe(1);
    }
    expect(BLOCK_POOL.usage.made).toBe(made);
  });
});
