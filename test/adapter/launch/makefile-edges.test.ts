import { expect, it } from 'vitest';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bootscope } from '../../support/cli';
import { temporaryFolder } from '../../support/launch';

it.each([
  [
    'a partial link, which is not the last',
    'boot.o: boot.S\n\tgcc -DV=5 -c boot.S\npart.o: boot.o\n\tld -r -o $@ $^\nboot: part.o\n\tld -Ttext 600 -o $@ $^',
  ],
  [
    "a filter whose pattern's two ends may not share a letter",
    'CPPFLAGS=-DV=$(if $(filter a%a,a),1,$(if $(filter a%a,aa),5,2))\nLDFLAGS=-Ttext 600',
  ],
])('a Makefile gives the origin 0x600 and V = 5 through %s', async (_, Makefile) => {
  const folder = temporaryFolder({ Makefile, 'boot.S': 'start: .word start, V\n' });
  await bootscope(['build', 'boot.S', '-o', 'out'], folder);
  expect(readFileSync(join(folder, 'out'), 'hex')).toBe('00060500');
});
