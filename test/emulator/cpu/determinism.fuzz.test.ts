// Time travel rests on this: the state after N steps does not depend on how they were run.
import { describe, expect, it } from 'vitest';
import { describeWith } from '../../support/oracles';
import { integerCase } from './lab/integer-programs';
import { casesOnRig } from './lab/lab';
import { protectionCase } from './lab/protection-programs';
import { createRandom, FUZZ_SCALE, FUZZ_SEED } from './random';
import { ORIGIN, rigWith } from './rig';

const TIMEOUT = { timeout: 120_000 * FUZZ_SCALE };
const word = (value) => [value & 0xff, (value >> 8) & 0xff];

/** Random bytes, salted with loops, string instructions and writes aimed at the code itself. */
function wildProgram({ pick, below, oneIn }) {
  const nearCode = () => word(oneIn(3) ? below(0x10000) : ORIGIN - 0x100 + below(0x400));
  const arithmetic = () => [(below(8) << 3) | below(4), pick([0xc0, 0xc0, 0]) | below(64)];
  const simple = () =>
    pick([arithmetic, arithmetic, () => [0x40 + below(0x20)], () => [0xd1, 0xc0 + below(64)]])();
  const pieces = [
    () => [below(256), below(256)],
    simple,
    simple,
    () => [0xbe, ...nearCode(), 0xbf, ...nearCode(), 0xb9, ...word(below(oneIn(4) ? 3000 : 40))],
    () => [pick([0xfc, 0xfc, 0xfd]), ...pick([[], [0x66]]), 0xf3, pick([0xa4, 0xa5, 0xaa, 0xab, 0xa6])],
    () => [pick([0xfe, 0xff]), 0x06, ...nearCode()],
    () => [0x70 + below(16), below(256)],
    () => [0xe8, 2, 0, 0xeb, 1, 0xc3],
    (body = Array.from({ length: below(4) }, simple).flat()) => [
      0xb9,
      below(200),
      0,
      ...body,
      0xe2,
      -2 - body.length,
    ],
    () => pick([[0xfb], [0xfa], [0x16, 0x17], [0xe6, 0x92], [0xe4, 0x40], [0x0f, 0x31]]),
  ];
  const code = Array.from({ length: 150 }, () => pick(pieces)()).flat();
  return [...code, 0xea, ...word(ORIGIN), 0, 0];
}

function wildRig(code, overrides) {
  const rig = rigWith(code, overrides);
  // Every vector skips a byte: push %bp; mov %sp,%bp; incw 2(%bp); pop %bp; iret
  rig.memory.loadRom(0xf0000, Uint8Array.of(0x55, 0x89, 0xe5, 0xff, 0x46, 0x02, 0x5d, 0xcf));
  for (let vector = 0; vector < 256; vector++) rig.memory.write32(4 * vector, 0xf0000000);
  rig.cpu.setAlarm(50);
  return rig;
}

/** Gives a rig a timer, an A20 port, marks, and a log of everything that a debugger would be told. */
function observe(makeRig, isMarked, arrive) {
  let log = [];
  const note = (...entry) => log.push(`${cpu.steps} ${entry.join(' ')}`);
  const { cpu, memory } = makeRig({
    alarm() {
      cpu.setInterruptLine(true);
      cpu.setAlarm(cpu.steps + 1 + (cpu.steps % 397));
    },
    readPort: () => cpu.steps,
    writePort(port, _size, value) {
      if (port === 0x92) memory.a20 = (value & 2) !== 0;
    },
    jumpsToItself: () => cpu.steps % 7 === 0,
    arriveAtEntry: () => note('entry'),
    emit(event) {
      if (event.kind !== 'string-transfer') return note(cpu.instructionAddress, JSON.stringify(event));
      const { destination, length, itemSize, backwards, remaining } = event.transfer;
      const rounds = length / itemSize;
      for (let round = 0; round < rounds; round++) {
        const address = destination + itemSize * (backwards ? rounds - 1 - round : round);
        log.push(`${cpu.steps + round} round ${address} ${remaining + rounds - 1 - round}`);
      }
    },
  });
  cpu.marks = { isMarked, arrive: (address) => note('arrive', address) && arrive() };
  return {
    cpu,
    memory,
    save: () => ({ cpu: cpu.save(), memory: memory.save(), log: [...log] }),
    restore(saved) {
      cpu.restore(saved.cpu);
      memory.restore(saved.memory);
      log = [...saved.log];
    },
    /** Pushes past a dead end, which is an input like any other. */
    run(steps, total) {
      const { kind } = cpu.run(Math.min(steps, total - cpu.steps));
      if (kind === 'limit' || kind === 'ended' || cpu.steps === total) return;
      cpu.set('eip', (cpu.get('eip') + 1) & 0xffff);
      cpu.completeStep();
    },
  };
}

function checkAgainstSingleSteps(makeRig, total, random, forgetEvery) {
  const { below, pick, oneIn } = random;
  const spacing = pick([3, 61, 1021]);
  const isMarked = (address) => address % spacing === 0;

  // The reference keeps nothing cached.
  const reference = observe(makeRig, isMarked, () => false);
  while (reference.cpu.steps < total) {
    reference.run(1, total);
    if (reference.cpu.steps % forgetEvery === 0) reference.cpu.forgetDecodedCode();
  }
  const expected = reference.save();

  const subject = observe(makeRig, isMarked, () => oneIn(4));
  const { cpu, memory } = subject;
  cpu.setCompileThreshold(pick([30, 300, Infinity]));
  const saves = [subject.save()];
  const watch = () => {
    const address = pick([ORIGIN - 0x80, 0x20000, 0x22000, below(0x10000)]);
    const onAccess = () => pick([() => cpu.endRun(), () => cpu.forgetDecodedCode(), () => {}])();
    return memory.watch({ address, length: below(0x200), read: oneIn(2), write: true, onAccess });
  };
  let unwatch;
  let restores = 0;
  while (cpu.steps < total) {
    subject.run(pick([1, 1 + below(20), 1 + below(2000)]), total);
    if (oneIn(20) && saves.length < 20) saves.push(subject.save());
    if (oneIn(40) && restores++ < 4) subject.restore(pick(saves));
    if (oneIn(10)) cpu.afterStep = oneIn(4) ? () => {} : undefined;
    if (oneIn(10)) unwatch = unwatch ? unwatch() : watch();
  }
  const actual = subject.save();
  const firstDifference = expected.log.findIndex((entry, index) => entry !== actual.log[index]);
  expect(actual.log[firstDifference]).toBe(expected.log[firstDifference]);
  expect(actual.log.length).toBe(expected.log.length);
  expect(actual.cpu).toEqual(expected.cpu);
  expect(memory.matches(expected.memory)).toBe(true);
  for (const each of [reference, subject]) each.memory.release();
}

describe('slicing, marks, watches, snapshots and compiling change nothing', () => {
  it('in self-modifying random code under a timer', TIMEOUT, () => {
    const random = createRandom(FUZZ_SEED);
    for (let run = 0; run < 25 * FUZZ_SCALE; run++) {
      const code = wildProgram(random);
      checkAgainstSingleSteps((overrides) => wildRig(code, overrides), 5000, random, 1);
    }
  });
});

describeWith(['gnu'], 'nor do they across modes, tasks and paging', () => {
  it('in random protected-mode programs', TIMEOUT, () => {
    const random = createRandom(FUZZ_SEED);
    for (let run = 0; run < 2 * FUZZ_SCALE; run++) {
      const cases = Array.from({ length: 30 }, () => random.pick([integerCase, protectionCase])(random));
      for (const program of cases) {
        if (program.mode !== 'real' && random.oneIn(4))
          program.setup = `call enable_paging; ${program.setup ?? ''}`;
      }
      checkAgainstSingleSteps(casesOnRig(cases), 120_000, random, 7);
    }
  });
});
