import type { MemoryAccess } from '../types';
import type { MemorySnapshot } from './memory';
import { Page } from './pages';

/** Fewer equal bytes than this do not part two changes. */
const SHORTEST_GAP = 8;

/** What differs between two snapshots, as if each stretch had been one write. */
export function* changesBetween(earlier: MemorySnapshot, later: MemorySnapshot): Generator<MemoryAccess> {
  for (const page of earlier.pages.difference(later.pages)) {
    const [before, after] = [earlier, later].map(({ pages }) => pages.page(page));
    for (let start = 0; start < after.length; start++) {
      if (before[start] === after[start]) continue;
      let end = start + 1;
      for (let at = end; at < Math.min(end + SHORTEST_GAP, after.length); at++) {
        if (before[at] !== after[at]) end = at + 1;
      }
      yield {
        address: page * Page.Size + start,
        length: end - start,
        write: true,
        before: before.subarray(start, end),
        after: after.subarray(start, end),
      };
      start = end;
    }
  }
}
