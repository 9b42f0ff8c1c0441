import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { createMachine } from '../../../adapter/launch';
import { expectMarks, faultsOf, launchText, PITFALLS } from './support';

/** The profile that each fault is known for, and a value from the run that its message must give. */
const EXPECTED = {
  'a20-assumed.s': ['standard', '0x500 in place of 0x100500'],
  'code-in-bpb.s': ['bpb-patch', 'over the 0xb9 at byte 0x15'],
  'cs-assumed.s': ['cs-07c0', 'Entered at 07c0:0000'],
  'dma-boundary.s': ['strict-disk', '0xf000 to 0x10fff'],
  'drive-hard-coded.s': ['second-drive', 'drive 0x81, but calls int 13h/02h with DL = 0x80'],
  'ds-unset.s': ['dirty-registers', 'depends on DS'],
  'edd-unchecked.s': ['no-edd', 'int 13h/42h fails'],
  'endless-poll.s': ['no-8042', 'port 0x64'],
  'loads-over-itself.s': ['standard', '60 sectors into 0x1000 to 0x87ff'],
  'no-retry.s': ['flaky-floppy', 'CHS 0/0/2'],
  'short-load.s': ['standard', '0x8000'],
};

describe('the known pitfalls', () => {
  it.each(readdirSync(PITFALLS).filter((name) => name.endsWith('.s')))('%s', async (name) => {
    const text = readFileSync(join(PITFALLS, name), 'utf8');
    const attributes = { layout: /layout: (\w+)/.exec(text)[1] };
    const report = await expectMarks(text, attributes);
    if (name === 'clean.s') {
      expect(report.findings).toEqual([]);
      expect(report.profiles.filter(({ same }) => !same)).toEqual([]);
      return;
    }
    const [finding] = faultsOf(report);
    const [profile, value] = EXPECTED[name];
    expect(finding.profiles[0]).toBe(profile);
    expect(finding.message).toContain(value);
    expect(report.findings.filter(({ code }) => code !== 'no-active-partition')).toEqual([finding]);

    // A machine that nobody watches comes to the same instruction at the same step.
    for (const bios of finding.profiles) {
      const machine = createMachine(launchText(text, attributes).launch, { bios });
      for (let slice = 0; slice < 100; slice++) machine.run(finding.steps[bios] - machine.steps);
      expect(machine.cpu.linearPc).toBe(finding.address);
    }
  });
});
