import fc from 'fast-check';
import { expect, it } from 'vitest';
import { watchSector } from './watch';

const numRuns = 12 * Number(process.env.FUZZ_SCALE ?? 1);
const seed = Number(process.env.FUZZ_SEED ?? 5);

/** Random bytes, among instructions that aim at what the panels follow: the table, copies and the stack. */
const statement = fc.oneof(
  fc.uint8Array({ minLength: 1, maxLength: 3 }).map((bytes) => `.byte ${bytes.join()}`),
  fc.constantFrom(
    'mov $0x7dbe,%si',
    'mov $-1,%ecx',
    'mov $40,%cx',
    'mov $-2,%edi',
    'mov $0xffff,%ax; mov %ax,%es',
    'mov $-1,%esp',
    'std',
    'rep movsw',
    'addr32 rep movsl',
    'lodsl',
    'cmp 3(%si),%eax',
    'test %al,%al',
    'xchg %al,4(%si)',
    'repe cmpsb',
    'mov $0x42,%ah; int $0x13',
  ),
);

it('builds every model at any moment of any program', async () => {
  const property = fc.asyncProperty(fc.array(statement, { minLength: 12, maxLength: 30 }), async (body) => {
    const { views, forward } = await watchSector(body.join('\n'), { layout: 'mbr' });
    for (const steps of [7, 1, 1, 1, 1, 2, 3, 5, 40, 400]) {
      await forward(steps);
      expect(views.sector().spans.reduce((sum, span) => sum + span.length, 0)).toBe(512);
      expect(views.partitions().shown?.rows.length ?? 4).toBe(4);
      expect(views.relocation().copies.filter((copy) => Math.min(copy.source, copy.destination) < 0)).toEqual(
        [],
      );
      expect(views.memory().regions.filter((region) => !(region.length >= 0))).toEqual([]);
      expect(views.timeline().events[0].text).toBe('Power on');
    }
  });
  await fc.assert(property, { numRuns, seed, endOnFailure: true });
});
