import { expect, it } from 'vitest';
import { describeWith } from '../support/oracles';
import { jumpProgram } from './nasm/support/layouts';
import { nasmOutcome, ourOutcome } from './nasm/support/outcomes';
import { INSTRUCTION_SYMBOLS, instructionLines } from './support/instruction-lines';
import { compareLines } from './support/line-by-line';
import { compareNasmLines } from './support/nasm-line-by-line';
import { createRandom, FUZZ_SCALE } from './support/random';
import { differsOnPurpose } from './support/refusals';

const GNU_DIALECTS = [
  { modes: '.code16', syntax: 'att', bits: 16, rounds: 3 },
  { modes: '.code32', syntax: 'att', bits: 32, rounds: 3 },
  { modes: '.code16gcc', syntax: 'att', bits: 16, rounds: 3 },
  { modes: '.code64', syntax: 'att', bits: 64, rounds: 2 },
  { modes: '.code16; .intel_syntax noprefix', syntax: 'intel', bits: 16, rounds: 1 },
  { modes: '.code32; .intel_syntax prefix', syntax: 'intel', bits: 32, prefix: true, rounds: 1 },
  { modes: '.code64; .intel_syntax noprefix', syntax: 'intel', bits: 64, rounds: 1 },
];

const NASM_DIALECTS = [
  { modes: ['bits 16'], bits: 16, rounds: 2 },
  { modes: ['bits 32'], bits: 32, rounds: 1 },
  { modes: ['bits 64'], bits: 64, rounds: 1 },
  { modes: ['bits 64', 'default rel'], bits: 64, rounds: 1 },
  { modes: ['bits 16'], bits: 16, rounds: 1, optimization: 0 },
  { modes: ['bits 64'], bits: 64, rounds: 1, optimization: 1 },
  { modes: ['bits 16', 'cpu 8086'], bits: 16, rounds: 1, least: 600 },
];

const numbered = (dialects, first) =>
  dialects.map((dialect, index) => ({ ...dialect, stream: first + index }));

describeWith(['gnu'], 'generated instructions', () => {
  it.each(numbered(GNU_DIALECTS, 0))(
    'equal GNU as in $modes, and are rejected where it rejects them',
    (dialect) => {
      const { modes, syntax, bits, stream, rounds } = dialect;
      const lines = instructionLines(createRandom(stream), rounds * FUZZ_SCALE, dialect);
      const results = compareLines(lines, {
        ...INSTRUCTION_SYMBOLS,
        before: `${modes}; ${INSTRUCTION_SYMBOLS.before}`,
        format: bits === 64 ? 'elf64' : undefined,
      });
      expect(
        results.filter((result) => result.ours !== result.gnu && !differsOnPurpose(result, syntax)),
      ).toEqual([]);
      expect(results.filter(({ ours }) => ours !== 'rejected').length).toBeGreaterThan(
        rounds * (syntax === 'att' ? 2250 : 2000),
      );
      expect(results.filter(({ gnu }) => gnu === 'rejected').length).toBeGreaterThan(rounds * 700);
    },
  );
});

describeWith(['nasm'], 'generated NASM instructions', () => {
  it.each(numbered(NASM_DIALECTS, 10))(
    'equal nasm in $modes at -O $optimization, and are rejected where it rejects them',
    ({ modes, bits, stream, rounds, optimization, least = 2000 }) => {
      const lines = instructionLines(createRandom(stream), rounds * FUZZ_SCALE, { syntax: 'nasm', bits });
      const results = compareNasmLines(lines, modes, { optimization });
      expect(
        results.filter((result) => result.ours !== result.nasm && !differsOnPurpose(result, 'nasm')),
      ).toEqual([]);
      const equal = results.filter(({ ours, nasm }) => ours === nasm && ours !== 'rejected');
      expect(equal.filter(({ weWarn, nasmWarns }) => weWarn && !nasmWarns)).toEqual([]);
      expect(equal.length).toBeGreaterThan(rounds * least);
      expect(results.filter(({ nasm }) => nasm === 'rejected').length).toBeGreaterThan(rounds * 700);
    },
  );
});

describeWith(['nasm'], 'generated jump layouts', () => {
  it.each([0, 1])('equal nasm -O%i', (optimization) => {
    const random = createRandom(20 + optimization);
    const sources = random.times(15 * FUZZ_SCALE, () => jumpProgram(random));
    const expected = sources.map((source) => nasmOutcome(source, { optimization }));
    expect(sources.map((source) => ourOutcome(source, { optimization }))).toEqual(expected);
    expect(expected.filter((bytes) => bytes !== 'rejected').length).toBeGreaterThan(3);
  });
});
