import { type DiskImage, SECTOR_SIZE } from '../../../emulator';
import { baseName, isSamePath } from '../../common/paths';
import { chainOf, type DebugInfo, type LineEntry, linkAddress } from '../../program/debug-info';
import type { Draft, Image } from '../../program/image';
import type { OffsetRange, SectorModel } from '../models';
import { freeBytes, freeInSector, imageSector, sectorSpans, type SourcePiece } from './sector-roles';

export interface Cursor {
  file: string;
  line: number;
}

export function entriesAt(debugInfo: DebugInfo, cursor?: Cursor): LineEntry[] {
  if (!cursor) return [];
  const isOnLine = ({ file, line }: Cursor): boolean => line === cursor.line && isSamePath(file, cursor.file);
  return debugInfo.lines.filter((entry) => chainOf(entry).some(isOnLine));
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
    origin: first ? linkAddress(first.debugInfo, first.imageOffset) - first.offset : 0,
    resident: [],
    otherCopies: [],
    patched: [],
    cursor: pieces.flatMap((piece) =>
      entriesAt(piece.debugInfo, cursor).flatMap(({ offset, size }) =>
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
export function buildSector(draft: Draft, cursor?: Cursor, index?: number): SectorModel {
  index ??= Math.floor((entriesAt(draft.debugInfo, cursor).at(0)?.offset ?? 0) / SECTOR_SIZE);
  const { bytes, pieces } = imageSector(draft, index);
  const title = titleOf(baseName(draft.path), index * SECTOR_SIZE, draft.bytes.length);
  const model = describe(title, bytes, pieces, cursor);
  if (index === 0) model.free = freeBytes(draft);
  if (draft.hasErrors) model.notice = 'The source has errors, so these bytes are only a best guess.';
  return model;
}

/** The parts of a disk sector that the launch's images fill. */
export function imagesInSector(images: readonly Image[], lba: number, volume = 0) {
  return images.flatMap((image) =>
    image.placements.flatMap(({ volume: index = 0, diskOffset, imageOffset, length }) => {
      if (index !== volume) return [];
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
  volume = 0,
): SectorModel {
  if (disk.sectorCount === 0) throw new Error('There is no boot disk: the kernel was started without one.');
  if (lba >= disk.sectorCount) {
    throw new Error(`There is no LBA ${lba}: the disk's last sector is ${disk.sectorCount - 1}.`);
  }
  const bytes = disk.readSector(lba);
  if (!bytes) throw new Error(`The disk cannot read LBA ${lba}.`);
  const parts = imagesInSector(images, lba, volume);
  const pieces = parts.flatMap(({ image: { debugInfo }, ...part }) =>
    debugInfo ? { ...part, debugInfo } : [],
  );
  const first = parts.at(0);
  const title = first
    ? titleOf(first.image.name, first.imageOffset, first.image.bytes.length)
    : `Sector ${lba}`;
  return { ...describe(title, bytes, pieces, cursor), lba, diskSectors: disk.sectorCount };
}
