import { expect, it } from 'vitest';
import { describeWith } from '../../support/oracles';
import { nasmCases, nasmOutcome, ourOutcome } from './support/outcomes';

function expectSameBytes(source, options) {
  const expected = nasmOutcome(source, options);
  expect(expected).not.toBe('rejected');
  expect(ourOutcome(source, options)).toBe(expected);
}

describeWith(['nasm'], 'the same bytes as nasm, or the same refusal', () => {
  it.each([...nasmCases('language.txt'), ...nasmCases('preprocessor.txt')])('%j', (source) =>
    expect(ourOutcome(source)).toBe(nasmOutcome(source)),
  );

  it('takes -D, -I and -P', () =>
    expectSameBytes('%include "a.inc"\nm N, FIRST\n%ifempty E\nincbin "blob", 1\n%endif\n', {
      defines: { N: '0x12', E: '' },
      includePaths: ['lib'],
      preIncludes: ['first.inc'],
      files: {
        'first.inc': '%assign FIRST N + 1',
        'lib/a.inc': '%macro m 2\ndb %1, %2\n%endmacro\n',
        'lib/blob': Buffer.from([0, 1, 2, 0xff]),
      },
    }));

  it('looks for a file where nasm runs before it looks beside the includer', () =>
    expectSameBytes('%include "sub/a.inc"\n', {
      path: 'src/main.asm',
      workingDirectory: '.',
      files: { 'sub/a.inc': '%include "b.inc"', 'sub/b.inc': 'db 1', 'src/b.inc': 'db 2', 'b.inc': 'db 3' },
    }));

  it('takes CRLF, Ctrl-Z and the bytes of Latin-1 strings', () =>
    expectSameBytes(
      Buffer.from('db 1, \\\r\n 2\r\n%strlen n "\xe9\xdb"\r\ndb "\xe9\xdb", n ; \xff\r\n\x1a', 'latin1'),
    ));
});
