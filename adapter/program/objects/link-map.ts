// What a linker did with some object files, worked out from the bytes that it made.
import { equalBytes } from '../../common/bytes';
import type { Span } from '../compiled';
import { type ElfSymbol, NO_SECTION, type Section, SECTION_FLAG, SYMBOL_TYPE } from '../elf';
import { endOf, isKept } from '../linked/layout';
import { isAt } from './byte-search';
import { isPooled, type ObjectFile, type ObjectPart } from './object-file';
import { readSigned, type Relocation } from './relocations';

/** What has an address: a section of one file, or a name that the files share. */
type Place = Section | string;

/** `offset` counts into the linked bytes. */
export interface PlacedPart extends Span {
  part: ObjectPart;
}

interface Attempt {
  addresses: Map<Place, number>;
  placed: PlacedPart[];
  /** How many fields held an address that was already known. */
  confirmed: number;
}

const OFFSET_TABLE = '_GLOBAL_OFFSET_TABLE_';
/** In an ELF file, data may lie some pages nearer to the code than it does in memory. */
const DATA_SHIFTS = [0, -0x1000, 0x1000, -0x2000];

export class LinkMap {
  readonly placed: PlacedPart[] = [];
  readonly addresses = new Map<Place, number>();
  /** Files of which a section such as `.bss` has been found by its name alone. */
  readonly withoutContents = new Set<ObjectFile>();

  /** `origin` is the link address of the first of `bytes`. Without it, absolute addresses tell nothing. */
  constructor(
    readonly bytes: Uint8Array,
    readonly origin: number | undefined,
  ) {}

  addressOf(object: ObjectFile, symbol: ElfSymbol): number | undefined {
    if (symbol.sectionIndex === NO_SECTION.absolute) return symbol.value;
    const section = object.sectionOf(symbol);
    const start = this.addresses.get(section ?? symbol.name);
    return section && start !== undefined ? start + symbol.value : start;
  }

  /** What would follow if the part were at this offset. Undefined if that contradicts the bytes, or what is known. */
  attempt(part: ObjectPart, offset: number): Attempt | undefined {
    if (!this.isFree({ offset, size: part.section.size }) || !isAt(this.bytes, offset, part.pattern))
      return undefined;
    const { object } = part;
    const attempt: Attempt = { addresses: new Map(), placed: [], confirmed: 0 };
    if (!this.assign(attempt, object, part.section, offset + (this.origin ?? 0))) return undefined;
    // Each part that is placed tells where others are, and they join the list.
    for (const placed of attempt.placed) {
      if (!placed.part.relocations.every((relocation) => this.follow(attempt, placed, relocation)))
        return undefined;
    }
    return attempt;
  }

  /** Does nothing if the part cannot be there. */
  add(part: ObjectPart, offset: number): void {
    const attempt = this.attempt(part, offset);
    if (attempt) this.accept(attempt);
  }

  /** The same for a section without contents. */
  addEmpty(object: ObjectFile, section: Section, address: number): void {
    const attempt: Attempt = { addresses: new Map(), placed: [], confirmed: 0 };
    if (!this.assign(attempt, object, section, address)) return;
    this.accept(attempt);
    this.withoutContents.add(object);
  }

  private accept(attempt: Attempt): void {
    for (const [place, address] of attempt.addresses) this.addresses.set(place, address);
    for (const placed of attempt.placed) this.placed.push(placed);
  }

  private isFree(span: Span): boolean {
    const isInside = span.offset >= 0 && endOf(span) <= this.bytes.length;
    return isInside && !this.placed.some((other) => other.offset < endOf(span) && span.offset < endOf(other));
  }

  private known(attempt: Attempt, place: Place): number | undefined {
    return attempt.addresses.get(place) ?? this.addresses.get(place);
  }

  private assign(attempt: Attempt, object: ObjectFile, place: Place, address: number): boolean {
    const known = this.known(attempt, place);
    if (known !== undefined) {
      attempt.confirmed++;
      return (known - address) % 2 ** 32 === 0;
    }
    attempt.addresses.set(place, address);
    if (typeof place === 'string') return true;
    if (isKept(place)) {
      const part = object.partOf(place);
      const offset = this.offsetsOf(address, part.isCode).find((each) =>
        isAt(this.bytes, each, part.pattern),
      );
      if (offset === undefined || offset < 0 || offset + place.size > this.bytes.length) return false;
      attempt.placed.push({ part, offset, size: place.size });
    }
    return object
      .exportsOf(place)
      .every(({ name, value }) => this.assign(attempt, object, name, address + value));
  }

  private offsetsOf(address: number, isCode: boolean): number[] {
    return (isCode ? [0] : DATA_SHIFTS).map((shift) => address - (this.origin ?? 0) + shift);
  }

  private follow(attempt: Attempt, placed: PlacedPart, relocation: Relocation): boolean {
    const { object, section: from } = placed.part;
    const symbol = object.symbols().at(relocation.symbolIndex);
    const start = this.known(attempt, from) ?? 0;
    const bases = {
      absolute: this.origin === undefined ? undefined : 0,
      place: start + relocation.offset,
      table: this.known(attempt, OFFSET_TABLE),
      unknown: undefined,
    };
    const base = bases[relocation.base];
    if (
      !symbol ||
      base === undefined ||
      relocation.symbolIndex === 0 ||
      symbol.sectionIndex === NO_SECTION.absolute
    )
      return true;
    const address = targetOf(this.bytes, placed, relocation, base);
    if (symbol.isGlobal)
      return (
        this.assign(attempt, object, symbol.name, address) &&
        this.assignHome(attempt, object, symbol, address)
      );
    const section = object.sectionOf(symbol);
    if (!section) return true;
    if (!isPooled(section)) return this.assign(attempt, object, section, address - symbol.value);
    const within = symbol.type === SYMBOL_TYPE.section ? relocation.addend : 0;
    return this.holdsText(object.partOf(section), symbol.value + within, address + within);
  }

  /** Another file's definition may have taken the place of a weak one, or of one that many files share. */
  private assignHome(attempt: Attempt, object: ObjectFile, symbol: ElfSymbol, address: number): boolean {
    const home = object.sectionOf(symbol);
    if (!home || symbol.isWeak || isPooled(home)) return true;
    const isShared =
      (home.flags & SECTION_FLAG.group) !== 0 &&
      !this.isFree({ offset: address - symbol.value - (this.origin ?? 0), size: home.size });
    return isShared || this.assign(attempt, object, home, address - symbol.value);
  }

  private holdsText({ section, pattern: { bytes } }: ObjectPart, start: number, address: number): boolean {
    if (!(section.flags & SECTION_FLAG.strings) || start < 0 || start >= bytes.length) return true;
    const text = bytes.subarray(start, bytes.indexOf(0, start) + 1);
    return this.offsetsOf(address, false).some((offset) =>
      equalBytes(this.bytes.subarray(offset, offset + text.length), text),
    );
  }
}

/** The address of the symbol that a field was filled in from. */
export function targetOf(
  bytes: Uint8Array,
  { part, offset }: PlacedPart,
  relocation: Relocation,
  base: number,
): number {
  const { size, addend } = relocation;
  const address = base + readSigned(bytes, offset + relocation.offset, size) - addend;
  const bits = size < 4 ? 16 : 32;
  return part.object.file.addressSize === 8 && size >= 4
    ? address
    : ((address % 2 ** bits) + 2 ** bits) % 2 ** bits;
}
