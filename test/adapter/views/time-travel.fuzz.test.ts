import fc from 'fast-check';
import { expect, it } from 'vitest';
import { table, watchBoot1 } from './watch';

const numRuns = 2 * Number(process.env.FUZZ_SCALE ?? 1);
const seed = Number(process.env.FUZZ_SEED ?? 3);

/** All but what is about the user's own moves: the changed bytes, and the events ahead. */
const modelsOf = (views) => ({
  sector: views.sector(),
  relocation: views.relocation(),
  partitions: views.partitions(),
  memory: views.memory(),
  screen: views.screen(),
  timeline: views.timeline().events,
});

it.each([[{}], [{ partitions: table('*07 83 00 a5') }], [{ layout: 'floppy' }]])(
  'shows the same after any walk through time as after a straight run, on %j',
  async (attributes) => {
    const walker = await watchBoot1(attributes);
    const entry = walker.run.machine.steps;
    await walker.run.continue();
    const end = walker.run.machine.steps;
    // Half of the moments fall in boot1 itself, which is short beside the copy of the client.
    const moment = fc.oneof(
      fc.integer({ min: entry, max: entry + 520 }),
      fc.integer({ min: entry, max: end }),
    );
    const property = fc.asyncProperty(fc.array(moment, { minLength: 3, maxLength: 6 }), async (moments) => {
      for (const steps of moments) {
        await walker.run.travelTo(steps);
        walker.run.history.checkpoint();
        const straight = await watchBoot1(attributes);
        await straight.run.travelTo(steps);
        expect(modelsOf(walker.views)).toEqual(modelsOf(straight.views));
      }
    });
    await fc.assert(property, { numRuns, seed });
  },
);
