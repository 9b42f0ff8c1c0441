import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parseKeys } from '../../../emulator';
import { programPath } from '../../emulator/machine/rig';
import { debugSource, runToLabel } from '../../support/debug-run';

const RIGHT = 0xe04d;
const POLL = 'mov $1,%ah; int $0x16';
const program = (name) => readFileSync(programPath(name), 'utf8');
const waitLines = (run) => run.output.filter((line) => line.startsWith('Waiting for a key'));

const untilWaiting = (run) =>
  new Promise((resolve) => {
    const unsubscribe = run.on('progress', () => run.waitingForKey && (unsubscribe(), resolve()));
  });

describe('A held key', () => {
  /** Holds Right for five frames, and notes the block's place after each of ten. */
  async function played() {
    const run = await debugSource(program('held-key.S'));
    const frames = [];
    for (let frame = 0; frame < 10; frame++) {
      await runToLabel(run, 'loop');
      if (frame === 2 || frame === 7) run.moveKey({ scanCode: RIGHT, down: frame === 2 });
      frames.push(frameOf(run));
    }
    return { run, frames };
  }
  const frameOf = ({ machine }) => ({
    steps: machine.steps,
    place: machine.cpu.get('ebp') & 0xffff,
    held: machine.heldKeys,
    codes: machine.debugPortText,
  });

  it('is replayed exactly', async () => {
    const { run, frames } = await played();
    expect(frames.map(({ place }) => place - frames[0].place)).toEqual([0, 0, 0, 2, 4, 6, 8, 10, 10, 10]);
    expect(frames[9].codes).toBe('E0 4D E0 CD ');
    for (const index of [4, 0, 9, 2, 7, 1, 8]) {
      await run.travelTo(frames[index].steps);
      expect(frameOf(run)).toEqual(frames[index]);
    }
  });

  it('is let go when an edit discards the future in which it was', async () => {
    const { run, frames } = await played();
    await run.travelTo(frames[4].steps);
    run.assign('%si', 1);
    await runToLabel(run, 'loop');
    expect(frameOf(run)).toMatchObject({ place: frames[4].place, held: [], codes: 'E0 4D E0 CD ' });
  });

  it('keeps the future when a key that is not down is let go', async () => {
    const { run, frames } = await played();
    await run.travelTo(frames[0].steps);
    run.moveKey({ scanCode: RIGHT, down: false });
    expect(run.history.frontier).toBe(frames[9].steps);
  });

  it('is not lost when it comes before the run has begun to move', async () => {
    const run = await debugSource('xor %ah,%ah\nint $0x16\ncli\nhlt');
    const stopped = run.continue();
    run.moveKey({ scanCode: 0x1e, down: true });
    expect([(await stopped).reason, run.value('al')]).toEqual(['halt', 0x61]);
  });
});

describe('The console', () => {
  it.each([
    ['a protected-mode clock', program('protected-clock.S').replace('$1300', '$100'), 0],
    ['a game', `push $0xb800; pop %es; mov $100,%cx; 1: hlt; incb %es:0; ${POLL}; loop 1b; cli; hlt`, 0],
    ['a pause after one look at the keyboard', `${POLL}; mov $100,%cx; 1: hlt; loop 1b; cli; hlt`, 0],
    ['a poll on every other tick', `mov $100,%cx; 1: hlt; hlt; ${POLL}; loop 1b; cli; hlt`, 1],
    [
      'a countdown',
      `mov $5,%cx; 1: mov $25,%di; 2: hlt; ${POLL}; dec %di; jnz 2b; out %al,$0xe9; loop 1b; cli; hlt`,
      1,
    ],
  ])('tells of a wait for a key in %s', async (_, source, times) => {
    const run = await debugSource(source);
    expect((await run.continue()).reason).toBe('halt');
    expect(waitLines(run)).toHaveLength(times);
  });

  it('counts the calls for a key that repeats, and shows each prompt', async () => {
    const run = await debugSource(`
    1: xor %ah,%ah; int $0x16; out %al,$0xe9; cmp $13,%al; jne 1b
      .irp letter,'N','e','x','t'; mov $\\letter,%al; out %al,$0xe9; .endr
      jmp 1b`);
    void run.continue();
    await untilWaiting(run);
    for (const key of parseKeys(`${'a'.repeat(20)}\n`)) {
      run.pressKey(key);
      await untilWaiting(run);
    }
    expect(run.output.slice(run.output.indexOf(waitLines(run)[0]) + 1)).toEqual([
      ...Array(3).fill("int 16h/00h: wait for a key, 'a' (scan code 0x1e)"),
      '(the same call 17 more times)',
      'int 16h/00h: wait for a key, 0x0d (scan code 0x1c)',
      `port 0xe9: ${'a'.repeat(20)}Next`,
    ]);
    await run.close();
  });
});
