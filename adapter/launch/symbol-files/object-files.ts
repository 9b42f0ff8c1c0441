// Object files in place of a linked file: for a program that was linked to a flat binary, or stripped.
import { baseName } from '../../common/paths';
import type { Image } from '../../program/image';
import { lazy } from '../../program/lazy';
import { readableName } from '../../program/linked/demangle';
import type { SourcePaths } from '../../program/linked/source-paths';
import { isAt, patternOf } from '../../program/objects/byte-search';
import { programOf } from '../../program/objects/from-objects';
import type { ObjectFile } from '../../program/objects/object-file';
import { type LinkedBytes, relink } from '../../program/objects/relink';
import type { Media, Piece } from './media';

export interface Binary extends Pick<LinkedBytes, 'bytes' | 'origin'> {
  path: string;
}

/** A flat binary, and where it is on the media. */
export interface Container extends Binary {
  pieces: Piece[];
}

export interface FromObjects {
  programs: { image: Image; pieces: Piece[]; objects: ObjectFile[] }[];
  /** Those of which the media hold another version. */
  stale: ObjectFile[];
}

/** Tells whether an object file was linked into this image: one of its sections is where the image has its name. */
export function objectTest({ bytes, debugInfo }: Image): (object: ObjectFile) => boolean {
  const offsets = lazy(() => new Map(debugInfo?.symbols.map(({ name, offset }) => [name, offset])));
  return (object) =>
    object.parts().some(({ section, pattern }) =>
      object
        .exportsOf(section)
        .slice(0, 1)
        .some(({ name, value }) => {
          const offset = offsets().get(readableName(name));
          return offset !== undefined && isAt(bytes, offset - value, pattern);
        }),
    );
}

/** The binaries that are on the media, unchanged. */
export function containersAmong(binaries: readonly Binary[], media: Media): Container[] {
  const patterns = binaries.map(({ bytes }) => patternOf(bytes, []));
  return media.search(patterns).flatMap(({ starts }, index) => {
    const pieces = media.locate(patterns[index], starts);
    return pieces ? { ...binaries[index], pieces } : [];
  });
}

/** Looks in the containers first, since a file on the media may be in pieces, and then in the rest of the media. */
export function findObjects(
  given: readonly ObjectFile[],
  containers: readonly Container[],
  media: Media,
  pathsFor: (path: string) => SourcePaths,
): FromObjects {
  const programs: FromObjects['programs'] = [];
  let objects = given;
  let stale: ObjectFile[] = [];
  for (const container of [...containers, undefined]) {
    if (objects.length === 0) return { programs, stale: [] };
    const filled = [{ offset: 0, size: container?.bytes.length ?? 0 }];
    const { maps, sightings } = relink(objects, container ? { ...container, filled } : media);
    for (const map of maps) {
      const { start, bytes, debugInfo, objects: used } = programOf(map, ({ path }) => pathsFor(path));
      const whole = container?.pieces ?? [{ offset: 0, size: media.bytes.length, position: 0 }];
      if (
        map.placed.every(({ offset }) =>
          within(whole, offset, 1).some(({ position }) => media.isClaimed(position)),
        )
      )
        continue;
      const path =
        container?.path ?? used.reduce((a, b) => (b.file.bytes.length > a.file.bytes.length ? b : a)).path;
      const image: Image = { name: baseName(path), path, role: 'symbols', bytes, debugInfo, placements: [] };
      programs.push({ image, pieces: within(whole, start, bytes.length), objects: used });
      for (const { offset, size } of map.placed) media.claim(within(whole, offset, size));
      objects = objects.filter((object) => !used.includes(object));
    }
    stale = objects.filter(
      (object) =>
        !container &&
        media.hasLikenessOf(
          object.parts().flatMap((part) => (part.isCode ? (sightings.get(part) ?? []) : [])),
          'unclaimed',
        ),
    );
  }
  return { programs, stale };
}

/** The pieces of a stretch of the bytes, with offsets that count from its start. */
function within(pieces: readonly Piece[], start: number, length: number): Piece[] {
  return pieces.flatMap(({ offset, size, position }) => {
    const [from, to] = [Math.max(offset, start), Math.min(offset + size, start + length)];
    return from < to ? { offset: from - start, size: to - from, position: position + from - offset } : [];
  });
}
