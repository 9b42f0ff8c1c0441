// Finds object files in a program that was linked straight to a flat binary.
import type { Span } from '../compiled';
import { byOffset, endOf, isKept } from '../linked/layout';
import { isAt, searchFor, type Sighting } from './byte-search';
import { LinkMap, type PlacedPart, targetOf } from './link-map';
import { isPooled, type ObjectFile, type ObjectPart } from './object-file';

export interface LinkedBytes {
  bytes: Uint8Array;
  /** The stretches to search. */
  filled: readonly Span[];
  /** Set if the bytes are one program, and the build says where it is linked. */
  origin?: number;
}

/** Fewer known bytes than this may turn up by chance. */
const TELLING_SIZE = 12;
/** Code that lies further from the code before it belongs to another program. */
const WIDEST_GAP = 0x10000;
/** How far from the known code a small part is looked for. */
const MARGIN = 0x1000;
const SMALL_DATA = 64;

const knownBytes = ({ pattern }: ObjectPart): number =>
  pattern.open.length - pattern.open.reduce((sum, each) => sum + each, 0);

/** One map for each program among the bytes, and what was seen of each part. */
export function relink(
  objects: readonly ObjectFile[],
  { bytes, filled, origin }: LinkedBytes,
): { maps: LinkMap[]; sightings: Map<ObjectPart, Sighting> } {
  const parts = objects.flatMap((object) => object.parts());
  const found = searchFor(
    parts.map(({ pattern }) => pattern),
    bytes,
    filled,
  );
  const sightings = new Map(parts.map((part, index) => [part, found[index]]));
  const matches = new Map(
    parts.map((part, index) => {
      const fits = (start: number) =>
        start >= 0 && start + part.section.size <= bytes.length && isAt(bytes, start, part.pattern);
      return [part, found[index].starts.filter(fits)];
    }),
  );
  const seeds = parts.flatMap((part) => {
    const [offset, ...others] = matches.get(part) ?? [];
    const isTelling = part.isCode && offset !== undefined && knownBytes(part) >= TELLING_SIZE;
    // A large part that is there twice is in two copies of one program.
    return isTelling && (others.length === 0 || knownBytes(part) > 20 * TELLING_SIZE)
      ? { part, offset: Math.min(offset, ...others), size: part.section.size }
      : [];
  });
  const maps = programsAmong(seeds.sort(byOffset), bytes, matches).map((group) => {
    const map = new LinkMap(
      bytes,
      mostCommon(group.flatMap((seed) => originsBy(seed, bytes, matches, group))) ?? origin,
    );
    for (const { part, offset } of group.toSorted((a, b) => b.size - a.size))
      if (!map.addresses.has(part.section)) map.add(part, offset);
    if (map.placed.length > 0) complete(map, objects);
    return map;
  });
  return { maps: maps.filter(({ placed }) => placed.length > 0), sightings };
}

function mostCommon(values: number[]): number | undefined {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort(([, a], [, b]) => b - a).at(0)?.[0];
}

/** Each absolute address of something whose bytes have been seen tells where the program is linked. */
function originsBy(
  seed: PlacedPart,
  bytes: Uint8Array,
  matches: Map<ObjectPart, number[]>,
  others: readonly PlacedPart[] = [],
): number[] {
  const { object, relocations } = seed.part;
  return relocations.flatMap((relocation) => {
    const symbol =
      relocation.base === 'absolute' && relocation.size > 1
        ? object.symbols().at(relocation.symbolIndex)
        : undefined;
    if (!symbol) return [];
    const address = targetOf(bytes, seed, relocation, 0);
    const section = object.sectionOf(symbol);
    if (section) {
      const part = object.partOf(section);
      const seen = (matches.get(part) ?? []).filter(
        (start) => Math.abs(start - seed.offset) < 16 * WIDEST_GAP,
      );
      const starts = seen.length > 0 ? seen : smallDataAfter(seed, part, bytes);
      return starts.length === 1 ? address - symbol.value - starts[0] : [];
    }
    const { name } = symbol;
    return others.flatMap(({ part, offset }) =>
      part.object
        .exportsOf(part.section)
        .flatMap((each) => (each.name === name ? address - each.value - offset : [])),
    );
  });
}

/** Data that is too short for the search, looked for where a small program would have it. */
function smallDataAfter(code: PlacedPart, data: ObjectPart, bytes: Uint8Array): number[] {
  const { pattern, section } = data;
  if (data.isCode || !isKept(section) || section.size > SMALL_DATA || !pattern.bytes.some(Boolean)) return [];
  const offsets = Array.from({ length: 3 * MARGIN }, (_, index) => endOf(code) + index);
  return offsets.filter((offset) => isAt(bytes, offset, pattern));
}

/** A disk may hold a loader and a kernel, each linked for its own address. */
function programsAmong(
  seeds: readonly PlacedPart[],
  bytes: Uint8Array,
  matches: Map<ObjectPart, number[]>,
): PlacedPart[][] {
  const groups: PlacedPart[][] = [];
  let groupOrigin: number | undefined;
  let end = -Infinity;
  for (const seed of seeds) {
    const origin = mostCommon(originsBy(seed, bytes, matches));
    const isElsewhere =
      origin !== undefined && groupOrigin !== undefined && Math.abs(origin - groupOrigin) > 0x2000;
    if (isElsewhere || seed.offset - end > WIDEST_GAP) {
      groups.push([]);
      groupOrigin = undefined;
    }
    groups[groups.length - 1].push(seed);
    groupOrigin ??= origin;
    end = endOf(seed);
  }
  return groups;
}

/** Adds the parts that are too small or too common to be found alone, by the names that others know them by, or by their place. */
function complete(map: LinkMap, objects: readonly ObjectFile[]): void {
  for (let count = 0; count < map.addresses.size;) {
    count = map.addresses.size;
    for (const object of objects) addNamed(map, object);
    if (count < map.addresses.size) continue;
    for (const part of objects.flatMap((object) => object.parts()))
      if (part.isCode && !map.addresses.has(part.section)) addNearby(map, part);
  }
}

function addNamed(map: LinkMap, object: ObjectFile): void {
  const isJoined = () => object.file.sections.some((section) => map.addresses.has(section));
  for (const section of object.file.sections) {
    if (section.index === 0 || isPooled(section) || map.addresses.has(section)) continue;
    const symbol = object.exportsOf(section).find(({ name }) => map.addresses.has(name));
    if (!symbol) continue;
    const address = (map.addresses.get(symbol.name) ?? 0) - symbol.value;
    const part = object.parts().find((each) => each.section === section);
    if (part) map.add(part, address - (map.origin ?? 0));
    // A section without contents cannot be checked, so it is taken only from a file that is known to be there.
    else if (isJoined() || object.parts().length === 0) map.addEmpty(object, section, address);
  }
}

function addNearby(map: LinkMap, part: ObjectPart): void {
  const start = map.placed.reduce((least, { offset }) => Math.min(least, offset), Infinity) - MARGIN;
  const end = map.placed.reduce((most, each) => Math.max(most, endOf(each)), 0) + MARGIN;
  const fitting: number[] = [];
  for (let offset = Math.max(0, start); offset < end && fitting.length < 2; offset++) {
    const attempt = isAt(map.bytes, offset, part.pattern) ? map.attempt(part, offset) : undefined;
    if (attempt && (attempt.confirmed > 0 || knownBytes(part) >= TELLING_SIZE / 3)) fitting.push(offset);
  }
  if (fitting.length === 1) map.add(part, fitting[0]);
}
