import { CD_SECTOR_SIZE, SECTOR_SIZE, type Volume } from '../../emulator';
import { hex } from '../common/format';
import { countWhile } from '../common/search';
import type { Image } from '../program/image';

/** A byte of a disk, a CD, a kernel or a module. */
export interface VolumePlace {
  volume: Volume;
  offset: number;
}

/** Such as `LBA 1`, `LBA 20 of os.iso` or `offset 0x1000 of kernel.elf`. */
export function describeVolumePlace({ volume: { index, kind, name }, offset }: VolumePlace): string {
  if (kind === 'file') return offset === 0 ? name : `offset ${hex(offset)} of ${name}`;
  const lba = Math.floor(offset / (kind === 'cdrom' ? CD_SECTOR_SIZE : SECTOR_SIZE));
  return index === 0 && kind !== 'cdrom' ? `LBA ${lba}` : `LBA ${lba} of ${name}`;
}

/** Where a load or a block was read from, in words. */
export function describeSource({ onVolume, lba }: Pick<Block, 'onVolume' | 'lba'>): string | undefined {
  if (onVolume) return describeVolumePlace(onVolume);
  return lba === undefined ? undefined : `LBA ${lba}`;
}

/** A disk read or a block copy. Addresses are physical. */
export interface Transfer {
  kind: 'load' | 'copy';
  /** When it began; for a recognised copy, when it was noticed. */
  steps: number;
  /** The instruction that made it; for the BIOS, the `int`. Unknown for a recognised copy. */
  by?: number;
  address: number;
  /** So far. */
  length: number;
  /** Of a load from a drive, in sectors of 512 bytes. */
  lba?: number;
  /** Of a load, unless the disk is a blank one. */
  onVolume?: VolumePlace;
  source?: number;
  backwards: boolean;
  itemSize: number;
  /** Rounds left of an unfinished `rep`. */
  remaining: number;
  /** Made by a plain loop, and found by its bytes. */
  recognised: boolean;
  /** As transferred. Empty once the run has moved more than is worth keeping. */
  bytes: Uint8Array;
  /** What the bytes are: the names of their files, or else their sectors. */
  label: string;
  /** Shared by reads that continue one another, such as a sector at a time. */
  series: number;
}

/** A stretch of memory that came from one place. */
export interface Block {
  address: number;
  length: number;
  transfer: Transfer;
  /** The first byte's place on any volume, followed through copies. */
  onVolume?: VolumePlace;
  /** The same, only for the boot disk. */
  diskOffset?: number;
  lba?: number;
  image?: Image;
  imageOffset?: number;
}

export type Extent = Pick<Block, 'address' | 'length'>;

export const endOf = ({ address, length }: Extent): number => address + length;

/** Index of the first block that ends after `address`. Blocks are sorted and disjoint. */
export function firstEndingAfter(blocks: readonly Extent[], address: number): number {
  return countWhile(blocks, (block) => endOf(block) <= address);
}

export function containing<T extends Extent>(blocks: readonly T[], address: number): T | undefined {
  const block = blocks.at(firstEndingAfter(blocks, address));
  return block && block.address <= address ? block : undefined;
}

export function overlapping(blocks: readonly Block[], start: number, end: number): Block[] {
  const first = firstEndingAfter(blocks, start);
  let last = first;
  while (last < blocks.length && blocks[last].address < end) last++;
  return blocks.slice(first, last);
}

export function clip(block: Block, start: number, end: number): Block {
  const address = Math.max(block.address, start);
  const skipped = address - block.address;
  const diskOffset = block.diskOffset === undefined ? undefined : block.diskOffset + skipped;
  return {
    ...block,
    address,
    length: Math.min(endOf(block), end) - address,
    onVolume: block.onVolume && { ...block.onVolume, offset: block.onVolume.offset + skipped },
    diskOffset,
    lba: diskOffset === undefined ? undefined : Math.floor(diskOffset / SECTOR_SIZE),
    imageOffset: block.imageOffset === undefined ? undefined : block.imageOffset + skipped,
  };
}

/** A new list in which `pieces` take the place of all that `range` held. */
export function overwrite(blocks: readonly Block[], range: Extent, pieces: Block[]): readonly Block[] {
  const [start, end] = [range.address, endOf(range)];
  const hit = overlapping(blocks, start, end);
  if (hit.length === 0 && pieces.length === 0) return blocks;
  const before = hit.slice(0, 1).filter((block) => block.address < start);
  const after = hit.slice(-1).filter((block) => endOf(block) > end);
  return blocks.toSpliced(
    firstEndingAfter(blocks, start),
    hit.length,
    ...before.map((block) => clip(block, 0, start)),
    ...pieces,
    ...after.map((block) => clip(block, end, Infinity)),
  );
}

/** All of `whole`, as the `known` pieces within it and plain ones between them. */
export function fillGaps(whole: Block, known: Block[]): Block[] {
  return known.reduce<readonly Block[]>((all, piece) => overwrite(all, piece, [piece]), [whole]).slice();
}
