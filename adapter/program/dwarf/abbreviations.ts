import { ByteReader, FormatError } from '../elf/byte-reader';
import { FORM } from './constants';

/** The shape that many entries share. */
export interface Abbreviation {
  tag: number;
  hasChildren: boolean;
  names: number[];
  forms: number[];
  /** By the attribute's position: a value that stands here and not in the entry. */
  constants: bigint[];
}

const MOST_ATTRIBUTES = 100;

/** Read only as far as it is needed, since most units are asked for nothing but their first entry. */
export class AbbreviationTable {
  private readonly known = new Map<number, Abbreviation>();
  private readonly reader: ByteReader;
  private isFinished = false;

  constructor(section: Uint8Array, offset: number) {
    this.reader = new ByteReader(section, offset);
  }

  get(code: number): Abbreviation {
    for (;;) {
      const found = this.known.get(code);
      if (found) return found;
      if (this.isFinished) throw new FormatError('an entry has an unknown abbreviation');
      this.readNext();
    }
  }

  private readNext(): void {
    const { reader } = this;
    this.isFinished = true;
    const code = reader.unsigned();
    if (code === 0) return;
    const [tag, hasChildren] = [reader.unsigned(), reader.u8() !== 0];
    const abbreviation: Abbreviation = { tag, hasChildren, names: [], forms: [], constants: [] };
    const { names, forms, constants } = abbreviation;
    while (names.length < MOST_ATTRIBUTES) {
      const name = reader.unsigned();
      const form = reader.unsigned();
      if (name === 0 && form === 0) {
        if (!this.known.has(code)) this.known.set(code, abbreviation);
        this.isFinished = false;
        return;
      }
      if (form === FORM.implicitConst) constants[names.length] = reader.bigNumber(true);
      names.push(name);
      forms.push(form);
    }
  }
}
