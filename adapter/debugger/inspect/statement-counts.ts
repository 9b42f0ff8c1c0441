import { chainOf, type LineEntry } from '../../program/debug-info';
import type { Listing } from '../../sourcemap/listing';

interface Count {
  file: string;
  line: number;
  count: number;
}

/** Turns the counts of C statements into those of lines. */
export class StatementCounts {
  /** One for each copy of a line: in each program, function and inlined call. */
  private readonly copies = new Map<string, Count>();

  add({ image, debugInfo }: Listing, entry: LineEntry, count: number): void {
    const { file, line } = entry.location;
    const calls = chainOf(entry).map((place) => `${place.file}:${place.line}`);
    const key = [image.path, debugInfo.compiled?.functionAt(entry.offset)?.entry, ...calls].join('\n');
    this.copies.set(key, { file, line, count: Math.max(count, this.copies.get(key)?.count ?? 0) });
  }

  byLine(): Count[] {
    const lines = new Map<string, Count>();
    for (const { file, line, count } of this.copies.values()) {
      const key = `${line}:${file}`;
      lines.set(key, { file, line, count: count + (lines.get(key)?.count ?? 0) });
    }
    return [...lines.values()];
  }
}
