import { expect, it } from 'vitest';
import { describeWith } from '../support/oracles';
import { outcome } from './support/assemble';
import { gnuOutcome } from './support/gnu-outcome';

describeWith(['gnu'], 'in #if, a number too large to be signed is unsigned', () => {
  it.each([
    ['0x8000000000000000 > 0', '01'],
    ['0xffffffffffffffff >> 63 == 1', '01'],
    ['0x7fffffffffffffff > -1', '01'],
    ['0x8000000000000001 / -1', '00'],
  ])('%s', (condition, bytes) => {
    const source = `#if ${condition}\n.byte 1\n#else\n.byte 0\n#endif\n`;
    const options = { path: 'main.S' };
    expect([outcome(source, options), gnuOutcome(source, options)]).toEqual([bytes, bytes]);
  });
});

it("reads a file with UTF-8's byte-order mark and a Latin-1 string in it", () => {
  const source = Buffer.concat([Buffer.from('\ufeff'), Buffer.from('.ascii "é"\n', 'latin1')]);
  expect(outcome(source)).toBe('e9');
});
