import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { BLOCK_POOL } from '../../emulator/memory/block-pool';
import { bootscope } from '../support/cli';
import { connect } from '../support/dap';
import { debugSource } from '../support/debug-run';
import { EXAMPLE_BOOT1, temporaryFolder } from '../support/launch';
import { checkText, safe } from './check/support';

const ENDLESS = '1: inc %eax; jmp 1b';

describe('Guest memory is given back by', () => {
  beforeEach(() => expect(BLOCK_POOL.usage.inUse).toBe(0));
  afterEach(async () => {
    await vi.waitFor(() => expect(BLOCK_POOL.usage.inUse).toBe(0));
    expect(BLOCK_POOL.usage.made).toBeOneOf([1, 2]);
  });

  it('a check, which needs one block at a time', async () => {
    await checkText(safe('nop'), {}, { onProfile: () => expect(BLOCK_POOL.usage.inUse).toBe(0) });
  });

  it('a check that is cancelled', async () => {
    const controller = new AbortController();
    const onProgress = () => BLOCK_POOL.usage.inUse > 0 && controller.abort();
    const options = { maxInstructions: Infinity, signal: controller.signal, onProgress };
    await expect(checkText(safe(ENDLESS), {}, options)).rejects.toThrow(/aborted/);
  });

  it.each([
    [[], 0],
    [['--until', 'nowhere'], 2],
  ])('bootscope run %j', async (flags, status) => {
    const folder = temporaryFolder({ 'a.s': '.code16\ncli; hlt\n' });
    expect(await bootscope(['run', 'a.s', ...flags], folder)).toMatchObject({ status });
  });

  it('a debug run that is closed while it runs and counts lines', async () => {
    const run = await debugSource(ENDLESS);
    await run.travelTo(1_000_000);
    const counts = [run.lineCounts(), run.lineCounts()];
    void run.continue();
    expect(BLOCK_POOL.usage.inUse).toBe(2);
    await run.close();
    expect(await Promise.all([...counts, run.lineCounts()])).toEqual([[], [], []]);
  });

  it('each restart, and the end of the session', async () => {
    const client = connect();
    await client.launch({ program: EXAMPLE_BOOT1 });
    for (let restart = 0; restart < 5; restart++) {
      expect((await client.move('restart', {})).reason).toBe('entry');
    }
    await client.request('disconnect', {});
  });
});
