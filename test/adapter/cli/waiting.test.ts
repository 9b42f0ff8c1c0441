import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { programPath } from '../../emulator/machine/rig';
import { runReport } from '../../support/cli';
import { temporaryFolder } from '../../support/launch';

const run = (source, ...flags) =>
  runReport(['a.s', ...flags], temporaryFolder({ 'a.s': `.code16\n${source}\n` }));

const CLOCK = readFileSync(programPath('protected-clock.S'), 'utf8');
const SILENT_CLOCK = CLOCK.replace('incb 0xb8000', '');
/** As in a kernel that fills its interrupt table, and leaves IRQ 1 unmasked. */
const withKeyGate = (source) =>
  source.replace('\tsti', 'movl $0x80000+tick,0x1000+9*8; movl $0x8e00,0x1000+9*8+4; sti');
const POLL = 'mov $1,%ah; int $0x16';
const VIDEO = 'push $0xb800; pop %es';

describe('A program that does something between its waits', () => {
  it.each([
    ['changes the screen', CLOCK],
    ['only counts', SILENT_CLOCK],
    ['only counts, and has a gate for IRQ 1', withKeyGate(SILENT_CLOCK)],
  ])('gets to its end in protected mode if it %s', async (_, source) => {
    expect(await run(source, '--until-text', 'DONE')).toMatchObject({ status: 0, stop: { reason: 'until' } });
    const { stop, screen } = await run(source);
    expect([stop.reason, screen[1]]).toEqual(['halt', 'DONE']);
  });

  it.each([
    ['animates', readFileSync(programPath('animation.S'), 'utf8'), 'the screen'],
    ['blinks', `${VIDEO}; 1: hlt; xorb $1,%es:0; jmp 1b`, 'the screen'],
    ['animates and looks for keys', `${VIDEO}; 1: hlt; incb %es:0; ${POLL}; jmp 1b`, 'the screen'],
    ['cycles a colour', '1: hlt; mov $0x1010,%ax; xor %bx,%bx; inc %dh; int $0x10; jmp 1b', 'the screen'],
    ['counts', '1: hlt; incl 0x600; jmp 1b', 'memory'],
    ['counts on its stack', 'pushl $0; mov %sp,%bp; 1: hlt; incl (%bp); jmp 1b', 'memory'],
  ])('is still running if it %s', async (_, source, what) => {
    expect((await run(source)).stop).toEqual({
      reason: 'limit',
      message: expect.stringContaining(`still changing ${what}`),
    });
  });

  it.each([
    ['counts', ''],
    ['counts and looks for keys', POLL],
  ])('runs on to a goal that is 20 minutes away if it %s', async (_, poll) => {
    const source = `1: hlt; ${poll}; incw 0x600; cmpw $22000,0x600; jb 1b; goal: jmp .`;
    expect((await run(source, '--until', 'goal')).stop.reason).toBe('until');
  });

  it.each([[[]], [['--until-text', 'never']]])(
    'runs to a limit that the user set, with %j',
    async (flags) => {
      const report = await run('1: hlt; incl 0x600; jmp 1b', '--max-instructions', '100000', ...flags);
      expect(report).toMatchObject({ stop: { reason: 'limit' }, instructions: 100_000 });
    },
  );
});

describe('A program that only waits', () => {
  const OWN_HANDLER = 'movl $2f,0x24; 1: hlt; mov 0x46c,%ax; jmp 1b; 2: iret';

  it.each([
    ['sleeps', '1: hlt; inc %bx; jmp 1b', /^Asleep/],
    ['redraws the same picture', `${VIDEO}; 1: hlt; movb $0,%es:0; movb $65,%es:0; jmp 1b`, /^Asleep/],
    ['polls', `1: ${POLL}; jz 1b`, /^Waiting for a key/],
    ['polls on every fifth tick', `1: .rept 5; hlt; .endr; ${POLL}; jz 1b`, /^Waiting for a key/],
    ['has a keyboard handler', OWN_HANDLER, /^Waiting for a key/],
  ])('is stopped, goal or no goal, if it %s', async (_, source, message) => {
    expect((await run(source)).stop.message).toMatch(message);
    expect((await run(source, '--until-text', 'never')).stop.message).toMatch(message);
  });

  it.each([
    ['stirs a random seed', `1: hlt; incw 0x600; ${POLL}; jz 1b`],
    [
      'is blocked while its timer hook draws',
      `${VIDEO}; movl $2f,0x70; xor %ah,%ah; int $0x16; 2: incb %es:0; iret`,
    ],
    ['is a kernel that counts ticks', withKeyGate(SILENT_CLOCK).replace('jb 1b', 'jmp 1b')],
  ])('waits for a key although it %s', async (_, source) => {
    expect((await run(source)).stop.reason).toBe('key-wait');
  });

  it('does not wait for a key that would have no gate', async () => {
    const { stop } = await run(CLOCK.replace('\tsti', 'mov $1,%al; out %al,$0x21; sti'));
    expect(stop).toEqual({ reason: 'halt', message: expect.stringContaining('has no handler') });
  });
});
