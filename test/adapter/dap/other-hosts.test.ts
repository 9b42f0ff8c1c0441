import { linkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { connect } from '../../support/dap';
import { temporaryFolder } from '../../support/launch';

const SOURCE = '.code16\nstart: nop\n inc %ax\n inc %bx\n cli\n hlt\n';

async function launched(text = SOURCE, attributes = {}) {
  const folder = temporaryFolder({ 'boot.s': text });
  const client = connect();
  const program = join(folder, 'boot.s');
  const stop = await client.launch({ program, ...attributes });
  const breakOn = async (path, ...lines) =>
    (
      await client.request('setBreakpoints', {
        source: { path },
        breakpoints: lines.map((line) => ({ line })),
      })
    ).breakpoints;
  return { client, folder, program, breakOn, stop };
}

describe('a breakpoint that is not verified keeps its line', () => {
  it('before the launch', async () => {
    const { breakpoints } = await connect().request('setBreakpoints', {
      source: { path: '/boot.s' },
      breakpoints: [{ line: 7 }],
    });
    expect(breakpoints).toMatchObject([{ verified: false, line: 7 }]);
  });

  it('past the last code, in another file, and with a bad condition', async () => {
    const { client, folder, program, breakOn } = await launched();
    expect(await breakOn(program, 3, 40)).toMatchObject([
      { verified: true, line: 3 },
      { verified: false, line: 40 },
    ]);
    expect(await breakOn(join(folder, 'other.s'), 5)).toMatchObject([{ verified: false, line: 5 }]);
    const bad = await client.request('setBreakpoints', {
      source: { path: program },
      breakpoints: [{ line: 4, condition: '((' }],
    });
    expect(bad.breakpoints).toMatchObject([{ verified: false, line: 4 }]);
  });
});

it('answers terminate, and then says that it has terminated', async () => {
  const { client } = await launched();
  const terminated = client.event('terminated');
  await client.request('terminate', {});
  await terminated;
  expect(client.messages.slice(-2).map(({ command, event }) => command ?? event)).toEqual([
    'terminate',
    'terminated',
  ]);
  await client.request('disconnect', {});
});

it('counts as unreadable only the bytes before the next readable one', async () => {
  const { client } = await launched();
  const read = async (memoryReference, offset, count) => {
    const { data, unreadableBytes } = await client.request('readMemory', { memoryReference, offset, count });
    return [Buffer.from(data, 'base64').length, unreadableBytes];
  };
  expect(await read('0x0', -16, 64)).toEqual([0, 16]);
  expect(await read('0x7c00', 0, 64)).toEqual([64, 0]);
  // With A20 off, the last megabyte folds onto the one before it, and nothing follows.
  expect(await read('0x2000000', -8, 64)).toEqual([8, 56]);
  expect(await read('0x0', 0, 3 * 2 ** 20)).toEqual([2 ** 20, 0]);
});

it('takes a file under another of its names, and shows it by that name', async () => {
  const { client, folder, program, breakOn } = await launched();
  const alias = join(folder, 'alias.s');
  linkSync(program, alias);
  expect(await breakOn(alias, 4)).toMatchObject([{ verified: true, line: 4 }]);
  expect(await client.move('continue')).toMatchObject({ reason: 'breakpoint' });
  expect((await client.frames())[0]).toMatchObject({ source: { path: alias }, line: 4 });
});

it('ignores breakpoints in a run without debugging', async () => {
  const program = join(temporaryFolder({ 'boot.s': SOURCE }), 'boot.s');
  const client = connect();
  await client.request('setBreakpoints', { source: { path: program }, breakpoints: [{ line: 3 }] });
  await client.request('setFunctionBreakpoints', { breakpoints: [{ name: 'start' }] });
  expect(await client.launch({ program, noDebug: true })).toMatchObject({ reason: 'halt' });
});

it('shows a long search of the past as progress that can be cancelled', async () => {
  const program = join(
    temporaryFolder({ 'boot.s': '.code16\nmov $3000000,%ecx\n1: addr32 loop 1b\ncli\nhlt\n' }),
    'boot.s',
  );
  const client = connect();
  await client.request('initialize', { adapterID: 'bootscope', supportsProgressReporting: true });
  await client.request('launch', { program, stopOnEntry: false });
  await client.move('configurationDone', {});
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  try {
    const [started, stopped] = [client.event('progressStart'), client.event('stopped')];
    await client.request('whoWrote', { expression: '%bp' });
    vi.advanceTimersByTime(500);
    const { progressId, cancellable } = (await started).body;
    expect(cancellable).toBe(true);
    await client.request('cancel', { progressId });
    expect((await stopped).body.reason).toBe('pause');
    expect(client.messages.some(({ event }) => event === 'progressEnd')).toBe(true);
  } finally {
    vi.useRealTimers();
  }
});

describe('after an edit during the run', () => {
  const LOOP = '.code16\nstart: mov $5,%cx\nagain: inc %ax\n inc %bx\n loop again\n cli\n hlt\n';

  /** Stopped on `inc %bx`, in the loop's third round. */
  async function inThirdRound() {
    const parts = await launched(LOOP);
    await parts.breakOn(parts.program, 4);
    for (let round = 0; round < 3; round++) await parts.client.move('continue');
    const edit = (text) => {
      writeFileSync(parts.program, text);
      parts.client.session.sources.refresh();
    };
    const restartHere = async () => {
      const restarted = parts.client.event('output', ({ output }) => output.startsWith('Restarted'));
      const stopped = restarted.then(() => parts.client.event('stopped'));
      await parts.client.session.restartHere();
      return (await stopped).body;
    };
    return { ...parts, edit, restartHere, line: async () => (await parts.client.frames())[0].line };
  }

  it('frames and breakpoints are on the lines where the text now is', async () => {
    const { client, program, breakOn, edit, line } = await inThirdRound();
    edit(`# two new\r\n# lines\r\n${LOOP.replaceAll('\n', '\r\n')}`);
    expect(await line()).toBe(6);
    expect(await breakOn(program, 1, 8)).toMatchObject([
      { verified: false, line: 1, message: expect.stringContaining('Restart') },
      { verified: true, line: 8 },
    ]);
    await client.move('continue');
    expect([await line(), await client.evaluate('%cx')]).toEqual([8, expect.stringMatching(/^0x0000/)]);
  });

  it('a restart comes back to the same round of the loop, with the new bytes', async () => {
    const { client, edit, restartHere, line } = await inThirdRound();
    edit(LOOP.replace('again: inc %ax', ' xor %ax,%ax\nagain: add $0x10,%ax'));
    await restartHere();
    expect(await line()).toBe(5);
    expect(await client.evaluate('%ax')).toMatch(/^0x0030/);
    // The breakpoint has moved with its line.
    await client.move('continue');
    expect([await line(), await client.evaluate('%ax')]).toEqual([5, expect.stringMatching(/^0x0040/)]);
  });

  it('takes the last round if there are now fewer, and says so if there is none', async () => {
    const { edit, restartHere } = await inThirdRound();
    edit(LOOP.replace('$5', '$2'));
    expect((await restartHere()).text).toBe('Line 4 now runs 2 times, not 3. This is the last.');
    edit(LOOP.replace('mov $5,%cx', 'cli; hlt'));
    expect((await restartHere()).text).toMatch(/^The program no longer comes to line 4\./);
  });

  it('keeps the old run if the new text has an error', async () => {
    const { client, edit } = await inThirdRound();
    edit(LOOP.replace('inc %ax', 'inx %ax'));
    await expect(client.session.restartHere()).rejects.toThrow(/inx/);
    expect(await client.evaluate('%cx')).toMatch(/^0x0003/);
  });
});
