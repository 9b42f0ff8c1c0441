import { expect, it } from 'vitest';
import { describeWith } from '../../support/oracles';
import { errorsOf, toHex } from '../support/assemble';
import { createRandom, FUZZ_SCALE } from '../support/random';
import { expressionProgram, floatProgram } from './support/expressions';
import { jumpProgram, sectionProgram } from './support/layouts';
import { macroProgram } from './support/macro-programs';
import { mutate } from './support/mutations';
import { assembleNasm, nasmCases, nasmOutcome } from './support/outcomes';

const CASES = [...nasmCases('language.txt'), ...nasmCases('preprocessor.txt')];

describeWith(['nasm'], 'the same bytes as nasm, or the same refusal', () => {
  it.each([
    { title: 'expressions', generate: expressionProgram, count: 30 },
    { title: 'floats', generate: floatProgram, count: 20 },
    { title: 'jump layouts', generate: jumpProgram, count: 40 },
    { title: 'sections', generate: sectionProgram, count: 100 },
    { title: 'macro programs', generate: macroProgram, count: 60 },
  ])('generated $title', ({ title, generate, count }) => {
    const random = createRandom(title.length);
    let built = 0;
    for (const source of random.times(count * FUZZ_SCALE, () => generate(random))) {
      const { ok, bytes, diagnostics } = assembleNasm(source, { format: 'bin' });
      // Defines that paste their own names grow without end, and nasm does not stop on them.
      if (diagnostics.some(({ message }) => message.includes('the limit of'))) continue;
      const expected = nasmOutcome(source, { patience: 3000, ifCrashed: 'crashed' });
      if (expected === 'crashed') continue;
      expect(ok ? toHex(bytes) : 'rejected', source).toBe(expected);
      if (expected !== 'rejected') built++;
    }
    expect(built).toBeGreaterThan((count * FUZZ_SCALE) / 4);
  });
});

describeWith(['nasm'], 'where we and nasm both accept them', () => {
  it('mutated sources give the same bytes', () => {
    const random = createRandom(1);
    for (let compared = 0; compared < 150 * FUZZ_SCALE;) {
      const source = mutate(random.pick(CASES), random);
      const { ok, bytes } = assembleNasm(source, { format: 'bin' });
      const expected = ok ? nasmOutcome(source) : 'rejected';
      if (expected === 'rejected') continue;
      expect(toHex(bytes), source).toBe(expected);
      compared++;
    }
  });
});

it('mutated sources give a consistent result, and never throw', () => {
  const random = createRandom(2);
  for (const source of random.times(1000 * FUZZ_SCALE, () => mutate(random.pick(CASES), random))) {
    let assembly;
    expect(() => (assembly = assembleNasm(source, { leaveOpen: random.chance(0.5) })), source).not.toThrow();
    const { ok, bytes, lines, diagnostics, symbols } = assembly;
    const text = source.split('\n');
    const spans = [
      ...diagnostics.map(({ span }) => span),
      ...symbols.flatMap(({ references }) => references),
    ];
    const misplaced = spans.filter(
      ({ line, column, length }) =>
        !(column >= 1 && length >= 1 && column + length <= Math.max(text[line - 1].length + 1, 2)),
    );
    const overlapping = lines.filter(
      ({ offset, size }, index) => ok && offset + size > (lines[index + 1]?.offset ?? bytes.length),
    );
    expect({ ok, misplaced, overlapping }, source).toEqual({
      ok: errorsOf(assembly).length === 0,
      misplaced: [],
      overlapping: [],
    });
  }
});
