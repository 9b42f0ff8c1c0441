import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DebugRun } from '../../../adapter/debugger';
import { callFrames } from '../../../adapter/debugger/inspect/frames';
import { applyInput } from '../../../adapter/debugger/time/inputs';
import { createMachine } from '../../../adapter/launch';
import { parseKeys } from '../../../emulator';
import { debugSource, transfersOf } from '../../support/debug-run';
import { EXAMPLE_BOOT1, launchFile, launchSource } from '../../support/launch';

const seed = Number(process.env.FUZZ_SEED ?? 4);
const numRuns = 6 * Number(process.env.FUZZ_SCALE ?? 1);

const DISK_AND_KEYS = `.code16
again: mov $1,%ah
  int $0x16
  jz 1f
  xor %ah,%ah
  int $0x16
  mov $0x0e,%ah
  int $0x10
  add %al,0x8001
1: incb 0x8000
  mov $0x0301,%ax
  call transfer
  mov $0x0201,%ax
  call transfer
  testb $7,0x8000
  jnz again
  int $0x19
transfer: mov $0x8000,%bx
  mov (%bx),%cx
  and $3,%cx
  add $2,%cx
  mov $0x80,%dx
  int $0x13
  ret`;

const SELF_MODIFYING = `.code16
  movl $tick,0x1c*4
again: mov $1,%ax
  add %ax,again+1
  xorb $8,flip
flip: inc %bx
  call work
  testb $0xff,again+1
  jnz again
  hlt
  jmp again
work: mov $0x9000,%di
  mov $40,%cx
  rep stosw
  ret
tick: incw 0x500
  xorb $1,%cs:again+2
  iret`;

function stateOf(machine) {
  const hash = createHash('sha1').update(machine.memory.peekBytes(0, 0x110000));
  for (let lba = 0; lba < 8; lba++) hash.update(machine.disk.readSector(lba));
  return {
    steps: machine.steps,
    registers: machine.cpu.registers(),
    calls: machine.cpu.callStack(),
    a20: machine.a20,
    screen: machine.screen(),
    memoryAndDisk: hash.digest('hex'),
  };
}

/** A bare machine, with no history and no debugger, run once from power-on. */
function freshMachine(launch, inputs, steps) {
  const machine = createMachine(launch);
  const runTo = (moment) => {
    while (machine.steps < moment) machine.run(moment - machine.steps);
  };
  for (const logged of inputs.filter((each) => each.steps <= steps)) {
    runTo(logged.steps);
    applyInput(machine, logged.input);
  }
  runTo(steps);
  return machine;
}

const MOVES = {
  leap: (run, size) => run.travelTo(run.machine.steps + size),
  leapBack: (run, size) => run.travelTo(Math.max(0, run.machine.steps - size)),
  hop: (run, size) => run.travelTo(run.machine.steps + (size % 500)),
  step: (run) => run.stepIn('instruction'),
  stepBack: (run) => run.stepBack('instruction'),
  lineBack: (run) => run.stepBack(),
  whoWrote: (run) => run.whoWrote({ address: 0x8000 }),
  look: (run) => run.inlineValues(run.launch.images[0].path),
  key: (run, size) => run.pressKey(parseKeys('abc')[size % 3]),
  setMemory: (run, size) => run.writeMemory(0x8001, Uint8Array.of(size)),
  setRegister: (run, size) => run.edits.assign(run.compile('fs'), size & 0xff),
};

describe('a random walk through time', () => {
  it.each([
    ['boot1', () => launchFile(EXAMPLE_BOOT1), 3000],
    ['disk writes, keys and reboots', () => launchSource(DISK_AND_KEYS, { keys: 'hello' }), 3000],
    ['self-modifying code under a timer', () => launchSource(SELF_MODIFYING), 2_400_000],
  ])('always equals a fresh run: %s', async (_, makeLaunch, longestLeap) => {
    const launch = makeLaunch();
    const move = fc.tuple(fc.constantFrom(...Object.keys(MOVES)), fc.integer({ min: 1, max: 1000 }));
    const property = fc.asyncProperty(fc.array(move, { minLength: 12, maxLength: 12 }), async (moves) => {
      const run = new DebugRun(launch, { realTime: false, historyBudget: 512 * 1024 });
      await run.start();
      for (const [name, size] of moves) {
        await MOVES[name](run, name.startsWith('leap') ? Math.ceil((size * longestLeap) / 1000) : size);
        const fresh = freshMachine(launch, run.history.inputs, run.machine.steps);
        expect(stateOf(run.machine)).toEqual(stateOf(fresh));
      }
      const straight = new DebugRun(launch);
      straight.history.adoptInputs(run.history.inputs);
      await straight.travelTo(run.machine.steps);
      expect(transfersOf(run)).toEqual(transfersOf(straight));
      expect(callFrames(run, Infinity)).toEqual(callFrames(straight, Infinity));
    });
    await fc.assert(property, { seed, numRuns, endOnFailure: true });
  });
});

describe('history', () => {
  const READ_KEY = 'xor %ah,%ah\nint $0x16\nmov %al,%bl\ncli\nhlt';

  it('replays a key, until a change in the past starts a new future', async () => {
    const run = await debugSource(READ_KEY);
    await run.stepIn();
    run.pressKey(parseKeys('a')[0]);
    await run.continue();
    await run.reverseContinue();
    await run.continue();
    expect(run.value('bl')).toBe(0x61);

    await run.travelTo(run.history.inputs[0].steps - 1);
    run.pressKey(parseKeys('b')[0]);
    await run.continue();
    expect([run.value('bl'), run.history.inputs.length, run.history.branch]).toEqual([0x62, 1, 1]);
  });

  it('prints on the way to a moment that is new, and not to one that it has seen', async () => {
    const run = await debugSource('int $0x12\nnop');
    const entry = run.machine.steps;
    for (const steps of [entry + 3, entry, entry + 3]) await run.travelTo(steps);
    expect(run.output.filter((line) => line.startsWith('int 12h'))).toHaveLength(1);
  });

  it('thins its checkpoints to stay within the budget, and still reaches the start', async () => {
    const historyBudget = 1024 * 1024;
    const source = 'mov $0x1000,%bx\nmov %bx,%es\n1: inc %ax\nmov $0x8000,%cx\nrep stosw\njmp 1b';
    const run = await debugSource(source, {}, { historyBudget });
    const entry = run.machine.steps;
    await run.travelTo(30_000_000);
    expect(run.history.usage.bytes).toBeLessThanOrEqual(historyBudget);
    expect(run.history.usage.checkpoints).toBeGreaterThan(3);
    await run.travelTo(entry);
    expect([run.value('ip'), run.value('word[0x10000]')]).toEqual([0x7c00, 0]);
  });

  it('can be paused in a long search, at a true moment', async () => {
    const run = await debugSource('cli\n1: inc %ebx\njmp 1b');
    const entry = run.machine.steps;
    await run.travelTo(entry + 5_000_000);
    const stopped = run.whoWrote({ register: 'bp' });
    setImmediate(() => run.pause());
    expect((await stopped).reason).toBe('pause');
    expect(run.value('ebx')).toBe(Math.floor((run.machine.steps - entry) / 2));
  });
});
