// Sections of debug information that `-gz` has compressed.
import { ByteReader, unlessDamaged } from './byte-reader';
import { contentsOf, type ElfFile, type Section, SECTION_FLAG } from './elf-file';
import { inflate } from './inflate';

const ZLIB = 1;
const ZLIB_HEADER_SIZE = 2;
/** Deflate cannot do better, so a section that claims more is damaged. */
const BEST_RATIO = 1032;
const LARGEST = 2 ** 29;

export const hasUnknownCompression = (file: ElfFile, section: Section): boolean =>
  (section.flags & SECTION_FLAG.compressed) !== 0 && contentsOf(file, section)[0] !== ZLIB;

/** Empty if the section cannot be expanded. */
export function expandedContents(file: ElfFile, section: Section): Uint8Array {
  const stored = contentsOf(file, section);
  const isOldStyle = section.name.startsWith('.zdebug');
  if (!isOldStyle && !(section.flags & SECTION_FLAG.compressed)) return stored;
  const nothing = new Uint8Array();
  if (hasUnknownCompression(file, section)) return nothing;
  return unlessDamaged(() => {
    const { addressSize } = file;
    const reader = new ByteReader(stored, isOldStyle ? 'ZLIB'.length : addressSize);
    const size = isOldStyle
      ? reader.take(8).reduce((value, byte) => value * 256 + byte, 0)
      : reader.word(addressSize);
    reader.skip((isOldStyle ? 0 : addressSize) + ZLIB_HEADER_SIZE);
    return size > 0 && size <= Math.min(LARGEST, stored.length * BEST_RATIO)
      ? inflate(reader, size)
      : nothing;
  }, nothing);
}
