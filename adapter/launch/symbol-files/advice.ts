// What a file tells of its source, and which flag would make it tell more.
import { type ElfFile, readSymbols, SECTION_TYPE, SYMBOL_TYPE } from '../../program/elf';
import { hasUnknownCompression } from '../../program/elf/compressed';
import { dwarfSection, sectionNamed } from '../../program/linked/from-elf';

/** From least to most. */
export const DETAIL = { nothing: 0, names: 1, lines: 2 };

export function detailOf(file: ElfFile): number {
  if (dwarfSection(file, 'info') ?? sectionNamed(file, '.stab')) return DETAIL.lines;
  return file.sections.some(({ type }) => type === SECTION_TYPE.symbols) ? DETAIL.names : DETAIL.nothing;
}

/** Completes a sentence that starts with the names of one file or several. */
export function adviceFor(file: ElfFile): string | undefined {
  const info = dwarfSection(file, 'info');
  if (info && hasUnknownCompression(file, info))
    return 'the debug information is compressed with zstd, which Bootscope cannot read. Build with -gz=zlib, or without -gz.';
  if (info && sectionNamed(file, '.debug_gnu_pubnames') && sectionNamed(file, '.debug_addr'))
    return 'the variables are in .dwo files, which Bootscope does not read. Compile without -gsplit-dwarf.';
  const detail = detailOf(file);
  if (detail === DETAIL.lines || file.damage.length > 0) return undefined;
  if (detail === DETAIL.nothing)
    return 'there are no symbols. For names, lines and variables, compile with -g and do not strip.';
  const isCompiled = readSymbols(file).some(
    (symbol) => symbol.type === SYMBOL_TYPE.file && !/\.(?:s|asm|nasm?|o)$/i.test(symbol.name),
  );
  return isCompiled
    ? 'there are only the names of functions. For lines and variables, compile with -g.'
    : undefined;
}
