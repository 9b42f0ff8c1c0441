import { expect, it } from 'vitest';
import { AssemblyCache } from '../../../adapter/program/assembly-cache';

function project(texts) {
  const cache = new AssemblyCache();
  const read = (path) => {
    if (texts[path] instanceof Error) throw texts[path];
    return texts[path] === undefined ? undefined : Buffer.from(texts[path]);
  };
  return (options) =>
    cache.assemble({ path: '/p/main.S', includePaths: ['/include'], files: { read }, ...options });
}

const sources = () => ({
  '/p/main.S': '#include "value.h"\n.byte VALUE',
  '/include/value.h': '#define VALUE 1',
});

it('assembles unchanged files once', () => {
  const build = project(sources());
  expect(build()).toBe(build());
});

it.each([
  ['the source', { '/p/main.S': '.byte 2' }],
  ['an include', { '/include/value.h': '#define VALUE 2' }],
  ['a new file that hides an include', { '/p/value.h': '#define VALUE 2' }],
])('sees a change of %s', (_, change) => {
  const texts = sources();
  const build = project(texts);
  expect([...build().bytes]).toEqual([1]);
  Object.assign(texts, change);
  expect([...build().bytes]).toEqual([2]);
});

it('sees other options, and a file that can no longer be read', () => {
  const texts = sources();
  const build = project(texts);
  expect([build().origin, build({ origin: 0x600 }).origin]).toEqual([0x7c00, 0x600]);
  texts['/include/value.h'] = new Error('permission denied');
  expect(build().diagnostics[0].message).toMatch(/permission denied/);
});
