import { describe, expect, it } from 'vitest';
import { CHECKPOINT_INTERVAL } from '../../../adapter/debugger/time/history';
import { debugSource, runToLabel } from '../../support/debug-run';

describe('after an edit in the past', () => {
  // Each round is at least three steps, so the run passes several checkpoints.
  const ROUNDS = CHECKPOINT_INTERVAL;
  const SUM = `mov $${ROUNDS},%ecx
    movl $1,0x500
    xor %eax,%eax
    ready: nop
    1: add 0x500,%eax
    dec %ecx
    jnz 1b
    done: cli
    hlt`;

  /** Runs to the end, goes back to `ready`, and makes the edit there. */
  async function edited(target, value) {
    const run = await debugSource(SUM);
    await runToLabel(run, 'ready');
    const ready = run.machine.steps;
    await runToLabel(run, 'done');
    const end = run.machine.steps;
    expect(run.value('eax')).toBe(ROUNDS);
    await run.travelTo(ready);
    run.assign(target, value);
    return { run, end };
  }

  it('Step Back at the end stays in the new future', async () => {
    const { run } = await edited('dword[0x500]', 2);
    await runToLabel(run, 'done');
    await run.stepBack();
    expect([run.line(), run.value('eax')]).toEqual(['jnz 1b', 2 * ROUNDS]);
  });

  it('a jump to a later moment runs the new future', async () => {
    const { run, end } = await edited('eax', 5);
    await run.travelTo(end);
    expect(run.value('eax')).toBe(ROUNDS + 5);
  });
});

it('Who Wrote This? names the user for the bytes of an edit, and for no byte beside them', async () => {
  const writerOf = async (address) => {
    const run = await debugSource('movl $0x01010101,0x500\nedit: nop\ncli\nhlt');
    await runToLabel(run, 'edit');
    run.assign('word[0x501]', 0x0202);
    await run.continue();
    const { message } = await run.whoWrote({ address });
    return /yourself/.test(message) ? 'the user' : run.line();
  };
  const store = 'movl $0x01010101,0x500';
  expect(await Promise.all([0x500, 0x501, 0x502, 0x503].map(writerOf))).toEqual([
    store,
    'the user',
    'the user',
    store,
  ]);
});
