import type { Assembly, LineEntry } from '../../../assembler/types';
import { type DiskImage, SECTOR_SIZE } from '../../../emulator';
import { baseName, isSamePath } from '../../common/paths';
import type { Image } from '../../launch/types';
import { chainOf } from '../../sourcemap/listing';
import type { OffsetRange, SectorModel } from '../models';
import { freeBytes, freeInSector, imageSector, sectorSpans, type SourcePiece } from './sector-roles';

export interface Cursor {
  file: string;
  line: number;
}

/** A source as the editor has it now. */
export interface Build {
  path: string;
  assembly: Assembly;
}

export function entriesAt(assembly: Assembly, cursor?: Cursor): LineEntry[] {
  if (!cursor) return [];
  const isOnLine = ({ file, line }: Cursor): boolean => line === cursor.line && isSamePath(file, cursor.file);
  return assembly.lines.filter((entry) => chainOf(entry).some(isOnLine));
}

/** The part of `range` that lies within `bounds`, if any does. */
export function intersect(range: OffsetRange, bounds: OffsetRange): OffsetRange[] {
  const offset = Math.max(range.offset, bounds.offset);
  const length = Math.min(range.offset + range.length, bounds.offset + bounds.length) - offset;
  return length > 0 ? [{ offset, length }] : [];
}

export const WHOLE_SECTOR: Readonly<OffsetRange> = { offset: 0, length: SECTOR_SIZE };

function describe(title: string, bytes: Uint8Array, pieces: SourcePiece[], cursor?: Cursor): SectorModel {
  const first = pieces.at(0);
  return {
    title,
    bytes: [...bytes],
    spans: sectorSpans(bytes, pieces),
    origin: first ? first.assembly.origin + first.imageOffset - first.offset : 0,
    resident: [],
    otherCopies: [],
    patched: [],
    cursor: pieces.flatMap((piece) =>
      entriesAt(piece.assembly, cursor).flatMap(({ offset, size }) =>
        intersect({ offset: offset - piece.imageOffset + piece.offset, length: size }, piece),
      ),
    ),
    free: first && freeInSector(bytes, pieces),
  };
}

function titleOf(name: string, imageOffset: number, imageLength: number): string {
  if (imageLength <= SECTOR_SIZE) return name;
  return `${name}, ${Math.floor(imageOffset / SECTOR_SIZE) + 1} of ${Math.ceil(imageLength / SECTOR_SIZE)}`;
}

/** A sector of a source: the given one, or else the one with the cursor's line. */
export function buildSector({ path, assembly }: Build, cursor?: Cursor, index?: number): SectorModel {
  index ??= Math.floor((entriesAt(assembly, cursor).at(0)?.offset ?? 0) / SECTOR_SIZE);
  const { bytes, pieces } = imageSector(assembly, index);
  const title = titleOf(baseName(path), index * SECTOR_SIZE, assembly.bytes.length);
  const model = describe(title, bytes, pieces, cursor);
  if (index === 0) model.free = freeBytes(assembly);
  if (!assembly.ok) model.notice = 'The source has errors, so these bytes are only a best guess.';
  return model;
}

/** The parts of a disk sector that the launch's images fill. */
export function imagesInSector(images: readonly Image[], lba: number) {
  return images.flatMap((image) =>
    image.placements.flatMap(({ diskOffset, imageOffset, length }) => {
      const start = diskOffset - lba * SECTOR_SIZE;
      return intersect({ offset: start, length }, WHOLE_SECTOR).map((range) => ({
        ...range,
        image,
        imageOffset: imageOffset + range.offset - start,
      }));
    }),
  );
}

export function diskSector(
  disk: DiskImage,
  images: readonly Image[],
  lba: number,
  cursor?: Cursor,
): SectorModel {
  if (lba >= disk.sectorCount) {
    throw new Error(`There is no LBA ${lba}: the disk's last sector is ${disk.sectorCount - 1}.`);
  }
  const bytes = disk.readSector(lba);
  if (!bytes) throw new Error(`The disk cannot read LBA ${lba}.`);
  const parts = imagesInSector(images, lba);
  const pieces = parts.flatMap(({ image: { assembly }, ...part }) => (assembly ? { ...part, assembly } : []));
  const first = parts.at(0);
  const title = first
    ? titleOf(first.image.name, first.imageOffset, first.image.bytes.length)
    : `Sector ${lba}`;
  return { ...describe(title, bytes, pieces, cursor), lba, diskSectors: disk.sectorCount };
}
