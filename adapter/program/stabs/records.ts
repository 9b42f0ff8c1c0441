// Stabs, the debug format of `-gstabs`: a list of records that each have a kind, a text and two numbers.
import { ByteReader, stringAt } from '../elf/byte-reader';

export const STAB = {
  header: 0x00,
  function: 0x24,
  line: 0x44,
  source: 0x64,
  beginInclude: 0x82,
  included: 0x84,
  beginBlock: 0xc0,
  sameInclude: 0xc2,
  endBlock: 0xe0,
};

export class Stab {
  constructor(
    private readonly strings: Uint8Array,
    private readonly textAt: number,
    readonly kind: number,
    /** For a line, its number. */
    readonly small: number,
    readonly value: number,
  ) {}

  get text(): string {
    return stringAt(this.strings, this.textAt, LONGEST_TEXT);
  }
}

/** The records of one source file. */
export interface StabUnit {
  /** Where the compiler ran, or empty. */
  folder: string;
  name: string;
  stabs: Stab[];
}

const RECORD_SIZE = 12;
/** One text holds all the members of a structure. */
const LONGEST_TEXT = 1 << 16;

export function readStabUnits(table: Uint8Array, strings: Uint8Array): StabUnit[] {
  const reader = new ByteReader(table);
  const units: StabUnit[] = [];
  let [base, nextBase, folder] = [0, 0, ''];
  let open: StabUnit | undefined;
  for (let count = Math.floor(table.length / RECORD_SIZE); count > 0; count--) {
    const textAt = reader.u32();
    const stab = new Stab(
      strings,
      textAt === 0 ? -1 : base + textAt,
      reader.u16() & 0xff,
      reader.u16(),
      reader.u32(),
    );
    if (stab.kind === STAB.header) {
      // Each object file's texts follow the last one's, unless the linker has merged them.
      [base, nextBase] = [nextBase, nextBase + stab.value];
    } else if (stab.kind !== STAB.source) {
      open?.stabs.push(stab);
    } else {
      const name = stab.text;
      const isFolder = /[\\/]$/.test(name);
      open = name === '' || isFolder ? undefined : { folder, name, stabs: [] };
      if (open) units.push(open);
      folder = isFolder ? name : '';
    }
  }
  return units;
}
