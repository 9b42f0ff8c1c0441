import { SECTOR_SIZE } from '../../../emulator';
import type { Span } from '../../program/compiled';
import type { DiskPlacement, OpenDisk } from '../../disk/types';
import { lazy } from '../../program/lazy';
import { endOf } from '../../program/linked/layout';
import { agreesUntil, type Pattern, searchFor, type Sighting } from '../../program/objects/byte-search';

/** A stretch of a pattern, and where it is among the media's bytes. */
export interface Piece extends Span {
  position: number;
}

export const overlap = (some: readonly Piece[], others: readonly Piece[]): boolean =>
  some.some((a) => others.some((b) => a.position < b.position + b.size && b.position < a.position + a.size));

/** How much of each disk is searched. */
const MOST_BYTES = 128 * 2 ** 20;
/** Fewer known bytes than this could be anywhere by chance, so they are looked for only nearby. */
const TELLING_SIZE = 32;
const NEARBY_SECTORS = 16;
const MOST_PIECES = 512;
const COMPRESSED_STARTS = [
  [0x1f, 0x8b, 0x08],
  [0xfd, 0x37, 0x7a, 0x58],
  [0x28, 0xb5, 0x2f, 0xfd],
];

/** What the machine can load from, end to end, for finding programs in. */
export class Media {
  private readonly sizes: number[];
  /** What has been found to belong to a program. */
  private readonly claimed = new Set<Piece>();

  constructor(private readonly disks: readonly OpenDisk[]) {
    this.sizes = disks.map(({ sectorCount }) => Math.min(sectorCount * SECTOR_SIZE, MOST_BYTES));
  }

  private readonly contents = lazy(() => {
    const bytes = new Uint8Array(this.startOf(this.disks.length));
    const filled: Span[] = [];
    this.disks.forEach((disk, volume) => {
      const [start, size] = [this.startOf(volume), this.sizes[volume]];
      for (const extent of disk.extents(size)) {
        const part = extent.bytes.subarray(0, Math.max(0, size - extent.offset));
        if (part.length === 0) continue;
        bytes.set(part, start + extent.offset);
        filled.push({ offset: start + extent.offset, size: part.length });
      }
    });
    return { bytes, filled };
  });

  get bytes(): Uint8Array {
    return this.contents().bytes;
  }

  get filled(): readonly Span[] {
    return this.contents().filled;
  }

  startOf(volume: number): number {
    return this.sizes.slice(0, volume).reduce((sum, size) => sum + size, 0);
  }

  /** Whether a program could be there without its bytes being seen: in a compressed file, or far into a large disk. */
  get mayHideMore(): boolean {
    const isCompressed = (at: number) =>
      COMPRESSED_STARTS.some((magic) => magic.every((byte, index) => this.bytes[at + index] === byte));
    const isCut = this.disks.some(({ sectorCount }) => sectorCount * SECTOR_SIZE > MOST_BYTES);
    return isCut || this.findSector(isCompressed) !== undefined;
  }

  search(patterns: readonly Pattern[]): Sighting[] {
    return patterns.length === 0 ? [] : searchFor(patterns, this.bytes, this.filled);
  }

  /** Where all of a pattern is, if it starts at one of these positions, or is a file in pieces that lies in its sectors as they would. */
  locate(pattern: Pattern, starts: readonly number[]): Piece[] | undefined {
    const size = pattern.bytes.length;
    const position = starts.find((start) => agreesUntil(this.bytes, start, pattern) === size);
    if (position !== undefined) return [{ offset: 0, size, position }];
    for (const start of starts.slice(0, 3)) {
      const pieces = this.follow(pattern, start);
      if (pieces) return pieces;
    }
    return undefined;
  }

  claim(pieces: readonly Piece[]): void {
    for (const piece of pieces) this.claimed.add(piece);
  }

  release(pieces: readonly Piece[]): void {
    for (const piece of pieces) this.claimed.delete(piece);
  }

  isClaimed(position: number): boolean {
    return overlap([...this.claimed], [{ offset: 0, size: 1, position }]);
  }

  /** Whether enough of a program was seen to say that another version of it is here. */
  hasLikenessOf(sightings: readonly Sighting[], where: 'anywhere' | 'unclaimed'): boolean {
    const samples = sightings.flatMap((each) => each.samples);
    const seen = samples.filter((positions) =>
      positions.some((position) => where === 'anywhere' || !this.isClaimed(position)),
    );
    return seen.length > 0 && seen.length >= samples.length / 4;
  }

  placementOf({ offset, size, position }: Piece): DiskPlacement {
    const volume = Math.max(
      0,
      this.sizes.findLastIndex((_, index) => this.startOf(index) <= position),
    );
    const placement = { diskOffset: position - this.startOf(volume), imageOffset: offset, length: size };
    return volume > 0 ? { ...placement, volume } : placement;
  }

  /** A file system may put each of a file's sectors anywhere. */
  private follow(pattern: Pattern, first: number): Piece[] | undefined {
    const { length } = pattern.bytes;
    const pieces: Piece[] = [];
    for (let offset = 0, start = first; pieces.length < MOST_PIECES;) {
      const difference = agreesUntil(this.bytes, start, pattern, offset);
      const sectorStart = difference - modulo(start + difference, SECTOR_SIZE);
      const end = difference === length ? length : Math.max(offset, sectorStart);
      if (end > offset) pieces.push({ offset, size: end - offset, position: start + offset });
      if (end === length) return pieces;
      const sector = this.findRest(pattern, sectorStart, start + sectorStart);
      if (sector === undefined) return undefined;
      [offset, start] = [end, sector - sectorStart];
    }
    return undefined;
  }

  /** The sector that holds the pattern from `sectorStart` on, which the one at `expected` does not. */
  private findRest(pattern: Pattern, sectorStart: number, expected: number): number | undefined {
    const [from, to] = [Math.max(0, sectorStart), Math.min(pattern.bytes.length, sectorStart + SECTOR_SIZE)];
    const fits = (sector: number) => agreesUntil(this.bytes, sector - sectorStart, pattern, from, to) === to;
    const known = pattern.bytes
      .subarray(from, to)
      .filter((byte, index) => byte !== 0 && !pattern.open[from + index]).length;
    const here = agreementOf(this.bytes, expected - sectorStart, pattern, from, to);
    // A sector that is nearly right is this one's, in another version.
    if (here > 0.9 && known >= TELLING_SIZE) return undefined;
    const nearby = Array.from({ length: NEARBY_SECTORS }, (_, index) => expected + (index + 1) * SECTOR_SIZE);
    if (known >= TELLING_SIZE || to - from === SECTOR_SIZE) return nearby.find(fits) ?? this.findSector(fits);
    return here < 0.5 ? nearby.find(fits) : undefined;
  }

  findSector(test: (position: number) => boolean): number | undefined {
    for (const span of this.filled) {
      for (let at = span.offset; at < endOf(span); at += SECTOR_SIZE) if (test(at)) return at;
    }
    return undefined;
  }
}

const modulo = (value: number, divisor: number): number => ((value % divisor) + divisor) % divisor;

function agreementOf(
  haystack: Uint8Array,
  start: number,
  { bytes, open }: Pattern,
  from: number,
  to: number,
): number {
  let equal = 0;
  for (let offset = from; offset < to; offset++)
    if (open[offset] || haystack[start + offset] === bytes[offset]) equal++;
  return equal / (to - from);
}
