import { describe, expect, it } from 'vitest';
import { runReport } from '../../support/cli';
import { temporaryFolder } from '../../support/launch';
import { END_OF_INTERRUPT, hook } from '../machine/rig';

const put = (port, value) => `mov $${port},%dx; mov $${value},%al; out %al,%dx`;
const get = (port) => `mov $${port},%dx; in %dx,%al`;
/** As drivers do at first: clears the FIFO, and throws away what may have been waiting. */
const START = `${put(0x3fa, 7)}; ${get(0x3fd)}; ${get(0x3f8)}`;
const SEND_DASH = `8: ${get(0x3fd)}; test $0x20,%al; jz 8b; ${put(0x3f8, 45)}`;

describe('Serial input reaches, whole and in order, a program that', () => {
  it.each([
    [
      'polls the port',
      `${START}; 1: ${get(0x3fd)}; test $1,%al; jz 1b; ${get(0x3f8)}; out %al,$0xe9; jmp 1b`,
    ],
    [
      'sends before it empties the port',
      `mov $20,%cx; 2: ${SEND_DASH}; loop 2b; ${START}; 1: ${get(0x3fd)}; test $1,%al; jz 1b; ${get(0x3f8)}; out %al,$0xe9; jmp 1b`,
    ],
    [
      'calls the BIOS',
      '1: mov $2,%ah; xor %dx,%dx; int $0x14; test $0x80,%ah; jnz 1b; out %al,$0xe9; jmp 1b',
    ],
    [
      'sleeps until IRQ 4',
      `${hook(12, '2f')}; ${put(0x3f9, 1)}; ${START}; ${put(0x21, 0xef)}; 1: hlt; jmp 1b
       2: ${get(0x3f8)}; out %al,$0xe9; ${END_OF_INTERRUPT}; iret`,
    ],
  ])('%s', async (_, source) => {
    const folder = temporaryFolder({ 'boot.s': `.code16\n${source}\n` });
    const text = 'a line that is longer than the FIFO\\né';
    const { debugPort } = await runReport(
      ['boot.s', '--serial', text, '--max-instructions', '20000'],
      folder,
    );
    expect(debugPort).toBe('a line that is longer than the FIFO\n\xc3\xa9');
  });
});
