import { join } from 'node:path';
import { expect, it } from 'vitest';
import { connect } from '../../support/dap';
import { temporaryFolder } from '../../support/launch';

const NESTED = `.code16
  start: call one
  one: call two
  two: call three
  three: cli; hlt
`;

async function halted(conventions) {
  const client = connect();
  const program = join(temporaryFolder({ 'boot.s': NESTED }), 'boot.s');
  await client.request('initialize', conventions);
  await client.request('launch', { program, stopOnEntry: false });
  await client.move('configurationDone', {});
  return client;
}

it('gives the call stack in the pages that are asked for', async () => {
  const client = await halted({});
  const page = async (startFrame, levels) => {
    const { stackFrames, totalFrames } = await client.request('stackTrace', {
      threadId: 1,
      startFrame,
      levels,
    });
    return [stackFrames.map(({ line }) => line), totalFrames];
  };
  expect(await page(0, 1)).toEqual([[5], 4]);
  expect(await page(1, 2)).toEqual([[4, 3], 4]);
  expect(await page(3, 2)).toEqual([[2], 4]);
});

it.each([
  [true, true, 5, 15],
  [true, false, 5, 14],
  [false, true, 4, 15],
  [false, false, 4, 14],
])(
  'with linesStartAt1 %s and columnsStartAt1 %s, hlt is at %i:%i',
  async (linesStartAt1, columnsStartAt1, line, column) => {
    const client = await halted({ linesStartAt1, columnsStartAt1 });
    expect((await client.frames())[0]).toMatchObject({ line, column });
  },
);
