import { describe, expect, it } from 'vitest';
import { BIOS_PROFILES } from '../../../emulator/index';
import { SECTOR, boot, bootSector, machineFor, runToEnd } from '../machine/rig';

const read = (sectors, segment) =>
  `push $${segment}; pop %es; mov $${0x0200 + sectors},%ax; mov $2,%cx; xor %bx,%bx; int $0x13`;
const statuses = ({ calls }) => calls.map(({ status }) => status ?? 0);

/** An MBR that loads LBA 5 and enters it with SI set, stopped at that program's entry. */
function enterBehindMbr(bios) {
  const disk = new Uint8Array(6 * SECTOR);
  const mbr = bootSector(`mov $0x7c00,%si; mov $0x600,%di; mov $256,%cx; rep movsw; ljmp $0,$1f-0x7600
    1: mov $0x0201,%ax; mov $6,%cx; mov $0x7c00,%bx; int $0x13; mov $0x7be,%si; jmp *%bx`);
  disk.set(mbr.bytes);
  disk.set(bootSector('.fill 0x40, 1, 0x90').bytes, 5 * SECTOR);
  const machine = machineFor(disk, { bios, programSectors: [5] });
  machine.on('program-entry', () => machine.requestStop());
  expect(machine.run(1000)).toEqual({ kind: 'requested' });
  return machine;
}

describe('BIOS profiles', () => {
  const pairs = BIOS_PROFILES.flatMap(({ name, media }) => media.map((medium) => [name, medium]));

  it.each(pairs.filter(([, medium]) => medium === 'cdrom'))(
    '%s runs a careful program from a %s',
    (bios, medium) => {
      const source = 'ljmp $0,$2f; 2: push %cs; pop %ds; mov $0x42,%ah; mov $3f,%si; int $0x13';
      const { machine, result } = boot(source, { bios, medium, after: '3: .long 0x10010, 0x1000, 16, 0' });
      expect([result.kind, machine.memory.peek(0x1000)]).toEqual(['halt', 1]);
    },
  );

  it.each(pairs.filter(([, medium]) => medium !== 'cdrom'))(
    '%s runs a careful program from a %s',
    (bios, medium) => {
      const source = `jmp 1f; .org 0x3e; 1: ljmp $0,$2f; 2: xor %dh,%dh; 3: ${read(1, 0x100)}; jc 3b`;
      const { machine, result } = boot(source, { bios, medium, after: '.org 0x1be; .byte 0x80' });
      expect([result.kind, machine.memory.peek(0x1000)]).toEqual(['halt', 1]);
    },
  );

  it('start with A20 off in standard and on in qemu', () => {
    expect([boot('').machine.a20, boot('', { bios: 'qemu' }).machine.a20]).toEqual([false, true]);
  });

  it("leave an MBR's registers alone in standard", () => {
    expect(enterBehindMbr('standard').cpu.registers()).toMatchObject({ esi: 0x7be, cs: 0, eip: 0x7c00 });
  });

  it('dirty every register but DL, behind an MBR too', () => {
    const clean = enterBehindMbr('standard').cpu.registers();
    const { cpu } = enterBehindMbr('dirty-registers');
    for (const name of 'eax ebx ecx edx esi edi ebp esp ds es fs gs ss'.split(' ')) {
      expect(cpu.get(name) & 0xffff, name).not.toBe(clean[name] & 0xffff);
    }
    expect([cpu.dl, cpu.linearPc, cpu.get('eflags') & 0x400]).toEqual([0x80, 0x7c00, 0x400]);
  });

  it('enter at 07c0:0000', () => {
    expect(enterBehindMbr('cs-07c0').cpu.registers()).toMatchObject({ cs: 0x7c0, eip: 0 });
  });

  it("patch the parameter block of a partition and a floppy, but not a hard disk's sector 0", () => {
    const patched = ({ memory }) =>
      [0x15, 0x1c, 0x1d, 0x24, 0x25].map((offset) => memory.peek(0x7c00 + offset));
    const direct = (medium) => boot('jmp done; .fill 0x40, 1, 0x90', { bios: 'bpb-patch', medium }).machine;
    expect(patched(enterBehindMbr('bpb-patch'))).toEqual([0xf8, 5, 0, 0x80, 0x90]);
    expect(patched(direct('floppy'))).toEqual([0xf0, 0, 0, 0, 0x90]);
    expect(patched(direct('hard-disk'))).toEqual(Array(5).fill(0x90));
  });

  it('put a blank disk before the second drive', () => {
    const { transfers, machine } = boot(`${read(1, 0x100)}; dec %dx; ${read(1, 0x200)}`, {
      bios: 'second-drive',
    });
    expect(transfers.slice(1).map(({ drive, otherDisk }) => [drive, otherDisk])).toEqual([
      [0x81, undefined],
      [0x80, true],
    ]);
    expect([machine.memory.peek(0x1000), machine.memory.peek(0x2000)]).toEqual([1, 0]);
  });

  it.each([
    ['no-edd', 'hard-disk', 'mov $0x41,%ah; mov $0x55aa,%bx; int $0x13', [0x01]],
    ['flaky-floppy', 'floppy', `${read(1, 0x100)}; ${read(1, 0x100)}`, [0x80, 0]],
    ['strict-disk', 'hard-disk', `${read(8, 0xf00)}; ${read(9, 0xf00)}`, [0, 0x09]],
    [
      'strict-disk',
      'hard-disk',
      'mov $0x42,%ah; mov $1f,%si; int $0x13; jmp done; 1: .word 16,128,0,0x1000,1,0,0,0',
      [1],
    ],
    ['floppy-as-disk', 'floppy', `${read(1, 0x100)}; xor %dx,%dx; ${read(1, 0x100)}`, [0, 0x01]],
  ])('%s fails a call that standard does', (bios, medium, source, expected) => {
    expect(statuses(boot(source, { bios, medium }))).toEqual(expected);
    expect(statuses(boot(source, { medium }))).toEqual(expected.map(() => 0));
  });

  it('give an odd geometry', () => {
    const { cpu } = boot('mov $8,%ah; int $0x13', { bios: 'odd-geometry' });
    expect([cpu.dh + 1, cpu.cl & 0x3f]).toEqual([64, 32]);
  });

  it('have no 8042, but still have keys', () => {
    const { cpu } = boot('in $0x64,%al; mov %al,%bl; xor %ah,%ah; int $0x16', { bios: 'no-8042', keys: 'k' });
    expect([cpu.bl, cpu.al]).toEqual([0xff, 0x6b]);
  });

  it('insist on an active partition, or not even on the signature', () => {
    expect(boot('', { bios: 'needs-active-partition' }).result.message).toMatch(/no active entry/);
    expect(runToEnd(machineFor(Uint8Array.of(0xfa, 0xf4), { bios: 'no-signature-check' })).kind).toBe('halt');
  });
});
