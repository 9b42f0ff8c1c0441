import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { boot, build, machineFor, programPath, runToEnd } from './rig';

const [A, RIGHT, CAPS_LOCK] = [0x1e, 0xe04d, 0x3a];
const ECHO = '1: xor %ah,%ah; int $0x16; out %al,$0xe9; jmp 1b';

const machineWith = (name, options) =>
  machineFor(build(readFileSync(programPath(name), 'utf8')).bytes, options);

function runFor(machine, milliseconds) {
  for (let left = milliseconds; left > 0;) left -= machine.run(1_000_000).milliseconds;
}

describe('A held key', () => {
  const started = () => {
    const machine = machineWith('held-key.S');
    runFor(machine, 100);
    return machine;
  };

  it('stays down until it is let go', () => {
    const machine = started();
    const start = machine.cpu.get('ebp');
    machine.moveKey({ scanCode: RIGHT, down: true });
    runFor(machine, 1000);
    expect([machine.debugPortText, machine.heldKeys]).toEqual(['E0 4D ', [RIGHT]]);
    machine.moveKey({ scanCode: RIGHT, down: false });
    runFor(machine, 1000);
    expect([machine.debugPortText, machine.heldKeys]).toEqual(['E0 4D E0 CD ', []]);
    // Two pixels on each of a second's 18.2 ticks.
    expect((machine.cpu.get('ebp') - start) / 2).toBeOneOf([18, 19]);
  });

  it('is down for a tick even if it is let go before the program runs', () => {
    const machine = started();
    const start = machine.cpu.get('ebp');
    for (const down of [true, false]) machine.moveKey({ scanCode: RIGHT, down });
    runFor(machine, 1000);
    expect((machine.cpu.get('ebp') - start) / 2).toBeOneOf([1, 2]);
  });

  it('repeats, but not while the program does not read', () => {
    const { machine } = boot(ECHO);
    for (let repeat = 0; repeat < 3; repeat++) {
      for (let unread = 0; unread < 5; unread++) machine.moveKey({ scanCode: A, down: true });
      runToEnd(machine);
    }
    expect(machine.debugPortText).toBe('aaa');
  });

  it('sends no release for a key that is not down', () => {
    const machine = started();
    machine.moveKey({ scanCode: A, down: false });
    runFor(machine, 200);
    expect(machine.debugPortText).toBe('');
  });

  it("brings the machine's Caps Lock into line first", () => {
    const { machine } = boot(ECHO);
    for (const on of [false, true, true, false]) {
      machine.moveKey({ scanCode: A, down: true, lock: { scanCode: CAPS_LOCK, on } });
      machine.moveKey({ scanCode: A, down: false });
    }
    runToEnd(machine);
    expect(machine.debugPortText).toBe('aAAa');
  });
});

it('gives the words of SeaBIOS for scripted Control keys, and calls the hook on int 15h', () => {
  const machine = machineWith('keys.s', { keys: '<Ctrl-2><Ctrl-6><Ctrl--><Ctrl-Tab>' });
  expect(runToEnd(machine).kind).toBe('key-wait');
  expect(machine.debugPortText).toBe('0300 0001 \n071E 0001 \n0C1F 0001 \n9400 0001 \n');
});
