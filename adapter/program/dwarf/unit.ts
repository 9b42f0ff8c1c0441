import { countWhile } from '../../common/search';
import { ByteReader, FormatError, stringAt, unlessDamaged } from '../elf/byte-reader';
import { lazy, remember } from '../lazy';
import { AbbreviationTable } from './abbreviations';
import { AT, type DwarfSections, FORM, LANGUAGE } from './constants';
import { Entry } from './entry';
import { readInitialLength, type Sizes, STRING_INDEX_FORMS } from './forms';

const UNIT_TYPE = { type: 2, skeleton: 4, splitCompile: 5, splitType: 6 };

/** The entries that one run of a compiler wrote. */
export class Unit implements Sizes {
  readonly bytes: Uint8Array;
  readonly version: number;
  readonly addressSize: number;
  readonly abbreviations: AbbreviationTable;
  readonly firstEntry: number;
  readonly end: number;
  /** Set for a unit that holds one type, which others name by its signature. */
  readonly signed?: { signature: bigint; offset: number };
  readonly root: Entry;

  constructor(
    readonly file: DwarfFile,
    readonly offset: number,
    readonly offsetSize: number,
    reader: ByteReader,
    readonly isInTypesSection: boolean,
  ) {
    this.bytes = reader.bytes;
    this.end = reader.end;
    this.version = reader.u16();
    const isModern = this.version === 5;
    const type = isModern ? reader.u8() : undefined;
    const earlySize = isModern ? reader.u8() : undefined;
    this.abbreviations = file.abbreviationsAt(reader.word(offsetSize));
    this.addressSize = earlySize ?? reader.u8();
    if (this.version < 2 || this.version > 5 || ![2, 4, 8].includes(this.addressSize))
      throw new FormatError('a unit has an unknown version');
    if (type === UNIT_TYPE.skeleton || type === UNIT_TYPE.splitCompile) reader.skip(8);
    if (isInTypesSection || type === UNIT_TYPE.type || type === UNIT_TYPE.splitType)
      this.signed = { signature: reader.bigWord(8), offset: offset + reader.word(offsetSize) };
    this.firstEntry = reader.position;
    const root = Entry.read(this, this.firstEntry);
    if (!root) throw new FormatError('a unit is empty');
    this.root = root;
  }

  private readonly language = lazy(() => this.root.number(AT.language) ?? 0);
  private readonly stringsBase = lazy(() => this.root.attribute(AT.strOffsetsBase)?.value);
  private readonly addressesBase = lazy(
    () => (this.root.attribute(AT.addrBase) ?? this.root.attribute(AT.gnuAddrBase))?.value,
  );
  readonly producer = lazy(() => this.root.string(AT.producer) ?? '');

  get isAssembly(): boolean {
    return this.language() === LANGUAGE.assembly;
  }

  get isC(): boolean {
    return LANGUAGE.c.includes(this.language());
  }

  /** `inline` holds the text where the form has it in place. */
  stringOf(form: number, value: number, inline: Uint8Array): string | undefined {
    const { sections } = this.file;
    if (form === FORM.string) return stringAt(inline, value);
    if (form === FORM.strp) return stringAt(sections('str'), value);
    if (form === FORM.lineStrp) return stringAt(sections('line_str'), value);
    if (!STRING_INDEX_FORMS.includes(form)) return undefined;
    const offset = this.tableItem('str_offsets', this.stringsBase(), value, this.offsetSize);
    return offset === undefined ? undefined : stringAt(sections('str'), offset);
  }

  indexedAddress(index: number): number | undefined {
    return this.tableItem('addr', this.addressesBase(), index, this.addressSize);
  }

  tableItem(section: string, base: number | undefined, index: number, size: number): number | undefined {
    if (base === undefined) return undefined;
    const reader = new ByteReader(this.file.sections(section), base + index * size);
    return unlessDamaged(() => reader.word(size), undefined);
  }

  /** Visits every entry below the root, in order. `parents` starts with the root, and is valid during the call only. */
  walk(visit: (entry: Entry, parents: readonly Entry[]) => void): void {
    const parents = this.root.hasChildren ? [this.root] : [];
    for (let offset = this.root.end; parents.length > 0;) {
      const entry = Entry.read(this, offset);
      if (entry === undefined) return;
      offset = entry?.end ?? offset + 1;
      if (!entry) parents.pop();
      else visit(entry, parents);
      if (entry?.hasChildren) parents.push(entry);
    }
  }
}

/** The DWARF of one linked file, or of one object file. */
export class DwarfFile {
  private readonly tables = new Map<number, AbbreviationTable>();
  readonly units = lazy(() => this.readUnits('info'));
  private readonly signedTypes = lazy(() => {
    const units = [...this.units(), ...this.readUnits('types')];
    return new Map(units.flatMap((unit) => (unit.signed ? [[unit.signed.signature, unit] as const] : [])));
  });

  constructor(readonly sections: DwarfSections) {}

  get typeUnits(): Unit[] {
    return [...this.signedTypes().values()];
  }

  abbreviationsAt(offset: number): AbbreviationTable {
    return remember(this.tables, offset, () => new AbbreviationTable(this.sections('abbrev'), offset));
  }

  entryAt(offset: number): Entry | undefined {
    const units = this.units();
    const unit = units.at(countWhile(units, ({ end }) => end <= offset));
    return (unit && Entry.read(unit, offset)) ?? undefined;
  }

  typeSigned(signature: bigint): Entry | undefined {
    const unit = this.signedTypes().get(signature);
    return (unit?.signed && Entry.read(unit, unit.signed.offset)) ?? undefined;
  }

  /** A damaged unit is left out. */
  private readUnits(section: 'info' | 'types'): Unit[] {
    const bytes = this.sections(section);
    const units: Unit[] = [];
    for (let offset = 0; offset < bytes.length;) {
      const reader = new ByteReader(bytes, offset);
      const length = unlessDamaged(() => readInitialLength(reader), undefined);
      if (!length || length.end === reader.position) break;
      const body = new ByteReader(bytes, reader.position, length.end);
      const unit = unlessDamaged(
        () => new Unit(this, offset, length.offsetSize, body, section === 'types'),
        undefined,
      );
      if (unit) units.push(unit);
      offset = length.end;
    }
    return units;
  }
}
