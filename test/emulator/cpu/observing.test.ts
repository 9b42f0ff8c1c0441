import { describe, expect, it } from 'vitest';
import { ORIGIN, rigWith } from './rig';

const start = (text) => rigWith(text.split(' ').map((byte) => parseInt(byte, 16)));

function depths(text, steps, prepare = () => {}) {
  const rig = start(text);
  prepare(rig);
  const seen = [];
  rig.cpu.afterStep = () => seen.push(rig.cpu.callDepth);
  rig.cpu.run(steps);
  return seen.join('');
}

describe('the call stack', () => {
  it.each([
    ['call; ret', 'e8 01 00 90 c3', '100'],
    ['push %cs; call; lret', '0e e8 01 00 90 cb', '0100'],
    ['call; pop', 'e8 00 00 5e 56', '100'],
    ['call; add to SP; sub', 'e8 00 00 83 c4 02 83 ec 02', '100'],
    ['call; reload SP', 'e8 00 00 e8 00 00 bc 00 7c', '120'],
    ['call; push; pop', 'e8 00 00 50 58', '111'],
    ['a stack that starts at 0', '31 e4 e8 01 00 90 c3', '0100'],
  ])('follows %s', (_, code, expected) => {
    expect(depths(code, expected.length)).toBe(expected);
  });

  it('ends an interrupt at lret $2', () => {
    expect(depths('cd 21 90 ca 02 00', 3, ({ memory }) => memory.write32(4 * 0x21, ORIGIN + 3))).toBe('100');
  });

  it('records where a far call came from and went', () => {
    const { cpu } = start('90 9a 25 00 70 00');
    cpu.run(2);
    expect(cpu.callStack()).toEqual([
      {
        kind: 'far',
        cs: 0,
        eip: 0x7c01,
        address: 0x7c01,
        bits: 16,
        target: 0x725,
        stackAddress: 0x7bfc,
        entered: 2,
      },
    ]);
  });

  it('keeps both ends of a runaway recursion, and its true depth', () => {
    const { cpu } = start('e8 00 00 e8 fd ff');
    cpu.run(5000);
    const frames = cpu.callStack();
    expect(frames.length).toBeLessThanOrEqual(1024);
    expect([cpu.callDepth, frames[0].eip, frames.at(-1).stackAddress]).toEqual([5000, ORIGIN, cpu.sp]);
  });

  it('can end a run when a frame ends', () => {
    const { cpu } = start('e8 02 00 90 f4 e8 01 00 c3 c3');
    cpu.run(1);
    cpu.stopBelowDepth = 1;
    expect([cpu.run(99).kind, cpu.linearPc]).toEqual(['ended', ORIGIN + 3]);
  });
});

describe('code marks', () => {
  it('stop before the instruction, and not again on the way out', () => {
    const { cpu } = start('40 43 eb fc');
    cpu.marks = { isMarked: (address) => address === ORIGIN + 1, arrive: () => true };
    expect([cpu.run(99).kind, cpu.steps, cpu.stoppedAtMark]).toEqual(['ended', 1, true]);
    expect([cpu.run(99).kind, cpu.steps, cpu.instructionAddress]).toEqual(['ended', 4, ORIGIN]);
  });

  it('are reached once for a whole rep', () => {
    const { cpu } = start('b1 09 f3 ac f4');
    const arrivals = [];
    cpu.marks = { isMarked: () => true, arrive: () => !arrivals.push(cpu.steps) };
    cpu.run(99);
    expect(arrivals).toEqual([1, 10]);
  });

  it('are asked about again when the same bytes are written', () => {
    const { cpu, memory } = start('40 eb fd');
    let marked = false;
    cpu.marks = { isMarked: () => marked, arrive: () => true };
    cpu.run(10);
    marked = true;
    expect(cpu.run(10).kind).toBe('limit');
    memory.write8(ORIGIN, 0x40);
    expect([cpu.run(10).kind, cpu.linearPc]).toEqual(['ended', ORIGIN]);
  });
});

describe('events and watches', () => {
  it('see the count of the steps before theirs, and the instruction', () => {
    const { cpu, memory } = start('90 90 c7 06 ff 0f 34 12 90');
    const seen = [];
    const onAccess = (access) => {
      seen.push([cpu.steps, cpu.instructionAddress, access.address, [...access.after]]);
      cpu.endRun();
    };
    memory.watch({ address: 0x1000, length: 1, read: false, write: true, onAccess });
    expect([cpu.run(99).kind, cpu.steps]).toEqual(['ended', 3]);
    expect(seen).toEqual([[2, ORIGIN + 2, 0xfff, [0x34, 0x12]]]);
  });

  it('tell of ports, interrupts and mode switches', () => {
    const { cpu, memory, events } = start('e6 80 cd 21 0f 20 c0 40 0f 22 c0');
    memory.write32(4 * 0x21, ORIGIN + 4);
    cpu.run(5);
    expect(events).toEqual([
      { kind: 'port', port: 0x80, size: 1, write: true, value: 0 },
      { kind: 'software-interrupt', vector: 0x21 },
      { kind: 'mode-switch', from: 'real', to: 'protected' },
    ]);
  });

  it('tell of a long copy in a few pieces', () => {
    const { cpu, memory, events } = start('f3 a5');
    Object.assign(cpu, { si: ORIGIN, di: 0x700, cx: 256 });
    cpu.run(256);
    expect(memory.peekBytes(0x700, 512)).toEqual(memory.peekBytes(ORIGIN, 512));
    expect(events.map(({ transfer }) => transfer)).toMatchObject([
      { kind: 'copy', source: ORIGIN, destination: 0x700, length: 2, remaining: 255 },
      { kind: 'copy', source: ORIGIN + 2, destination: 0x702, length: 510, remaining: 0 },
    ]);
  });

  it('a copy onto its own source repeats the pattern', () => {
    const { cpu, memory } = start('f3 a4');
    memory.poke(0x1000, Uint8Array.of(1, 2, 3));
    Object.assign(cpu, { si: 0x1000, di: 0x1003, cx: 8 });
    cpu.run(8);
    expect([...memory.peekBytes(0x1000, 12)]).toEqual([1, 2, 3, 1, 2, 3, 1, 2, 3, 1, 2, 0]);
  });
});
