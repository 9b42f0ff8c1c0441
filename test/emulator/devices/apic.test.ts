import { describe, expect, it } from 'vitest';
import { compareWithQemu } from '../machine/probe';
import { boot, bootSector, collect, hook, machineFor, runToEnd, UNREAL_MODE } from '../machine/rig';

const [LOCAL, IO] = [0xfee00000, 0xfec00000];
const set = (register, value) => `addr32 movl $${value},%fs:${LOCAL + register}`;
const keep = (address) => `addr32 mov %fs:${address},%eax; KEEPW %ax; shr $16,%eax; KEEPW %ax`;
const get = (...registers) => registers.map((register) => keep(LOCAL + register)).join('\n');
const select = (register) => `addr32 movl $${register},%fs:${IO}`;
const setIo = (register, value) => `${select(register)}; addr32 movl $${value},%fs:${IO + 0x10}`;
const getIo = (...registers) =>
  registers.map((register) => `${select(register)}; ${keep(IO + 0x10)}`).join('\n');
const EOI = set(0xb0, 0);
const sendSelf = (vector) => set(0x300, 0x44000 + vector);
/** A handler that notes its vector, and then runs `more`. */
const handler = (vector, more = EOI) =>
  `${hook(vector, '7f')}; jmp 6f; 7: push %eax; mov $${vector},%al; KEEP; ${more}; pop %eax; iret; 6:`;
const LET_IN = 'sti; nop; jmp 5f; 5: cli';

const CASES = {
  'is announced by cpuid and its MSR': `${UNREAL_MODE}; PUT 0x21, 0xff; mov $1,%eax; cpuid; and $0x200,%dx; KEEPW %dx
    mov $0x1b,%ecx; rdmsr; KEEPW %ax; shr $16,%eax; KEEPW %ax`,
  'starts as the BIOS leaves it': get(
    0x20,
    0x30,
    0x80,
    0xd0,
    0xe0,
    0xf0,
    0x320,
    0x340,
    0x350,
    0x360,
    0x370,
    0x380,
    0x390,
  ),
  'has an I/O APIC with all pins masked': getIo(0, 0x10, 0x11, 0x3e),
  'takes an interrupt from itself, and shows it as requested and in service': `cli; ${handler(0x45, `${get(0x120, 0x220, 0xa0)}; ${EOI}`)}
    ${sendSelf(0x45)}; ${get(0x220)}; ${LET_IN}; ${get(0x120)}`,
  'takes the highest first': `cli; ${handler(0x41)}; ${handler(0x52)}; ${sendSelf(0x41)}; ${sendSelf(0x52)}; ${LET_IN}`,
  'holds back those at or below the task priority': `cli; ${set(0x80, 0x40)}; ${sendSelf(0x41)}; ${sendSelf(0x52)}
    ${LET_IN}; ${get(0x220)}; ${set(0x80, 0)}; ${LET_IN}`,
  'holds back those of a class in service until the EOI': `cli; ${handler(0x43, '')}; ${sendSelf(0x43)}; ${LET_IN}
    ${sendSelf(0x41)}; ${LET_IN}; ${get(0x120, 0x220)}; ${EOI}; ${LET_IN}`,
  'is addressed by its ID or its logical name, but not as "all others"': `cli; ${set(0xd0, 0x04000000)}
    ${set(0x310, 0x01000000)}; ${set(0x300, 0x4041)}; ${set(0x300, 0x4841)}; ${set(0x300, 0xc4041)}; ${get(0x220)}
    ${set(0x310, 0x06000000)}; ${set(0x300, 0x4852)}; ${set(0x310, 0)}; ${set(0x300, 0x4041)}; ${LET_IN}`,
  'has a timer that runs out once': `cli; ${set(0x3e0, 3)}; ${set(0x320, 0x41)}; ${set(0x380, 1000)}; sti; hlt; cli
    ${get(0x380, 0x390, 0x3e0)}`,
  'and one that repeats': `cli; ${set(0x320, 0x20052)}; ${set(0x380, 3_000_000)}; .rept 3; sti; hlt; cli; .endr
    ${set(0x380, 0)}; ${set(0x320, 0x10000)}`,
  "gets the 8254's ticks on pin 2": `cli; ${handler(0x58, `${setIo(0x14, 0x10058)}; ${EOI}`)}; ${setIo(0x14, 0x58)}; sti; hlt; cli
    ${getIo(0x14)}`,
  'repeats a level-triggered interrupt until its cause is gone': `cli; movb $2,0x1000
    ${handler(0x59, `${getIo(0x18)}; ${get(0x1a0)}; decb 0x1000; jnz 4f; PUT 0x3f9, 0; 4: ${EOI}`)}
    ${setIo(0x18, 0x8059)}; PUT 0x3fc, 0; PUT 0x3f9, 2; ${LET_IN}; ${getIo(0x18)}; ${setIo(0x18, 0x10000)}`,
  'keeps the 8259A out while its first pin is masked': `cli; ${handler(0x0c, 'PUT 0x3f9, 0; PUT 0x20, 0x20')}
    ${set(0x350, 0x18700)}; PUT 0x21, 0xef; PUT 0x3fc, 8; PUT 0x3f9, 2; ${LET_IN}; ${get(0x350)}
    ${set(0x350, 0x8700)}; PUT 0x21, 0xef; ${LET_IN}`,
};

compareWithQemu(
  'The local APIC',
  Object.fromEntries(Object.entries(CASES).map(([name, code]) => [name, { code, only: ['buffer'] }])),
);

describe('The APIC timer', () => {
  it('counts at 1 GHz before its divider, is slept through, and is logged', () => {
    const { bytes } = bootSector(
      `${UNREAL_MODE}; mov $0xff,%al; out %al,$0x21; ${hook(0x40, '2f')}
      ${set(0x3e0, 1)}; ${set(0x320, 0x20040)}; ${set(0x380, 2_500_000)}; mov $100,%cx; sti; 1: hlt; loop 1b`,
      `2: ${EOI}; iret`,
    );
    const machine = machineFor(bytes, { bios: 'qemu' });
    const lines = collect(machine, 'device');
    expect(runToEnd(machine).waited).toBeCloseTo(1000, 0);
    expect(machine.steps).toBeLessThan(1000);
    expect(lines.map(({ text }) => text)).toEqual(['Local APIC: the timer raises vector 0x40 every 10 ms']);
  });

  it('is named when its handler forgets the EOI', () => {
    const source = `${UNREAL_MODE}; mov $0xff,%al; out %al,$0x21; ${hook(0x40, '2f')}
      ${set(0x320, 0x20040)}; ${set(0x380, 1000)}; sti; 1: hlt; jmp 1b`;
    const { result } = boot(source, { bios: 'qemu', after: '2: iret' });
    expect(result.message).toContain('Vector 0x40 still waits for its EOI (a write to 0xfee000b0).');
  });
});

describe('The MP table', () => {
  it('is found, and read, as the MultiProcessor Specification says', () => {
    const rom = Buffer.from(boot('').machine.memory.peekBytes(0xf0000, 0x10000));
    const sum = (bytes) => bytes.reduce((total, byte) => total + byte) & 0xff;
    const pointer = rom.indexOf('_MP_');
    const table = rom.subarray(rom.readUInt32LE(pointer + 4) - 0xf0000);
    expect([pointer % 16, sum(rom.subarray(pointer, pointer + 16))]).toEqual([0, 0]);
    expect([table.toString('latin1', 0, 4), sum(table.subarray(0, table.readUInt16LE(4)))]).toEqual([
      'PCMP',
      0,
    ]);
    expect(table.readUInt32LE(36)).toBe(LOCAL);
    const entries = [];
    for (let offset = 44; offset < table.readUInt16LE(4); offset += table[offset] === 0 ? 20 : 8)
      entries.push(table.subarray(offset));
    expect(entries).toHaveLength(table.readUInt16LE(34));
    expect(entries.filter(([type]) => type === 0).map((entry) => entry[3])).toEqual([3]);
    expect(entries.find(([type]) => type === 2).readUInt32LE(4)).toBe(IO);
    expect(entries.find((entry) => entry[0] === 3 && entry[5] === 0)[7]).toBe(2);
  });
});
