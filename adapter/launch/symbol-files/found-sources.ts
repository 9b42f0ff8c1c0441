// The project's assembly sources, for the code that no ELF file has lines for.
import { baseName } from '../../common/paths';
import type { Span } from '../../program/compiled';
import type { DebugInfo } from '../../program/debug-info';
import { debugInfoOf } from '../../program/from-assembly';
import type { Image } from '../../program/image';
import { endOf } from '../../program/linked/layout';
import { agreesUntil, type Pattern, patternOf, type Sighting } from '../../program/objects/byte-search';
import { buildSource } from '../build-source';
import type { Host, LaunchAttributes } from '../types';
import type { Media, Piece } from './media';

export interface FoundSource {
  image: Image;
  /** Undefined if the media do not hold its code; empty if where they do is not known. */
  pieces?: Piece[];
  sightings: Sighting[];
}

/** Undefined for a source that has no code, or that our assembler rejects. */
export function assembleFound(path: string, attributes: LaunchAttributes, host: Host): Image | undefined {
  const { assembly } = buildSource(path, { ...attributes, sources: [path] }, host, { leaveOpen: true });
  if (!assembly.ok || !assembly.lines.some(({ kind }) => kind === 'code')) return undefined;
  return {
    name: baseName(path),
    path,
    role: 'source',
    bytes: assembly.bytes,
    debugInfo: debugInfoOf(assembly),
    placements: [],
  };
}

/** Only instructions are compared: a linker moves the data, and tools patch it. */
export function findSources(images: readonly Image[], media: Media): FoundSource[] {
  const shapes = images.map(({ bytes, debugInfo }) => {
    const runs = codeRuns(debugInfo);
    const whole = patternOf(bytes, debugInfo?.openPlaces ?? []);
    const code = { bytes, open: whole.open.slice() };
    for (const entry of debugInfo?.lines ?? [])
      if (entry.kind !== 'code') code.open.fill(1, entry.offset, endOf(entry));
    const parts = runs.map(({ offset, size }) => ({
      bytes: bytes.subarray(offset, offset + size),
      open: code.open.subarray(offset, offset + size),
    }));
    return { whole, code, parts, runs };
  });
  const sightings = media.search(shapes.flatMap(({ parts }) => parts));
  return images.map((image, index) => {
    const { whole, code, parts, runs } = shapes[index];
    const own = sightings.splice(0, parts.length);
    const starts = own.flatMap((each, part) => each.starts.map((start) => start - runs[part].offset));
    const isTooShort = own.every(({ samples }) => samples.length === 0);
    const pieces = isTooShort ? findStub(code, media) : media.locate(code, [...new Set(starts)]);
    if (pieces) return { image, pieces: trimmed(pieces, whole, runs, media), sightings: own };
    // The linker may have put its sections apart.
    const isInParts =
      !isTooShort && parts.length > 1 && parts.every((part, at) => media.locate(part, own[at].starts));
    return { image, pieces: isInParts ? [] : undefined, sightings: own };
  });
}

/** From the first instruction to the last, between each two alignments. */
function codeRuns(debugInfo: DebugInfo | undefined): Span[] {
  const runs: Span[] = [];
  let open: Span | undefined;
  for (const entry of debugInfo?.lines ?? []) {
    if (entry.kind === 'padding') open = undefined;
    if (entry.kind !== 'code') continue;
    if (!open) runs.push((open = { offset: entry.offset, size: 0 }));
    open.size = endOf(entry) - open.offset;
  }
  return runs;
}

/** A kernel's entry, such as `call main` and `jmp $`, is too short to look for. It starts a sector. */
function findStub(code: Pattern, media: Media): Piece[] | undefined {
  const size = code.bytes.length;
  const position = media.findSector((sector) => agreesUntil(media.bytes, sector, code) === size);
  return position === undefined ? undefined : [{ offset: 0, size, position }];
}

/** A flat binary is there as a whole. Of a source that was linked with others, only the code and what agrees next to it. */
function trimmed(pieces: Piece[], whole: Pattern, runs: readonly Span[], media: Media): Piece[] {
  if (pieces.length > 1) return pieces;
  const start = pieces[0].position;
  const first = runs[0].offset;
  const offset = agreesUntil(media.bytes, start, whole, 0, first) === first ? 0 : first;
  const end = agreesUntil(media.bytes, start, whole, endOf(runs[runs.length - 1]));
  return [{ offset, size: end - offset, position: start + offset }];
}
