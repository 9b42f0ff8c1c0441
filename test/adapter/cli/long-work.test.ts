import { describe, expect, it } from 'vitest';
import { runCommandLine } from '../../../adapter/cli/program';
import { ProgressLine } from '../../../adapter/cli/progress-line';
import { temporaryFolder, testHost } from '../../support/launch';

const ENDLESS = '.code16\nmov $0x0e41,%ax; int $0x10; 1: inc %ebx; jmp 1b\n';

/** Presses Ctrl+C once the command's progress shows that it is under way. */
async function interrupted(...args) {
  const seen = { stdout: '', stderr: '', progress: [] };
  let interrupt;
  const status = await runCommandLine([...args, 'a.s', '--max-instructions', '1000000000000'], {
    host: testHost,
    directory: temporaryFolder({ 'a.s': ENDLESS }),
    print: (text) => (seen.stdout += text),
    printError: (text) => (seen.stderr += text),
    progress: {
      show: (text) => seen.progress.push(text) && /^Checking|\d,\d/.test(text) && interrupt(),
      clear: () => seen.progress.push(`cleared after ${seen.stdout.length} characters`),
    },
    onInterrupt: (listener) => ((interrupt = listener), () => (interrupt = undefined)),
  });
  expect(interrupt).toBeUndefined();
  expect(seen.progress.at(-1)).toBe('cleared after 0 characters');
  return { status, ...seen };
}

describe('Ctrl+C', () => {
  it('makes run print the state so far', async () => {
    const { status, stdout, progress } = await interrupted('run', '--until-text', 'never');
    expect(status).toBe(130);
    expect(progress.at(-2)).toMatch(/^Running: [\d,]+ instructions, 0% of the limit\. Ctrl\+C stops\.$/);
    expect(stdout).toMatch(/^A\n\nStopped \(interrupted\) at 0000:7c0\w after [\d,]+ instructions: /);
  });

  it('makes run --json print it as JSON', async () => {
    const { stop, instructions, registers, screen } = JSON.parse((await interrupted('run', '--json')).stdout);
    expect([stop.reason, screen[0]]).toEqual(['interrupted', 'A']);
    // Four steps print the letter.
    expect(registers.ebx).toBe(Math.ceil((instructions - 4) / 2));
  });

  it('ends a check with no report', async () => {
    const { status, stdout, stderr, progress } = await interrupted('check');
    expect([status, stdout, progress[0]]).toEqual([130, '', 'Checking on standard: 0%. Ctrl+C stops.']);
    expect(stderr).toContain('Ctrl+C ended the check');
  });
});

describe('The progress line', () => {
  function drawn(stream, times) {
    let [written, now] = ['', 0];
    const line = new ProgressLine({ ...stream, write: (text) => (written += text) }, () => now);
    for (now of times) line.show(`at ${now} ms`);
    line.clear();
    return written.split('\r\x1b[K');
  }

  it('is redrawn now and then, within the width, and erased', () => {
    expect(drawn({ isTTY: true, columns: 10 }, [0, 500, 510, 1000])).toEqual([
      '',
      'at 500 ms',
      'at 1000 m',
      '',
    ]);
  });

  it('is not shown for short work, or in a pipe', () => {
    expect(drawn({ isTTY: true }, [0, 100])).toEqual(['']);
    expect(drawn({}, [0, 500, 1000])).toEqual(['']);
  });
});
