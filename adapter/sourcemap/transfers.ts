import { SECTOR_SIZE, type StringTransfer } from '../../emulator';
import type { Image } from '../program/image';
import {
  type Block,
  clip,
  containing,
  describeSource,
  endOf,
  fillGaps,
  overlapping,
  type Transfer,
} from './blocks';

export const NO_BYTES = new Uint8Array(0);

export function blankTransfer(
  kind: Transfer['kind'],
  steps: number,
  address: number,
  length: number,
): Transfer {
  const plain = {
    backwards: false,
    itemSize: 1,
    remaining: 0,
    recognised: false,
    bytes: NO_BYTES,
    label: '',
  };
  return { kind, steps, address, length, series: steps, ...plain };
}

export function loadedPieces(whole: Block, images: readonly Image[]): Block[] {
  if (!whole.onVolume) return [whole];
  const { volume, offset } = whole.onVolume;
  const known = images.flatMap((image) =>
    image.placements.flatMap(({ volume: index = 0, diskOffset, imageOffset, length }) => {
      const start = whole.address + diskOffset - offset;
      if (index !== volume.index || start >= endOf(whole) || start + length <= whole.address) return [];
      const piece = clip(whole, start, start + length);
      return { ...piece, image, imageOffset: imageOffset + piece.address - start };
    }),
  );
  return fillGaps(whole, known);
}

/** Whether a load takes up where the last left off, in memory and on its volume. */
export function continuesLoad(last: Transfer, next: Transfer): boolean {
  const startOf = ({ onVolume, lba = 0 }: Transfer) => onVolume?.offset ?? lba * SECTOR_SIZE;
  return (
    endOf(last) === next.address &&
    last.onVolume?.volume === next.onVolume?.volume &&
    startOf(last) + last.length === startOf(next)
  );
}

export function continuesCopy(open: Transfer, part: StringTransfer): boolean {
  const shift = open.backwards ? -part.length : open.length;
  return (
    part.destination === open.address + shift &&
    part.source - shift === open.source &&
    part.remaining + part.length / part.itemSize === open.remaining
  );
}

export function labelOf(blocks: readonly Block[]): string {
  const names = new Set(blocks.flatMap((block) => block.image?.name ?? []));
  if (names.size > 0) return [...names].join(', ');
  const loaded = blocks.find((block) => (block.onVolume ?? block.lba) !== undefined);
  if (loaded?.onVolume?.volume.kind === 'file') return loaded.onVolume.volume.name;
  return (loaded && describeSource(loaded)) ?? 'data';
}

/** The blocks to keep: the programs' first, then the newest. */
export function mostTelling(blocks: readonly Block[], count: number): Block[] {
  return blocks
    .toSorted((a, b) => Number(!a.image) - Number(!b.image) || b.transfer.steps - a.transfer.steps)
    .slice(0, count)
    .sort((a, b) => a.address - b.address);
}

export function holdsProgram(blocks: readonly Block[], address: number, length: number): boolean {
  return overlapping(blocks, address, address + length).some((block) => block.image);
}

/** Whether the destination is already known to hold the very part of a program that is being copied. */
export function isRepeatedCopy(
  blocks: readonly Block[],
  copy: { source: number; address: number; length: number },
): boolean {
  const [from, to] = [copy.source, copy.address].map((address) => {
    const block = containing(blocks, address);
    return block && endOf(block) >= address + copy.length ? clip(block, address, Infinity) : undefined;
  });
  return to !== undefined && to.image === from?.image && to.imageOffset === from?.imageOffset;
}
