import fc from 'fast-check';
import { posix, win32 } from 'node:path';
import { describe, expect, it } from 'vitest';
import {
  baseName,
  directoryOf,
  isInside,
  isSamePath,
  relativePath,
  resolvePath,
} from '../../../adapter/common/paths';

const names = fc.array(fc.constantFrom('a', 'A', 'b.S', 'two words', '.', '..', '..x'), { maxLength: 5 });

describe.each([
  ['POSIX', posix, ['/'], ['/', '//']],
  ['Windows', win32, ['C:\\', 'c:/', 'D:\\', '\\\\server\\share\\'], ['\\', '/']],
])("paths follow Node's rules for %s", (_, rules, roots, separators) => {
  const relative = fc
    .tuple(names, fc.constantFrom(...separators))
    .map(([parts, separator]) => parts.join(separator));
  const absolute = fc.tuple(fc.constantFrom(...roots), relative).map((parts) => parts.join(''));

  it('in resolving and taking apart', () => {
    const property = fc.property(absolute, fc.oneof(absolute, relative), (directory, file) => {
      const resolved = resolvePath(directory, file);
      expect(resolved).toBe(rules.resolve(directory, file));
      expect(directoryOf(resolved)).toBe(rules.parse(resolved).dir);
      expect(baseName(resolved)).toBe(rules.parse(resolved).base);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it('in leading from one to another', () => {
    const property = fc.property(absolute, absolute, (directory, file) => {
      const expected = rules.relative(directory, file);
      expect(rules.relative(rules.resolve(directory, relativePath(directory, file)), file)).toBe('');
      expect(isSamePath(directory, file)).toBe(expected === '');
      expect(isInside(directory, file)).toBe(
        !rules.isAbsolute(expected) && expected.split(rules.sep)[0] !== '..',
      );
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

it.each([
  ['\\\\?\\C:\\Boot\\boot.S', 'c:/boot/BOOT.s'],
  ['\\\\?\\UNC\\server\\share\\boot.S', '\\\\server\\share\\boot.S'],
])('takes %s for %s', (long, usual) => {
  expect(isSamePath(long, usual)).toBe(true);
  expect(isInside(directoryOf(usual), long)).toBe(true);
});
