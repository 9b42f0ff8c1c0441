// Looks for many programs in a disk's bytes, in one pass.
import type { Span } from '../compiled';
import { remember } from '../lazy';

export interface Pattern {
  bytes: Uint8Array;
  /** Not zero for each byte that may be anything. */
  open: Uint8Array;
}

export interface Sighting {
  /** Where the pattern might start, the likeliest first. */
  starts: number[];
  /** For each sample that was taken of it, where that was seen. None if it is too short to be looked for. */
  samples: number[][];
}

const KEY_SIZE = 4;
const SAMPLE_SIZE = 12;
const MOST_SAMPLES = 64;
const MOST_SIGHTS = 48;
const FILTER_BITS = 20;

const keyAt = (bytes: Uint8Array, at: number): number =>
  bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
const slotOf = (key: number): number => Math.imul(key, 0x9e3779b1) >>> (32 - FILTER_BITS);

export function patternOf(bytes: Uint8Array, openSpans: readonly Span[]): Pattern {
  const open = new Uint8Array(bytes.length);
  for (const { offset, size } of openSpans) open.fill(1, Math.max(0, offset), offset + size);
  return { bytes, open };
}

/** No instruction has so many zeros in a row. */
const SHORTEST_BLANK = 12;
const LONGEST_OPERANDS = 8;

/** A long run of zeros among instructions is room that a tool fills in later, as with a partition table. */
export function openBlanks({ bytes, open }: Pattern, start = 0, end = bytes.length): void {
  for (let offset = start, zeros = 0; offset <= end; offset++) {
    if (offset < end && bytes[offset] === 0) {
      zeros++;
      continue;
    }
    // A short run may begin with the last instruction's operands.
    if (zeros >= SHORTEST_BLANK)
      open.fill(1, offset - zeros + (zeros < 4 * SHORTEST_BLANK ? LONGEST_OPERANDS : 0), offset);
    zeros = 0;
  }
}

/** The first offset from `from` on at which the pattern, laid at `start`, differs. It is `to` if there is none. */
export function agreesUntil(
  haystack: Uint8Array,
  start: number,
  { bytes, open }: Pattern,
  from = 0,
  to = bytes.length,
): number {
  let offset = from;
  while (offset < to && (haystack[start + offset] === bytes[offset] || open[offset] !== 0)) offset++;
  return offset;
}

export const isAt = (haystack: Uint8Array, start: number, pattern: Pattern): boolean =>
  agreesUntil(haystack, start, pattern) === pattern.bytes.length;

/** Runs of known bytes, spread over the pattern. Filling such as `00 00 00 00` would be found everywhere. */
function samplesOf({ bytes, open }: Pattern, size: number): Span[] {
  const stride = Math.max(size, Math.ceil(bytes.length / MOST_SAMPLES));
  const samples: Span[] = [];
  for (let offset = 0; offset + size <= bytes.length; offset++) {
    const isVaried =
      bytes[offset] !== bytes[offset + 1] &&
      bytes[offset] !== bytes[offset + 2] &&
      bytes[offset + 1] !== bytes[offset + 3];
    if (!isVaried || open[offset] !== 0 || open.subarray(offset, offset + size).some(Boolean)) continue;
    samples.push({ offset, size });
    offset += stride - 1;
  }
  return samples.length > 0 || size === KEY_SIZE ? samples : samplesOf({ bytes, open }, size - KEY_SIZE);
}

/** Only the `filled` stretches of the haystack are read. */
export function searchFor(
  patterns: readonly Pattern[],
  haystack: Uint8Array,
  filled: readonly Span[],
): Sighting[] {
  const samples = patterns.map((pattern) =>
    samplesOf(pattern, SAMPLE_SIZE).map((span) => ({ ...span, pattern, seen: [] as number[] })),
  );
  const byKey = new Map<number, (typeof samples)[number]>();
  const filter = new Uint8Array(1 << FILTER_BITS);
  for (const sample of samples.flat()) {
    const key = keyAt(sample.pattern.bytes, sample.offset);
    remember(byKey, key, () => []).push(sample);
    filter[slotOf(key)] = 1;
  }
  function compareAt(at: number): void {
    for (const { pattern, offset, size, seen } of byKey.get(keyAt(haystack, at)) ?? []) {
      if (
        seen.length < MOST_SIGHTS &&
        agreesUntil(haystack, at - offset, pattern, offset, offset + size) === offset + size
      )
        seen.push(at);
    }
  }
  if (byKey.size > 0) for (const span of filled) scan(haystack, span, filter, compareAt);

  return samples.map((own) => {
    const votes = new Map<number, number>();
    for (const { offset, seen } of own)
      for (const at of seen) votes.set(at - offset, (votes.get(at - offset) ?? 0) + 1);
    const starts = [...votes].sort(([, a], [, b]) => b - a).map(([start]) => start);
    return { starts: starts.slice(0, MOST_SIGHTS), samples: own.map(({ seen }) => seen) };
  });
}

function scan(
  haystack: Uint8Array,
  { offset, size }: Span,
  filter: Uint8Array,
  found: (at: number) => void,
): void {
  const end = Math.min(offset + size + KEY_SIZE - 1, haystack.length);
  let key = keyAt(haystack, offset) << 8;
  for (let last = offset + KEY_SIZE - 1; last < end; last++) {
    key = (key >>> 8) | (haystack[last] << 24);
    if (filter[slotOf(key)] !== 0) found(last - KEY_SIZE + 1);
  }
}
