import { expect, it } from 'vitest';
import { planRename } from '../../../extension/language/rename';
import { symbolAt } from '../../../extension/language/symbols';
import { programOf } from './program';

it.each(['x', 'a_much_longer_name'])('renames to %s a symbol that is on one line three times', (newName) => {
  const { program, cursor, reassemble } = programOf('^again: jmp again; .word again\n');
  const { spans } = planRename(program, symbolAt(program, cursor), newName, reassemble);
  expect(spans.map(({ column }) => column).toSorted((a, b) => a - b)).toEqual([1, 12, 25]);
});
