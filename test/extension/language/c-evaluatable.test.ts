import { expect, it } from 'vitest';
import { cExpressionAt } from '../../../extension/language/c-evaluatable';

/** The pointer is on the character after the `|`. */
it.each([
  ['x = |p->a.b[i] + 1;', 'p'],
  ['x = p->a.|b[i] + 1;', 'p->a.b'],
  ['x = p->a.b|[i] + 1;', 'p->a.b[i]'],
  ['x = p->a.b[|i] + 1;', 'i'],
  ['t[u[i] + 1].na|me', 't[u[i] + 1].name'],
  ['if (((struct task *)p)->|id)', '((struct task *)p)->id'],
  ['return (*p).|x;', '(*p).x'],
  ['vga::col|umns', 'vga::columns'],
  ['for i in 0..|count {', 'count'],
  ['t[i++].|x', undefined],
  ['t[i = 1|]', undefined],
  ['current()->|id', undefined],
  ['t[next(i)].|x', undefined],
  ['{ .|x = 1 }', undefined],
  ['puts("a |x");', undefined],
  ['a; // the |x', undefined],
  ['|return x;', undefined],
  ['0x|ff', undefined],
  ['a |+ b', undefined],
])('takes from %s the expression %s', (marked, expected) => {
  const line = marked.replace('|', '');
  const found = cExpressionAt(line, marked.indexOf('|'));
  expect(found && line.slice(found.start, found.end)).toBe(expected);
});
