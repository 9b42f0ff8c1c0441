import type { Span } from '../program/compiled';

export const GRAM = 8;
/** Bytes that are this common say nothing about where they came from. */
const MOST_PLACES = 8;

/** A key for the `GRAM` bytes at `offset`; undefined when they are too plain to identify anything. */
export function gramAt(bytes: Uint8Array, offset: number): number | undefined {
  if (offset < 0 || offset + GRAM > bytes.length) return undefined;
  let hash = 0;
  let changes = 0;
  for (let index = offset; index < offset + GRAM; index++) {
    hash = Math.imul(hash ^ bytes[index], 0x01000193);
    if (index > offset && bytes[index] !== bytes[index - 1]) changes++;
  }
  return changes >= 4 ? hash >> 2 : undefined;
}

/** Finds where a few bytes occur in a buffer. Answers are candidates, to be compared by the caller. */
export class ByteIndex {
  private readonly places = new Map<number, number[]>();

  /** With a `stride`, only a run of `stride + GRAM` bytes is sure to be found. */
  constructor(bytes: Uint8Array, spans: readonly Span[] = [{ offset: 0, size: bytes.length }], stride = 1) {
    for (const span of spans) {
      for (let offset = span.offset; offset + GRAM <= span.offset + span.size; offset += stride) {
        const gram = gramAt(bytes, offset);
        if (gram === undefined) continue;
        const places = this.places.get(gram);
        if (!places) this.places.set(gram, [offset]);
        else if (places.length < MOST_PLACES) places.push(offset);
      }
    }
  }

  offsetsOf(gram: number): readonly number[] {
    return this.places.get(gram) ?? [];
  }
}
