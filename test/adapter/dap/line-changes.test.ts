import { expect, it } from 'vitest';
import { LineChanges } from '../../../adapter/dap/line-changes';

const BEFORE = ['cli', 'mov $1,%ax', 'inc %bx', 'hlt'];

it.each([
  ['an insertion', ['cli', 'nop', 'mov $1,%ax', 'inc %bx', 'hlt'], [1, 3, 4, 5], []],
  ['a deletion', ['cli', 'inc %bx', 'hlt'], [1, 2, 2, 3], [2]],
  ['a deletion at the end', ['cli', 'mov $1,%ax'], [1, 2, 2, 2], [3, 4]],
  ['an edit beside new lines', ['cli', 'nop', 'mov $2,%ax', 'nop', 'inc %bx', 'hlt'], [1, 3, 5, 6], [2]],
  ['other spacing', ['\tcli', 'mov   $1,%ax', ' inc %bx ', 'hlt'], [1, 2, 3, 4], []],
])('follows %s', (_, after, places, changed) => {
  const changes = new LineChanges(BEFORE, after);
  const lines = [1, 2, 3, 4];
  expect(lines.map((line) => changes.now(line))).toEqual(places);
  expect(lines.filter((line) => changes.isChanged(line))).toEqual(changed);
  for (const line of lines.filter((each) => !changed.includes(each))) {
    expect(changes.atLaunch(changes.now(line))).toBe(line);
  }
});
