import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkText, FLOPPY, safe } from './support';

const options = {
  seed: Number(process.env.FUZZ_SEED ?? 7),
  numRuns: 25 * Number(process.env.FUZZ_SCALE ?? 1),
};
const BOUND = { maxInstructions: 2000 };
const bytes = fc
  .uint8Array({ minLength: 1, maxLength: 120, size: 'max' })
  .map((all) => `.byte ${all.join()}`);
const SET_ALL = `${['eax', 'ebx', 'ecx', 'edx', 'esi', 'edi', 'ebp'].map((name) => `xor %${name},%${name}`).join(';')}
  mov $0x7c00,%esp; mov %ax,%fs; mov %ax,%gs`;

describe('the check on random code', () => {
  it('always ends with a report in which every finding can be replayed', () =>
    fc.assert(
      fc.asyncProperty(bytes, async (code) => {
        const { findings } = await checkText(safe(code), FLOPPY, BOUND);
        for (const { profiles, steps, message } of findings) {
          expect(profiles.map((name) => typeof steps[name])).toEqual(profiles.map(() => 'number'));
          expect(message).not.toMatch(/undefined|NaN/);
        }
      }),
      options,
    ));

  it('never finds an unset register once all are set', () =>
    fc.assert(
      fc.asyncProperty(bytes, async (code) => {
        const { findings } = await checkText(safe(`${SET_ALL}\n${code}`), FLOPPY, BOUND);
        expect(findings.filter((finding) => finding.code === 'uninitialized-register')).toEqual([]);
      }),
      options,
    ));
});
