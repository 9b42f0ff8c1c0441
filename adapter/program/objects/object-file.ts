import { toBytes } from '../../common/bytes';
import { contentsOf, type ElfFile, type ElfSymbol, readSymbols, type Section, SECTION_FLAG } from '../elf';
import { lazy, remember } from '../lazy';
import { isKept } from '../linked/layout';
import { openBlanks, type Pattern, patternOf } from './byte-search';
import { type Relocation, relocationsOf } from './relocations';

/** A section that the linker copies into the program. */
export interface ObjectPart {
  object: ObjectFile;
  section: Section;
  isCode: boolean;
  pattern: Pattern;
  relocations: Relocation[];
}

/** The linker pools the items of such a section with those of other files, so it has no address as a whole. */
export const isPooled = ({ flags }: Section): boolean => (flags & SECTION_FLAG.merge) !== 0;

export class ObjectFile {
  private readonly known = new Map<Section, ObjectPart>();
  readonly symbols = lazy(() => readSymbols(this.file));
  readonly parts = lazy(() => this.file.sections.filter(isKept).map((section) => this.partOf(section)));

  private readonly exports = lazy(() => {
    const bySection = new Map<number, ElfSymbol[]>();
    for (const symbol of this.symbols())
      if (symbol.isGlobal && !symbol.isWeak) remember(bySection, symbol.sectionIndex, () => []).push(symbol);
    return bySection;
  });

  constructor(
    readonly path: string,
    readonly file: ElfFile,
  ) {}

  /** Undefined for a symbol of another file, and for one that is only a number. */
  sectionOf({ sectionIndex }: ElfSymbol): Section | undefined {
    return sectionIndex === 0 ? undefined : this.file.sections.at(sectionIndex);
  }

  /** The names in it that other files can use, and cannot replace. */
  exportsOf({ index }: Section): ElfSymbol[] {
    return this.exports().get(index) ?? [];
  }

  partOf(section: Section): ObjectPart {
    return remember(this.known, section, () => {
      const bytes = contentsOf(this.file, section);
      const relocations = relocationsOf(this.file, section, bytes);
      const fields = relocations.map(({ offset, size, reach }) => ({
        offset: offset - reach,
        size: size + reach,
      }));
      const isCode = (section.flags & SECTION_FLAG.execute) !== 0;
      const pattern = patternOf(bytes, fields);
      if (isCode) openBlanks(pattern);
      return { object: this, section, isCode, pattern, relocations };
    });
  }

  /** A section of debug information, as the linker would have left it. What has no address gets one of all ones. */
  relocated(
    section: Section,
    contents: Uint8Array,
    addressOf: (symbol: ElfSymbol) => number | undefined,
  ): Uint8Array {
    const bytes = new Uint8Array(contents);
    for (const { offset, size, base, symbolIndex, addend } of relocationsOf(this.file, section, contents)) {
      const symbol = this.symbols().at(symbolIndex);
      if (!symbol || base !== 'absolute') continue;
      const home = this.sectionOf(symbol);
      const address = home && !(home.flags & SECTION_FLAG.alloc) ? symbol.value : addressOf(symbol);
      bytes.set(toBytes(address === undefined ? -1 : address + addend, size), offset);
    }
    return bytes;
  }
}
