import { expect, it } from 'vitest';
import { describeWith } from '../support/oracles';
import { INSTRUCTION_SYMBOLS, instructionLines } from './support/instruction-lines';
import { compareLines } from './support/line-by-line';
import { createRandom, FUZZ_SCALE } from './support/random';
import { refusedOnPurpose } from './support/refusals';

const GNU_DIALECTS = [
  { modes: '.code16', syntax: 'att', bits: 16 },
  { modes: '.code32', syntax: 'att', bits: 32 },
  { modes: '.code16gcc', syntax: 'att', bits: 16 },
  { modes: '.code64', syntax: 'att', bits: 64 },
  { modes: '.code16; .intel_syntax noprefix', syntax: 'intel', bits: 16 },
  { modes: '.code32; .intel_syntax prefix', syntax: 'intel', bits: 32, prefix: true },
  { modes: '.code64; .intel_syntax noprefix', syntax: 'intel', bits: 64 },
];

describeWith(['gnu'], 'generated instructions', () => {
  it.each(GNU_DIALECTS.map((dialect, stream) => ({ ...dialect, stream })))(
    'equal GNU as in $modes, and are rejected where it rejects them',
    (dialect) => {
      const { modes, syntax, bits, stream } = dialect;
      const lines = instructionLines(createRandom(stream), 4 * FUZZ_SCALE, dialect);
      const results = compareLines(lines, {
        ...INSTRUCTION_SYMBOLS,
        before: `${modes}; ${INSTRUCTION_SYMBOLS.before}`,
        format: bits === 64 ? 'elf64' : undefined,
      });
      expect(
        results.filter((result) => result.ours !== result.gnu && !refusedOnPurpose(result, syntax)),
      ).toEqual([]);
      expect(results.filter(({ ours }) => ours !== 'rejected').length).toBeGreaterThan(20_000 / 3);
      expect(results.filter(({ gnu }) => gnu === 'rejected').length).toBeGreaterThan(2000);
    },
  );
});
