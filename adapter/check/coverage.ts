import type { Image } from '../launch';
import type { LineEntry } from '../program/debug-info';
import type { Site } from './observe/sites';
import type { LineCount } from './types';

/** Counts for the lines of the user's sources that have instructions, macro calls among them. */
export function coverageOf(images: readonly Image[], sites: readonly Site[]): LineCount[] {
  const runs = new Map<LineEntry, number>();
  for (const { entry, offset, count } of sites) {
    if (entry && entry.offset === offset) runs.set(entry, (runs.get(entry) ?? 0) + count);
  }
  const lines = new Map<string, LineCount>();
  for (const { role, debugInfo } of images) {
    if (role === 'bundled' || !debugInfo) continue;
    // The processor takes a prefix on a line of its own, and the line after it, as one instruction.
    const ends = new Map(
      sites
        .filter(({ entry }) => entry)
        .map((site) => [site.entry, (site.offset ?? 0) + site.instruction.bytes.length]),
    );
    let carried = { end: 0, count: 0 };
    for (const entry of debugInfo.lines) {
      const count = runs.get(entry) ?? (entry.offset < carried.end ? carried.count : 0);
      if (runs.has(entry)) carried = { end: ends.get(entry) ?? 0, count };
      if (entry.kind !== 'code') continue;
      for (const { file, line } of [entry.location, ...entry.expandedFrom.map(({ location }) => location)]) {
        const key = `${line} ${file}`;
        lines.set(key, { file, line, count: Math.max(count, lines.get(key)?.count ?? 0) });
      }
    }
  }
  return [...lines.values()];
}
