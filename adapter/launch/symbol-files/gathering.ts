import { plural } from '../../common/format';
import { baseName, pathKey } from '../../common/paths';
import type { DiskPlacement } from '../../disk/types';
import type { Image } from '../../program/image';
import { lazy } from '../../program/lazy';
import { debugInfoOfElf } from '../../program/linked/from-elf';
import type { SourcePaths } from '../../program/linked/source-paths';
import { ObjectFile } from '../../program/objects/object-file';
import type { Host, Launch } from '../types';
import { adviceFor, DETAIL, detailOf } from './advice';
import { type ElfInput, sourcePathsFor } from './elf-input';
import { assembleFound, findSources } from './found-sources';
import { findLinkedFiles, type LinkedFile } from './linked-files';
import { Media, overlap, type Piece } from './media';
import { type Binary, containersAmong, findObjects, objectTest } from './object-files';
import { Report } from './report';

interface Used {
  /** A linked file, or the object files that stand for one. */
  inputs: ElfInput[];
  detail: number;
  image: Image;
  pieces: Piece[];
  hasObject: (object: ObjectFile) => boolean;
}

/** Adds to a launch the programs that it boots: linked files first, then object files and sources for what is left. */
export class Gathering {
  private readonly report = new Report();
  private readonly media: Media;
  private used: Used[] = [];
  private readonly sources: string[] = [];
  /** Found files that are not on the media. They are named only if no other is. */
  private readonly missing: string[] = [];

  constructor(
    private readonly launch: Launch,
    private readonly host: Host,
  ) {
    this.media = new Media(launch.volumes.map(({ disk }) => disk));
  }

  addLinked(files: readonly LinkedFile[]): void {
    const { media, report } = this;
    const findings = findLinkedFiles(files, media);
    for (const { linked, pieces } of findings) if (pieces) this.useLinked(linked, pieces);
    const mayBeHidden = lazy(() => media.mayHideMore);
    for (const { linked, pieces, sightings } of findings) {
      if (pieces) continue;
      const { path, isNamed } = linked;
      if (media.hasLikenessOf(sightings, 'anywhere')) {
        // A project may hold older copies and other variants of a program that is there.
        if (isNamed || media.hasLikenessOf(sightings, 'unclaimed')) report.stale(path);
      } else if (isNamed || mayBeHidden()) {
        if (isNamed) report.unseen(path);
        this.useLinked(linked, []);
      } else {
        this.missing.push(path);
      }
    }
  }

  addObjects(inputs: readonly ElfInput[], binaries: () => Binary[]): void {
    const { media, report } = this;
    const addsNothing = (object: ObjectFile) =>
      this.used.some(({ detail, hasObject }) => detail >= detailOf(object.file) && hasObject(object));
    const objects = inputs
      .map(({ path, file }) => new ObjectFile(path, file))
      .filter((object) => !addsNothing(object));
    if (objects.length === 0) return;
    // Where a linked file has no lines, its objects may take its place.
    const bare = this.used.filter(({ detail }) => detail < DETAIL.lines);
    for (const { pieces } of bare) media.release(pieces);
    const { programs, stale } = findObjects(objects, containersAmong(binaries(), media), media, (path) =>
      this.pathsFor(path),
    );
    for (const { image, pieces, objects: parts } of programs) {
      for (const other of bare) if (overlap(other.pieces, pieces)) this.withdraw(other);
      this.use(
        inputs.filter(({ file }) => parts.some((part) => part.file === file)),
        image,
        pieces,
      );
    }
    const isLeftOut = (object: ObjectFile) => !programs.some((each) => each.objects.includes(object));
    const named = inputs.flatMap(({ path, isNamed }) => (isNamed ? path : []));
    for (const { pieces } of bare) media.claim(pieces);
    for (const object of objects) {
      if (stale.includes(object) && bare.length === 0) report.stale(object.path);
      else if (named.includes(object.path) && isLeftOut(object)) report.absent(object.path);
    }
  }

  addSources(paths: readonly string[]): void {
    const { host, launch, media, report } = this;
    if (paths.length === 0) return;
    const keyOf = (path: string) => host.identityOf(path) ?? pathKey(path);
    const names = new Set(paths.map(baseName));
    const files = launch.images.flatMap(({ path, debugInfo }) => [path, ...(debugInfo?.files ?? [])]);
    const covered = new Set(files.filter((path) => names.has(baseName(path))).map(keyOf));
    const images = paths.flatMap((path) =>
      covered.has(keyOf(path)) ? [] : (assembleFound(path, launch.attributes, host) ?? []),
    );
    const found = findSources(images, media);
    const taken: Piece[] = [];
    // An earlier form of a source may be found within the present one.
    for (const { image, pieces } of found.toSorted(largestFirst)) {
      if (!pieces || overlap(pieces, taken)) continue;
      taken.push(...pieces);
      this.add(image, pieces);
      this.sources.push(image.path);
    }
    // A file without lines adds nothing to the source that it was made from.
    const isInSource = (piece: Piece) =>
      taken.some(
        (each) => each.position <= piece.position && piece.position + piece.size <= each.position + each.size,
      );
    for (const each of this.used)
      if (each.detail < DETAIL.lines && each.pieces.length > 0 && each.pieces.every(isInSource))
        this.withdraw(each);
    for (const { image, pieces, sightings } of found)
      if (!pieces && media.hasLikenessOf(sightings, 'unclaimed')) report.stale(image.path);
  }

  finish(): void {
    const { launch, report } = this;
    for (const { inputs, pieces, detail } of this.used.toSorted(largestFirst)) {
      const isNamed = inputs.some((input) => input.isNamed);
      if (pieces.length === 0 && !isNamed) continue;
      if (!isNamed && detail > DETAIL.nothing)
        report.used(inputs.length > 1 ? plural(inputs.length, 'object file') : inputs[0].path);
      for (const { path, file } of inputs) {
        for (const damage of file.damage) report.damaged(path, damage);
        report.advise(path, adviceFor(file));
      }
    }
    for (const path of this.sources) report.used(path);
    if (this.used.every(({ inputs }) => inputs[0].file.isObject))
      for (const path of this.missing) report.absent(path);
    launch.notes.push(...report.notes);
  }

  private useLinked(linked: LinkedFile, pieces: Piece[]): void {
    const { path, layout, companion: input = linked } = linked;
    const debugInfo = debugInfoOfElf(input.file, layout, this.pathsFor(input.path));
    const image: Image = {
      name: baseName(path),
      path,
      role: 'symbols',
      bytes: layout.bytes,
      debugInfo,
      placements: [],
    };
    this.use([input], image, pieces);
  }

  private use(inputs: ElfInput[], image: Image, pieces: Piece[]): void {
    this.add(image, pieces);
    const detail = Math.max(...inputs.map(({ file }) => detailOf(file)));
    this.used.push({ inputs, detail, image, pieces, hasObject: objectTest(image) });
  }

  private add(image: Image, pieces: readonly Piece[]): void {
    const { images } = this.launch;
    const placements = pieces.map((piece) => this.media.placementOf(piece));
    // What the launch itself has put on the disk keeps its place.
    const own = images.flatMap((other) =>
      other.role === 'symbols' || other.role === 'source' ? [] : other.placements,
    );
    if (!overlap(onBootDisk(own), onBootDisk(placements))) image.placements = placements;
    this.media.claim(pieces);
    images.push(image);
  }

  private withdraw(entry: Used): void {
    this.used = this.used.filter((other) => other !== entry);
    this.launch.images = this.launch.images.filter((image) => image !== entry.image);
  }

  private pathsFor(path: string): SourcePaths {
    return sourcePathsFor(path, this.launch.attributes.sourceMap, this.host);
  }
}

const onBootDisk = (placements: readonly DiskPlacement[]): Piece[] =>
  placements.flatMap((each) =>
    each.volume ? [] : { offset: each.imageOffset, size: each.length, position: each.diskOffset },
  );

const largestFirst = (a: { image: Image }, b: { image: Image }): number =>
  b.image.bytes.length - a.image.bytes.length;
