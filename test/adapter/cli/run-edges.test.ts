import { describe, expect, it } from 'vitest';
import { bootscope, runReport } from '../../support/cli';
import { temporaryFolder } from '../../support/launch';

const folderWith = (...lines) => temporaryFolder({ 'boot.s': `.code16\n${lines.join('\n')}\ncli\nhlt\n` });
const send = (port) => (letter) => `mov $${port},%dx; mov $'${letter}',%al; out %al,%dx`;
const [serial, debugPort] = [send(0x3f8), send(0xe9)];

describe('--until-text', () => {
  const reasonAfter = async (...lines) =>
    (await runReport(['boot.s', '--until-text', 'ok'], folderWith(...lines))).stop.reason;

  it('finds text on one port while another is written between its letters', async () => {
    expect(await reasonAfter(serial('o'), debugPort('x'), serial('k'))).toBe('until');
  });

  it('does not put text together from two ports', async () => {
    expect(await reasonAfter(serial('o'), debugPort('k'))).toBe('halt');
  });
});

it('--dump reaches the last byte of memory, and no further', async () => {
  const folder = folderWith();
  expect((await runReport(['boot.s', '--dump', '0x1fffffe:2'], folder)).memory).toEqual({
    '0x1fffffe': '0000',
  });
  const { status, stderr } = await bootscope(['run', 'boot.s', '--dump', '0x1fffffe:3'], folder);
  expect([status, stderr]).toEqual([2, expect.stringContaining('past the end of memory')]);
});
