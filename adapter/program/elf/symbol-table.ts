import { ByteReader, stringAt } from './byte-reader';
import { contentsOf, type ElfFile, SECTION_TYPE } from './elf-file';

export const SYMBOL_TYPE = { none: 0, object: 1, function: 2, section: 3, file: 4 };
/** What stands in place of a section's index. */
export const NO_SECTION = { undefined: 0, absolute: 0xfff1, common: 0xfff2 };
const BINDING = { local: 0, weak: 2 };

export class ElfSymbol {
  constructor(
    private readonly names: Uint8Array,
    private readonly nameAt: number,
    /** An address; in an object file, an offset in its section. */
    readonly value: number,
    readonly size: number,
    readonly type: number,
    private readonly binding: number,
    readonly sectionIndex: number,
  ) {}

  get isGlobal(): boolean {
    return this.binding !== BINDING.local;
  }

  get isWeak(): boolean {
    return this.binding === BINDING.weak;
  }

  get name(): string {
    return stringAt(this.names, this.nameAt);
  }
}

/** In the file's order, by which relocations name them. */
export function readSymbols(file: ElfFile): ElfSymbol[] {
  const { sections, addressSize } = file;
  const table =
    sections.find(({ type }) => type === SECTION_TYPE.symbols) ??
    sections.find(({ type }) => type === SECTION_TYPE.dynamicSymbols);
  if (!table) return [];
  const namesSection = sections.at(table.link);
  const names = namesSection ? contentsOf(file, namesSection) : new Uint8Array();
  const reader = new ByteReader(contentsOf(file, table));
  return Array.from({ length: Math.floor(reader.end / (8 + 2 * addressSize)) }, () => {
    const nameAt = reader.u32();
    const early = addressSize === 4 ? [reader.u32(), reader.u32()] : undefined;
    const info = reader.u16() & 0xff;
    const sectionIndex = reader.u16();
    const [value, size] = early ?? [reader.word(8), reader.word(8)];
    return new ElfSymbol(names, nameAt, value, size, info & 0xf, info >> 4, sectionIndex);
  });
}
