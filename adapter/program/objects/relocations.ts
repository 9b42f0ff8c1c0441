// The fields of an object file that the linker fills in.
import { contentsOf, type ElfFile, type Section, SECTION_TYPE } from '../elf';
import { ByteReader } from '../elf/byte-reader';

/** What is subtracted from the symbol's address: nothing, the field's own address, or that of the global offset table. */
type Base = 'absolute' | 'place' | 'table' | 'unknown';

export interface Relocation {
  offset: number;
  size: number;
  base: Base;
  symbolIndex: number;
  addend: number;
  /** So many bytes of the instruction before the field may be rewritten too. */
  reach: number;
}

type Kinds = Record<number, [size: number, base: Base, reach?: number] | undefined>;

const KINDS: Record<ElfFile['machine'], Kinds> = {
  i386: {
    0: [0, 'unknown'],
    1: [4, 'absolute'],
    2: [4, 'place'],
    3: [4, 'unknown', 2],
    4: [4, 'place'],
    9: [4, 'table'],
    10: [4, 'place'],
    20: [2, 'absolute'],
    21: [2, 'place'],
    22: [1, 'absolute'],
    23: [1, 'place'],
    43: [4, 'unknown', 2],
  },
  'x86-64': {
    0: [0, 'unknown'],
    1: [8, 'absolute'],
    2: [4, 'place'],
    4: [4, 'place'],
    9: [4, 'unknown', 2],
    10: [4, 'absolute'],
    11: [4, 'absolute'],
    12: [2, 'absolute'],
    13: [2, 'place'],
    14: [1, 'absolute'],
    15: [1, 'place'],
    24: [8, 'place'],
    25: [8, 'table'],
    27: [8, 'unknown'],
    29: [8, 'place'],
    31: [8, 'unknown'],
    41: [4, 'unknown', 2],
    42: [4, 'unknown', 3],
  },
};

export function readSigned(bytes: Uint8Array, offset: number, size: number): number {
  const value = new ByteReader(bytes, offset).word(size);
  return size < 8 && value >= 2 ** (size * 8 - 1) ? value - 2 ** (size * 8) : value;
}

/** Those that lie within `contents`, which are the section's. */
export function relocationsOf(file: ElfFile, target: Section, contents: Uint8Array): Relocation[] {
  const { addressSize } = file;
  const table = file.sections.find(
    ({ type, info }) => (type === SECTION_TYPE.rel || type === SECTION_TYPE.rela) && info === target.index,
  );
  if (!table) return [];
  const hasAddends = table.type === SECTION_TYPE.rela;
  const reader = new ByteReader(contentsOf(file, table));
  const relocations: Relocation[] = [];
  for (let count = Math.floor(reader.end / (addressSize * (hasAddends ? 3 : 2))); count > 0; count--) {
    const offset = reader.word(addressSize);
    const [type, symbolIndex] =
      addressSize === 8 ? [reader.u32(), reader.u32()] : [reader.u8(), reader.word(3)];
    const given = hasAddends ? readSigned(reader.take(addressSize), 0, addressSize) : undefined;
    const [size, base, reach = 0] = KINDS[file.machine][type] ?? [4, 'unknown'];
    if (size === 0 || offset < 0 || offset + size > contents.length) continue;
    relocations.push({
      offset,
      size,
      base,
      symbolIndex,
      reach,
      addend: given ?? readSigned(contents, offset, size),
    });
  }
  return relocations;
}
