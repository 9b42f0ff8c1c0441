import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { bootProfile } from '../../../adapter/check/boot-profile';
import { findProfile } from '../../../emulator';
import { programPath } from '../../emulator/machine/rig';
import { checkText, chs, expectMarks, faultsOf, FLOPPY, launchText, safe, SECOND } from './support';

const FAR_BUFFER = 'push $0x1000; pop %es';
const MILLISECOND = 1e6;

function bootWithin(text, budget) {
  const { launch } = launchText(text);
  const work = bootProfile({
    launch,
    profile: findProfile('qemu'),
    maxInstructions: 2e6,
    budget,
    decoded: new Map(),
  });
  for (;;) {
    const { done, value } = work.next();
    if (done) return value;
  }
}

describe('The work on a profile is bounded', () => {
  it.each([
    ['calls the BIOS', '1: int $0x12; inc %bx; jmp 1b', 60_000],
    ['prints', 'xor %bx,%bx; 1: mov $0x0e41,%ax; int $0x10; jmp 1b', 40_000],
    ['prints 64 KiB at a time', '1: mov $0x1301,%ax; mov $0xffff,%cx; xor %dx,%dx; int $0x10; jmp 1b', 100],
    ['sets the video mode', '1: mov $0x13,%ax; int $0x10; jmp 1b', 1000],
    ['reads the disk', `${FAR_BUFFER}; 1: ${chs('$0', 127)}; int $0x13; jmp 1b`, 1000],
    ['verifies the disk', `1: ${chs('$0', 127)}; mov $4,%ah; int $0x13; jmp 1b`, 1500],
    ['changes its own code', '1: incw 2f+1; 2: mov $0,%ax; jmp 1b', 4000],
    [
      'faults into its own handler',
      'movl $2f,0; xor %bx,%bx; 1: div %bl; 2: add $6,%sp; inc %cx; jmp 1b',
      30_000,
    ],
    ['copies a little at a time', `${FAR_BUFFER}; 1: mov $0x7c00,%si; mov $2,%cx; rep movsb; jmp 1b`, 40_000],
    [
      'waits for a fast timer',
      'mov $9,%al; out %al,$0x40; xor %al,%al; out %al,$0x40; 1: hlt; inc %bx; jmp 1b',
      20_000,
    ],
  ])('for a program that for ever %s', (_, source, mostSteps) => {
    const budget = 30 * MILLISECOND;
    const [first, second] = [1, 2].map(() => bootWithin(safe(source), budget));
    expect(first.outcome).toMatchObject({ isCutShort: true, message: expect.stringMatching(/^Cut short/) });
    expect(first.outcome.work).toBeLessThan(budget * 1.5);
    expect(first.finished.run.machine.steps).toBeLessThan(mostSteps);
    expect(second.outcome).toEqual(first.outcome);
  });

  it.each([
    ['counts', '1: inc %ax; jmp 1b'],
    ['calls and stores', '1: call 2f; jmp 1b; 2: incw 0x600; ret'],
    ['fills memory', `${FAR_BUFFER}; 1: xor %di,%di; mov $0x4000,%cx; rep stosl; jmp 1b`],
  ])('but a share of the default takes a program that %s to the limit', (_, source) => {
    expect(bootWithin(safe(source), 230 * MILLISECOND).outcome.message).toBe(
      'Still runs after 2,000,000 instructions',
    );
  });

  it('and the report says so, with the cause of an endless retry', async () => {
    const text = readFileSync(programPath('drive-0-retry.S'), 'utf8');
    const report = await checkText(text, FLOPPY, { maxInstructions: 2e6, budget: 100 * MILLISECOND });
    const cut = report.profiles.filter(({ cutShort }) => cutShort).map(({ name }) => name);
    expect(cut).toEqual(['floppy-as-disk']);
    expect(faultsOf(report)).toContainEqual(
      expect.objectContaining({ code: 'drive-assumed', profiles: cut }),
    );
  });

  it('and a run that was cut short is not blamed for having come less far', async () => {
    const source = safe('xor %bx,%bx; mov $800,%cx; 1: mov $0x0e41,%ax; int $0x10; loop 1b');
    const report = await checkText(source, FLOPPY, { budget: 100 * MILLISECOND });
    expect(new Set(report.profiles.map(({ cutShort }) => cutShort))).toEqual(new Set([false, true]));
    expect(report.findings).toEqual([]);
  });
});

describe('A fault after a long loop, too long to watch in full, is found', () => {
  const TIGHT = { maxInstructions: 2e6, budget: 400 * MILLISECOND };
  const LOOP = 'mov $60000,%ecx; 8: call 9f; addr32 loop 8b; jmp 7f; 9: incw 0x600; ret; 7:';

  it.each([
    ['an unset register', `${LOOP}\nmov %fs:0,%ax # <- uninitialized-register`],
    [
      'a fixed drive',
      `${LOOP}\n${chs()}; xor %dl,%dl\nint $0x13 # <- drive-assumed\njnc pass; ${chs()}; int $0x13; jc fail`,
      SECOND,
    ],
    [
      'a crash within the loop',
      'mov $50000,%bx; 1: incw 0x600; xor %dx,%dx; mov $1,%ax\ndiv %bx # <- crash\ndec %bx; jmp 1b',
    ],
    [
      'a wild return from the loop',
      `movw $2f,0x602; mov $30000,%cx
      1: pushw 0x602; cmp $1,%cx; sbb %ax,%ax; and $0x1000,%ax; mov %sp,%bp; add %ax,(%bp)
      ret # <- crash
      2: dec %cx; jmp 1b`,
    ],
    [
      'a loop that runs on past 1 MiB',
      'push $0xffff; pop %es; mov $-40000,%ebx; 1: inc %ebx; mov %ebx,%edi; not %edi; sar $31,%edi; and $0x1000,%di\nmovb $1,%es:(%di) # <- a20-assumed\ncmp $9000,%ebx; jne 1b',
    ],
    [
      'a stack that creeps into the code',
      'mov $0x9000,%sp; 1: mov $50,%cx; 2: incw 0x600; loop 2b\npushw $0x9090 # <- code-overwritten\njmp 1b',
    ],
  ])('%s', async (_, source, parts) => {
    const { profiles } = await expectMarks(safe(source, parts), FLOPPY, TIGHT);
    expect(profiles[0].instructions).toBeGreaterThan(200_000);
  });

  it('and code that the loop wrote is not taken for empty memory', async () => {
    const write = 'mov $0x1000,%bx; mov $0xc000,%ax; mov $60000,%cx; 1: cmp $1000,%cx; sbb %si,%si';
    const source = `${write}; and $0x2000,%si; mov %ax,(%bx,%si); movb $0xc3,2(%bx,%si); loop 1b; call 0x3000`;
    const { profiles } = await expectMarks(safe(source), FLOPPY, { ...TIGHT, budget: 600 * MILLISECOND });
    for (const { outcome } of profiles) expect(outcome).toContain('"ok"');
  });
});

it.each([
  ['animation.S', readFileSync(programPath('animation.S'), 'utf8'), /^Still runs after a minute/],
  ['protected-clock.S', readFileSync(programPath('protected-clock.S'), 'utf8'), /^Still runs after a minute/],
  ['a sleeper', safe('1: hlt; inc %bx; jmp 1b'), /^Sleeps/],
  ['a poll', safe('1: hlt; mov $1,%ah; int $0x16; jz 1b'), /^Waits for a key/],
])('says truly how %s spends its time', (_, text, message) => {
  expect(bootWithin(text, Infinity).outcome.message).toMatch(message);
});
