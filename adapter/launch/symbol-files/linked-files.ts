// Whether a linked ELF file is the very build that is on the media.
import { equalBytes } from '../../common/bytes';
import type { Span } from '../../program/compiled';
import { loadableSegments } from '../../program/elf';
import { endOf, holds, isDispensable, type Layout } from '../../program/linked/layout';
import { openBlanks, type Pattern, patternOf, type Sighting } from '../../program/objects/byte-search';
import type { ElfInput } from './elf-input';
import type { Media, Piece } from './media';

export interface LinkedFile extends ElfInput {
  layout: Layout;
  /** Where each segment starts in the file. */
  fileOffsets: number[];
  /** A file that holds this one's debug information, and no code. */
  companion?: ElfInput;
  /** Set for a kernel, which is a volume of its own. */
  volume?: number;
}

export interface Finding {
  linked: LinkedFile;
  /** Undefined unless all of it is there. */
  pieces?: Piece[];
  sightings: Sighting[];
}

/** Fewer zeros than this in the place of some data may be its value in another build. */
const BLANK_SIZE = 12;
/** A data segment shorter than this is taken only where its file or its addresses put it. */
const TELLING_SIZE = 32;

export function findLinkedFiles(all: readonly LinkedFile[], media: Media): Finding[] {
  const booted = all.flatMap((linked) => {
    const { volume, layout, fileOffsets } = linked;
    if (volume === undefined) return [];
    const pieces = layout.segments.map(({ offset, size }, index) => ({
      offset,
      size,
      position: media.startOf(volume) + fileOffsets[index],
    }));
    return { linked, pieces, sightings: [] };
  });
  return [
    ...booted,
    ...searchFor(
      all.filter(({ volume }) => volume === undefined),
      media,
    ),
  ];
}

function searchFor(files: readonly LinkedFile[], media: Media): Finding[] {
  const patterns = files.map(({ layout }) =>
    layout.segments.map((segment) => segmentPattern(layout, segment)),
  );
  const sightings = media.search(patterns.flat());
  return files.map((file, index) => {
    const own = sightings.splice(0, patterns[index].length);
    return { linked: file, pieces: piecesOf(file, patterns[index], own, media), sightings: own };
  });
}

export function haveSameContents(a: Layout, b: Layout): boolean {
  const bytesOf = (layout: Layout, { offset, size }: Span) => layout.bytes.subarray(offset, offset + size);
  const [first, second] = [a, b].map(({ parts }) => parts.filter(({ name }) => !isDispensable(name)));
  return (
    first.length === second.length &&
    first.every((part, index) => equalBytes(bytesOf(a, part), bytesOf(b, second[index])))
  );
}

function segmentPattern(layout: Layout, segment: Span): Pattern {
  const parts = layout.parts.filter((part) => holds(segment, part.offset) && !isDispensable(part.name));
  const bytes = layout.bytes.subarray(
    segment.offset,
    Math.max(segment.offset, ...parts.slice(-1).map(endOf)),
  );
  const pattern = patternOf(bytes, [{ offset: 0, size: bytes.length }]);
  for (const part of parts) {
    const [start, end] = [part.offset - segment.offset, endOf(part) - segment.offset];
    pattern.open.fill(0, start, end);
    if (part.isCode) openBlanks(pattern, start, end);
  }
  return pattern;
}

function piecesOf(
  file: LinkedFile,
  patterns: Pattern[],
  sightings: Sighting[],
  media: Media,
): Piece[] | undefined {
  const { layout } = file;
  const codeIn = (index: number) =>
    layout.codeSpans.reduce(
      (sum, span) => sum + (holds(layout.segments[index], span.offset) ? span.size : 0),
      0,
    );
  // The most code goes first, since it is the easiest to find, and tells where the rest should be.
  const order = [...patterns.keys()].sort((a, b) => codeIn(b) - codeIn(a));
  const found: { index: number; pieces: Piece[] }[] = [];
  for (const index of order) {
    const pattern = patterns[index];
    if (!pattern.open.includes(0)) continue;
    const expected = found.slice(0, 1).flatMap((first) => expectedStarts(file, first, index));
    const isTelling = found.length === 0 || pattern.bytes.length >= TELLING_SIZE;
    const starts = [...new Set([...expected, ...(isTelling ? sightings[index].starts : [])])];
    const pieces =
      media.locate(pattern, starts) ??
      withoutOmittedData(layout, index, pattern, found.length > 0 ? expected : starts.slice(0, 1), media);
    if (!pieces) return undefined;
    found.push({ index, pieces });
  }
  return found.flatMap(({ index, pieces }) =>
    pieces.map((piece) => ({ ...piece, offset: piece.offset + layout.segments[index].offset })),
  );
}

/** In a copy of the ELF file, and in a flat binary made from it. */
function expectedStarts(
  { file, fileOffsets }: LinkedFile,
  first: { index: number; pieces: Piece[] },
  index: number,
): number[] {
  const headers = loadableSegments(file);
  const loadAddress = (offset: number) => {
    const header = headers.find((each) => offset >= each.offset && offset < each.offset + each.fileSize);
    return (header?.physicalAddress ?? 0) + offset - (header?.offset ?? 0);
  };
  const [from, to] = [fileOffsets[first.index], fileOffsets[index]];
  const nearest = (to > from ? first.pieces.at(-1) : first.pieces.at(0)) ?? { position: 0, offset: 0 };
  const start = nearest.position - nearest.offset;
  return [start + loadAddress(to) - loadAddress(from), start + to - from];
}

/** `objcopy -j .text` leaves the data out of the image, which then has zeros in its place. */
function withoutOmittedData(
  layout: Layout,
  index: number,
  pattern: Pattern,
  starts: number[],
  media: Media,
): Piece[] | undefined {
  const segment = layout.segments[index];
  const parts = layout.parts.filter((part) => holds(segment, part.offset));
  const size = Math.max(0, ...parts.map((part) => (part.isCode ? endOf(part) - segment.offset : 0)));
  const start = starts.at(0);
  const rest = parts.filter((part) => part.offset - segment.offset >= size && !isDispensable(part.name));
  const isBlank = ({ offset, size: length }: Span, at: number) =>
    length >= BLANK_SIZE && !media.bytes.subarray(at + offset, at + offset + length).some(Boolean);
  if (
    start === undefined ||
    rest.length === 0 ||
    !rest.every((part) => isBlank(part, start - segment.offset))
  )
    return undefined;
  return size === 0
    ? []
    : media.locate({ bytes: pattern.bytes.subarray(0, size), open: pattern.open }, [start]);
}
