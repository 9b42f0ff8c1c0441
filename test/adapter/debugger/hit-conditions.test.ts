import { expect, it } from 'vitest';
import { debugSource } from '../../support/debug-run';

it.each([
  ['3', [3]],
  ['= 3', [3]],
  ['== 0x3', [3]],
  ['!= 3', [1, 2, 4, 5, 6]],
  ['< 3', [1, 2]],
  ['<= 3', [1, 2, 3]],
  ['> 3', [4, 5, 6]],
  ['>= 3', [3, 4, 5, 6]],
  ['% 3', [3, 6]],
])('the hit count "%s" stops on the hits %j', async (hitCondition, hits) => {
  const run = await debugSource('mov $6,%cx\n1: inc %bx\nloop 1b\ncli\nhlt');
  run.breakOn('loop 1b', { hitCondition });
  const stops = [];
  while ((await run.continue()).reason === 'breakpoint') stops.push(run.value('bx'));
  expect(stops).toEqual(hits);
});
