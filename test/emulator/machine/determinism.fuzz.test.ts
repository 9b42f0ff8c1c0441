import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BIOS_PROFILES, BIOS_SERVICES } from '../../../emulator/index';
import { END_OF_INTERRUPT, UNREAL_MODE, bootSector, cdOf, hook, machineFor } from './rig';

const runs = (count) => ({
  numRuns: count * Number(process.env.FUZZ_SCALE ?? 1),
  seed: Number(process.env.FUZZ_SEED ?? 2024),
});

/** Pieces of a program that runs for ever, each with some state outside the processor. */
const FRAGMENTS = [
  'hlt',
  'mov 0x46c,%ax; 1: cmp 0x46c,%ax; je 1b',
  'mov $0x86,%ah; xor %cx,%cx; mov $3000,%dx; int $0x15',
  'xor %ah,%ah; int $0x1a; mov %dx,%di; 1: xor %ah,%ah; int $0x1a; cmp %dx,%di; je 1b',
  'mov $1500,%di; 1: mov $1,%ah; int $0x16; jnz 2f; dec %di; jnz 1b; 2:',
  'xor %ah,%ah; int $0x16; mov $0x0e,%ah; int $0x10',
  'mov $0x0301,%ax; mov $0x400,%bx; mov $2,%cx; mov $0x80,%dx; int $0x13',
  'mov $0x0202,%ax; mov $0x1000,%bx; mov $2,%cx; mov $0x80,%dx; int $0x13',
  'mov $0x34,%al; out %al,$0x43; mov $9,%al; out %al,$0x40; mov $0,%al; out %al,$0x40',
  'in $0x40,%al; out %al,$0xe9; mov $0x3f8,%dx; out %al,%dx',
  'mov $0x3da,%dx; 1: in %dx,%al; test $8,%al; jz 1b',
  'mov $0x0b,%al; out %al,$0x70; mov $0x42,%al; out %al,$0x71',
  'in $0x92,%al; xor $2,%al; out %al,$0x92',
  'rdtsc; add %eax,0x700',
  'mov $0x1f7,%dx; mov $0x20,%al; out %al,%dx; mov $0x1f0,%dx; mov $0x2000,%di; mov $300,%cx; rep insw',
  'mov $700,%cx; 1: incw 0x702; loop 1b',
  `${hook(8, '1f')}; jmp 2f; 1: incw %cs:0x46c; ${END_OF_INTERRUPT}; iret; 2:`,
  'incb 0x704; testb $3,0x704; jnz 1f; ljmp $0xffff,$0; 1:',
];

function fingerprint(machine) {
  const hash = createHash('sha1')
    .update(machine.memory.peekBytes(0, 0xc0000))
    .update(machine.disk.readSector(1));
  const { steps, a20, serialText, debugPortText, cpu } = machine;
  return { steps, a20, serialText, debugPortText, registers: cpu.registers(), memory: hash.digest('hex') };
}

/** Stops early at a dead end. */
function runTo(machine, steps, slice = Infinity) {
  while (machine.steps < steps) {
    const before = machine.steps;
    machine.run(Math.min(slice, steps - before));
    if (machine.steps === before) return;
  }
}

/** Everything that a debugger may attach, stopping the run as often as it can. */
function observe(machine) {
  const stop = () => machine.requestStop();
  for (const kind of ['bios-call', 'output', 'port', 'disk-transfer', 'reset', 'a20']) machine.on(kind, stop);
  machine.memory.watch({ address: 0x400, length: 0x400, read: true, write: true, onAccess: stop });
  machine.cpu.marks = { isMarked: (address) => address % 5 === 0, arrive: () => true };
  machine.trace(() => {});
}

const STEPS = 12_000;
const move = fc.record({
  to: fc.integer({ min: 0, max: STEPS }),
  slice: fc.constantFrom(1, 2, 7, 100, Infinity),
  from: fc.nat(),
});

function expectSameHoweverRun(create, moves, observed) {
  const machine = create();
  if (observed) observe(machine);
  const snapshots = [machine.save()];
  for (const { to, slice, from } of moves) {
    const earlier = snapshots.filter(({ steps }) => steps <= to);
    machine.restore(earlier[from % earlier.length]);
    runTo(machine, to, slice);
    snapshots.push(machine.save());
    const fresh = create();
    runTo(fresh, to);
    expect(fingerprint(machine)).toEqual(fingerprint(fresh));
    fresh.release();
  }
  machine.release();
}

const signed = (code) =>
  Uint8Array.from({ length: 512 }, (_, at) => [0x55, 0xaa][at - 510] ?? code[at] ?? 0xf4);

/** For the second channel, the APICs and serial input. FS reaches the APICs, and vector 0x40 has a handler. */
const LATER_FRAGMENTS = [
  'hlt',
  'addr32 movl $0x20040,%fs:0xfee00320; addr32 movl $20000,%fs:0xfee00380',
  'addr32 mov %fs:0xfee00390,%eax; add %eax,0x700',
  'addr32 movl $0x44040,%fs:0xfee00300',
  'addr32 movl $0x2e,%fs:0xfec00000; addr32 movl $0x40,%fs:0xfec00010',
  'mov $0x3f9,%dx; mov $1,%al; out %al,%dx; dec %dx; in %dx,%al; out %al,$0xe9',
  'mov $2,%ah; xor %dx,%dx; int $0x14; out %al,$0xe9',
  'mov $0x0301,%ax; mov $0x600,%bx; mov $2,%cx; mov $0x81,%dx; int $0x13',
  'mov $0x0201,%ax; mov $0x1000,%bx; mov $2,%cx; mov $0x81,%dx; int $0x13',
  `mov $0x177,%dx; mov $0xa0,%al; out %al,%dx; mov $0x170,%dx; mov $read,%si; mov $6,%cx; rep outsw
   mov $0x2000,%di; mov $1500,%cx; rep insw`,
];
const OTHER_DRIVES = [
  ['hard-disk', new Uint8Array(2048)],
  ['cdrom', cdOf(signed([1, 2, 3]))],
  ['hard-disk', new Uint8Array(2048)],
];

describe('The state after so many steps', () => {
  it('is the same with more drives, the APICs and serial input', () => {
    const program = fc.array(fc.constantFrom(...LATER_FRAGMENTS), { minLength: 4, maxLength: 8 });
    const options = {
      bios: 'qemu',
      attached: OTHER_DRIVES,
      serialInput: new Uint8Array(500).map((_, at) => at),
    };
    const moves = fc.array(move, { minLength: 4, maxLength: 4 });
    fc.assert(
      fc.property(program, moves, fc.boolean(), (parts, moves, observed) => {
        const { bytes } = bootSector(
          `${UNREAL_MODE}; ${hook(0x40, 'taken')}; again: ${parts.join('\n')}\njmp again`,
          'taken: incw 0x704; addr32 movl $0,%fs:0xfee000b0; iret; read: .byte 0x28, 0, 0, 0, 0, 19, 0, 0, 2',
        );
        expectSameHoweverRun(() => machineFor(bytes, options), moves, observed);
      }),
      runs(12),
    );
  });

  it('is the same under any slicing, observers, saves and restores', () => {
    const program = fc.array(fc.constantFrom(...FRAGMENTS), { minLength: 2, maxLength: 9 });
    fc.assert(
      fc.property(
        program,
        fc.array(move, { minLength: 4, maxLength: 6 }),
        fc.boolean(),
        (parts, moves, observed) => {
          const { bytes } = bootSector(`again: ${parts.join('\n')}\njmp again`);
          expectSameHoweverRun(() => machineFor(bytes, { keys: 'Key<Up>'.repeat(200) }), moves, observed);
        },
      ),
      runs(30),
    );
  });
});

const word = fc.oneof(fc.nat(0xffff), fc.nat(0x90), fc.constantFrom(0x7c00, 0xffff, 0x400, 0x81, 0xe0));
const load = (opcode, value) => [opcode, value & 0xff, value >> 8];
const machineOptions = fc.record({
  bios: fc.constantFrom(...BIOS_PROFILES.map(({ name }) => name)),
  medium: fc.constantFrom('hard-disk', 'floppy'),
  keys: fc.constant('abc'),
  attached: fc.constantFrom([], OTHER_DRIVES),
});

function expectNoThrow(code, options) {
  const machine = machineFor(signed(code), options);
  machine.on('bios-call', ({ text }) =>
    expect(text).toMatch(/^int \w\wh(\/\w+h)?: (?!.*(undefined|NaN)).+, .+$/),
  );
  for (let round = 0; round < 30; round++) machine.run(500);
  machine.restore(machine.save());
  expect(machine.screenText().length).toBeGreaterThanOrEqual(12);
  expect(Number.isSafeInteger(machine.steps)).toBe(true);
  machine.release();
}

describe('Nothing is thrown by', () => {
  it('random bytes as boot code', () => {
    const code = fc.uint8Array({ minLength: 510, maxLength: 510 });
    fc.assert(fc.property(code, machineOptions, expectNoThrow), runs(150));
  });

  it('BIOS calls with random arguments, and a damaged data area', () => {
    const call = fc
      .tuple(fc.constantFrom(...BIOS_SERVICES), fc.nat(0xff), fc.array(word, { minLength: 6, maxLength: 6 }))
      .map(([{ vector, service = 0, subservice }, al, values]) => [
        ...load(0xb8, (service << 8) | (subservice ?? al)),
        ...[0xb9, 0xba, 0xbb, 0xbd, 0xbe, 0xbf].flatMap((opcode, index) => load(opcode, values[index])),
        ...(vector >= 0x18 && vector <= 0x19 ? [] : [0xcd, vector]),
      ]);
    const damage = fc.tuple(fc.nat(0x9f), fc.nat(0xff)).map(([offset, value]) => [0xc6, 6, offset, 4, value]);
    const code = fc.array(fc.oneof({ arbitrary: call, weight: 3 }, { arbitrary: damage, weight: 1 }), {
      minLength: 20,
      maxLength: 20,
    });
    fc.assert(
      fc.property(code, machineOptions, (parts, options) => expectNoThrow(parts.flat(), options)),
      runs(100),
    );
  });

  it('random packets for the CD drive, and random values in the APICs', () => {
    const operation = fc.constantFrom(0, 3, 0x12, 0x25, 0x28, 0x2b, 0x43, 0xa8, 0xff);
    const field = fc.oneof(fc.constant(0), fc.constant(0), fc.nat(30), fc.nat(255));
    const packet = fc.tuple(operation, fc.array(field, { minLength: 13, maxLength: 13 })).map(
      ([code, [low, high, ...fields]]) => `mov $0x174,%dx; mov $${low + 256 * high},%ax; out %ax,%dx
        mov $0x177,%dx; mov $0xa0,%al; out %al,%dx; mov $0x170,%dx; mov $1f,%si; mov $6,%cx; rep outsw
        mov $0x2000,%di; mov $300,%cx; rep insw; jmp 2f; 1: .byte ${code}, ${fields}; 2:`,
    );
    const register = fc.oneof(
      fc.nat(0x3f).map((index) => 0xfee00000 + 16 * index),
      fc.constantFrom(0xfec00000, 0xfec00010, 0xfee00321),
    );
    const write = fc
      .tuple(register, fc.oneof(fc.nat(0x60), fc.nat(0xfffff), fc.integer()))
      .map(([address, value]) => `addr32 addl $${value},%fs:${address}`);
    const parts = fc.tuple(
      fc.array(packet, { maxLength: 3 }),
      fc.array(write, { minLength: 18, maxLength: 18 }),
    );
    fc.assert(
      fc.property(parts, (code) => {
        const { bytes } = bootSector(`${UNREAL_MODE}; again: ${code.flat().join('\n')}; jmp again`);
        expectNoThrow(bytes, { bios: 'qemu', attached: OTHER_DRIVES });
      }),
      runs(30),
    );
  });

  it('random port accesses', () => {
    const bases = [0x20, 0x40, 0x60, 0x70, 0xa0, 0x170, 0x1f0, 0x374, 0x3c0, 0x3c8, 0x3d4, 0x3f4, 0x3f8];
    const port = fc.tuple(fc.constantFrom(...bases), fc.nat(7)).map(([base, offset]) => base + offset);
    const access = fc
      .tuple(port, word, fc.constantFrom(0xec, 0xed, 0xee, 0xee, 0xef))
      .map(([number, value, opcode]) => [...load(0xba, number), ...load(0xb8, value), opcode]);
    const code = fc.array(access, { minLength: 70, maxLength: 70 });
    const jumpBack = load(0xe9, 0x10000 - 70 * 7 - 3);
    fc.assert(
      fc.property(code, machineOptions, (parts, options) =>
        expectNoThrow([...parts.flat(), ...jumpBack], options),
      ),
      runs(60),
    );
  });
});
