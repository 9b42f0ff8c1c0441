import { expect, it } from 'vitest';
import { stepsToGrow } from '../../../extension/panels/room';

it.each([
  ['a third of a 720-pixel window', 920, 200, 1],
  ['a third of a 900-pixel window', 1040, 260, 1],
  ['a third of a 1080-pixel window', 1560, 320, 0],
  ['a strip', 920, 90, 3],
  ['a corner of a side bar', 300, 200, 0],
])('grows a view that is %s', (_place, width, height, steps) => {
  expect(stepsToGrow({ width, height })).toBe(steps);
});
