import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { bootscope } from '../../support/cli';
import { debug } from '../../support/debug-run';
import { launchFile, temporaryFolder } from '../../support/launch';

describe('a file in `sources` needs seven eighths of the bytes to agree', () => {
  const COUNT = 96;
  const move = (index) => `mov $${(index + 1) * 259},%bx`;
  const program = (line) => `.code16\n${Array.from({ length: COUNT }, (_, at) => line(at)).join('\n')}\n`;

  /** How many of the binary's instructions, three bytes each, are shown as lines of the source. */
  async function linesShown(line) {
    const source = program(move);
    const folder = temporaryFolder({ 'source.s': source, 'other.s': program(line) });
    await bootscope(['build', 'other.s', '-o', 'binary'], folder);
    const run = await debug(launchFile(join(folder, 'binary'), { sources: ['source.s'] }), source);
    const located = Array.from({ length: COUNT }, (_, index) => run.sourceMap.locate(0x7c00 + 3 * index));
    return located.filter(Boolean).length;
  }

  it('and is shown for a binary in which one byte in twelve differs', async () => {
    const withAnotherRegister = (index) => (index % 4 === 3 ? move(index).replace('bx', 'cx') : move(index));
    expect(await linesShown(withAnotherRegister)).toBe(COUNT);
  });

  it('and is not shown for one in which one byte in six differs', async () => {
    expect(await linesShown((index) => (index % 6 === 5 ? 'cld; cld; cld' : move(index)))).toBe(0);
  });
});
