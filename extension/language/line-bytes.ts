import { hexDigits, plural } from '../../adapter/common/format';
import { pathKey } from '../../adapter/common/paths';
import type { Assembly, LineEntry } from '../../assembler';

const MOST_BYTES_SHOWN = 8;

/** What each line of a file assembled to. A macro's bytes belong to the line that calls it. */
export function entriesByLine(assembly: Assembly, file: string): Map<number, LineEntry[]> {
  const spellings = new Set(assembly.files.filter((path) => pathKey(path) === pathKey(file)));
  const lines = new Map<number, LineEntry[]>();
  for (const entry of assembly.lines) {
    const location = entry.expandedFrom.at(-1)?.location ?? entry.location;
    if (!spellings.has(location.file)) continue;
    const entries = lines.get(location.line) ?? [];
    entries.push(entry);
    lines.set(location.line, entries);
  }
  return lines;
}

/** In hex, with `??` for a byte that depends on another file. */
export function showBytes({ bytes, openPlaces }: Assembly, offset: number, size: number): string {
  const isOpen = (at: number) =>
    openPlaces.some((place) => at >= place.offset && at < place.offset + place.size);
  return Array.from(bytes.subarray(offset, offset + size), (byte, index) =>
    isOpen(offset + index) ? '??' : hexDigits(byte, 2),
  ).join(' ');
}

/** `7c3e: fc`. Long data is cut short, and a line in a repeat shows its first round. */
export function describeBytes(assembly: Assembly, entries: LineEntry[]): string {
  const [{ address, offset }] = entries;
  const rounds = entries.filter(
    (entry, at) => at === 0 || entry.offset !== entries[at - 1].offset + entries[at - 1].size,
  );
  const firstRound = rounds.length > 1 ? entries.slice(0, entries.indexOf(rounds[1])) : entries;
  const size = firstRound.reduce((sum, entry) => sum + entry.size, 0);
  const isFilling = firstRound.every(({ kind }) => kind === 'fill' || kind === 'padding');
  const isOneInstruction = firstRound.length === 1 && firstRound[0].kind === 'code';
  let text = showBytes(assembly, offset, Math.min(size, 15));
  if (isFilling && size > 2) {
    text = plural(size, 'byte');
  } else if (size > MOST_BYTES_SHOWN && !isOneInstruction) {
    text = `${showBytes(assembly, offset, MOST_BYTES_SHOWN / 2)} … ${plural(size, 'byte')}`;
  }
  return `${hexDigits(address, 4)}: ${text}${rounds.length > 1 ? ` (first of ${rounds.length})` : ''}`;
}

/** In columns, with tabs taken to their stops. */
export function displayWidth(text: string, tabSize: number): number {
  return text
    .split('\t')
    .reduce((width, part, index) => (index === 0 ? 0 : width + tabSize - (width % tabSize)) + part.length, 0);
}
