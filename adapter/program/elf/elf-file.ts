// The header and the two tables of an ELF file for x86, 32-bit or 64-bit.
import { ByteReader, FormatError, stringAt, unlessDamaged } from './byte-reader';

export const SEGMENT_TYPE = { load: 1, note: 4 };
export const SECTION_TYPE = { bits: 1, symbols: 2, rela: 4, note: 7, noBits: 8, rel: 9, dynamicSymbols: 11 };
export const SECTION_FLAG = {
  write: 1,
  alloc: 2,
  execute: 4,
  merge: 0x10,
  strings: 0x20,
  group: 0x200,
  compressed: 0x800,
};
export const SEGMENT_FLAG = { execute: 1, write: 2 };

/** Addresses of 64 bits are signed, so those in the top half are negative. */
export interface ProgramHeader {
  type: number;
  flags: number;
  offset: number;
  virtualAddress: number;
  physicalAddress: number;
  fileSize: number;
  memorySize: number;
}

export interface Section {
  index: number;
  name: string;
  type: number;
  flags: number;
  address: number;
  offset: number;
  size: number;
  link: number;
  info: number;
  alignment: number;
  entrySize: number;
}

export interface ElfFile {
  bytes: Uint8Array;
  /** 4 for ELF32 and 8 for ELF64. */
  addressSize: 4 | 8;
  machine: 'i386' | 'x86-64';
  /** An object file is not yet linked. */
  isObject: boolean;
  entry: number;
  programHeaders: ProgramHeader[];
  /** Empty if there is no table of them, or it is damaged: a program can be loaded without it. */
  sections: Section[];
  /** Where the table of sections is, and which of them holds their names. */
  sectionTable: { offset: number; entrySize: number; count: number; namesIndex: number };
  /** What was lost, in words that complete "The file is damaged: ...". */
  damage: string[];
}

/** A file that cannot be used at all. The message completes "The file ...". */
export class ElfError extends Error {}

const MACHINES: Record<number, ElfFile['machine'] | undefined> = { 3: 'i386', 6: 'i386', 62: 'x86-64' };
const OBJECT_FILE = 1;
/** In place of an index that is too large for the header, and is then in the first section's entry. */
const ESCAPED_INDEX = 0xffff;

export const isElf = (bytes: Uint8Array): boolean =>
  bytes[0] === 0x7f && bytes[1] === 0x45 && bytes[2] === 0x4c && bytes[3] === 0x46;

export function readElf(bytes: Uint8Array): ElfFile {
  if (!isElf(bytes)) throw new ElfError('is not an ELF file');
  try {
    return readTables(bytes);
  } catch (error) {
    throw error instanceof FormatError ? new ElfError(`is damaged: ${error.message}`) : error;
  }
}

function readTables(bytes: Uint8Array): ElfFile {
  const addressSize = bytes[4] === 2 ? 8 : 4;
  if (bytes.length < 40 + 3 * addressSize) throw new FormatError('it ends within its header');
  if (bytes[4] !== 1 && bytes[4] !== 2) throw new FormatError('its header says neither 32 nor 64 bits');
  const reader = new ByteReader(bytes, 16);
  const isObject = reader.u16() === OBJECT_FILE;
  const machine = MACHINES[reader.u16()];
  if (!machine || bytes[5] !== 1) throw new ElfError('is for another processor than x86');
  reader.skip(4);
  const [entry, headersAt, offset] = [0, 1, 2].map(() => reader.word(addressSize));
  reader.skip(6);
  const [headerSize, headerCount, entrySize, count, namesIndex] = [0, 1, 2, 3, 4].map(() => reader.u16());

  if (headerCount > 0 && headerSize < 8 + 6 * addressSize)
    throw new FormatError('its program headers have an impossible size');
  if (headerCount > 0 && !fits(bytes, headersAt, headerCount * headerSize))
    throw new FormatError('it ends before its program headers do');
  const programHeaders = Array.from({ length: headerCount }, (_, index) =>
    readProgramHeader(new ByteReader(bytes, headersAt + index * headerSize), addressSize),
  );
  const sectionTable = { offset, entrySize, count, namesIndex };
  const sections =
    offset === 0 ? [] : unlessDamaged(() => readSections(bytes, addressSize, sectionTable), null);
  const damage = sections ? [] : ['its table of sections is cut off'];
  const cut = sections?.find(
    (each) => each.type !== SECTION_TYPE.noBits && !fits(bytes, each.offset, each.size),
  );
  if (cut) damage.push(`its section ${cut.name || cut.index} is cut off`);
  const file = {
    bytes,
    addressSize,
    machine,
    isObject,
    entry,
    programHeaders,
    sectionTable,
    damage,
  } as const;
  return { ...file, sections: sections ?? [] };
}

const fits = (bytes: Uint8Array, offset: number, size: number): boolean =>
  size === 0 || (offset >= 0 && size >= 0 && offset + size <= bytes.length);

function readProgramHeader(reader: ByteReader, addressSize: number): ProgramHeader {
  const type = reader.u32();
  const earlyFlags = addressSize === 8 ? reader.u32() : undefined;
  const [offset, virtualAddress, physicalAddress, fileSize, memorySize] = [0, 1, 2, 3, 4].map(() =>
    reader.word(addressSize),
  );
  const flags = earlyFlags ?? reader.u32();
  return { type, flags, offset, virtualAddress, physicalAddress, fileSize, memorySize };
}

function readSections(bytes: Uint8Array, addressSize: number, table: ElfFile['sectionTable']): Section[] {
  const read = (index: number) => {
    const reader = new ByteReader(bytes, table.offset + index * table.entrySize);
    const word = () => reader.word(addressSize);
    const [nameAt, type] = [reader.u32(), reader.u32()];
    const [flags, address, offset, size] = [word(), word(), word(), word()];
    const [link, info, alignment, entrySize] = [reader.u32(), reader.u32(), word(), word()];
    return { index, name: '', nameAt, type, flags, address, offset, size, link, info, alignment, entrySize };
  };
  const count = table.count || read(0).size;
  if (table.entrySize < 16 + 6 * addressSize || !fits(bytes, table.offset, count * table.entrySize))
    throw new FormatError('the table of sections is cut off');
  const sections = Array.from({ length: count }, (_, index) => read(index));
  const namesSection = sections.at(table.namesIndex === ESCAPED_INDEX ? sections[0]?.link : table.namesIndex);
  const names = namesSection ? contentsOf({ bytes }, namesSection) : new Uint8Array();
  for (const section of sections) section.name = stringAt(names, section.nameAt);
  return sections;
}

/** Empty if the file ends before the section does. */
export function contentsOf({ bytes }: Pick<ElfFile, 'bytes'>, { type, offset, size }: Section): Uint8Array {
  const isThere = type !== SECTION_TYPE.noBits && fits(bytes, offset, size);
  return isThere ? bytes.subarray(offset, offset + size) : new Uint8Array();
}

/** The segments that a loader puts in memory. Throws an `ElfError` if the file does not hold all of them. */
export function loadableSegments({
  bytes,
  programHeaders,
}: ElfFile): (ProgramHeader & { bytes: Uint8Array })[] {
  return programHeaders
    .filter(({ type, memorySize }) => type === SEGMENT_TYPE.load && memorySize !== 0)
    .map((header) => {
      const { offset, fileSize, memorySize } = header;
      if (!fits(bytes, offset, fileSize))
        throw new ElfError('is damaged: it ends before its code and data do');
      if (memorySize < fileSize)
        throw new ElfError('is damaged: a segment is larger in the file than in memory');
      return { ...header, bytes: bytes.subarray(offset, offset + fileSize) };
    });
}
