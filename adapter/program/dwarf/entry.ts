import { ByteReader, FormatError } from '../elf/byte-reader';
import type { Abbreviation } from './abbreviations';
import { AT, FORM } from './constants';
import {
  ADDRESS_INDEX_FORMS,
  BLOCK_FORMS,
  CONSTANT_FORMS,
  DATA_FORMS,
  LOCAL_REFERENCE_FORMS,
  readForm,
} from './forms';
import type { Unit } from './unit';

export interface Attribute {
  form: number;
  /** As `readForm` gives it. */
  value: number;
  start: number;
  end: number;
}

/** An inlined call refers to an abstract function, and that to its declaration. A longer chain is a circle. */
const MOST_ORIGINS = 8;

/** A debugging information entry. It is only a place in its unit: values and children are read when asked for. */
export class Entry {
  private constructor(
    readonly unit: Unit,
    /** From the start of the section. */
    readonly offset: number,
    private readonly shape: Abbreviation,
    private readonly valuesAt: number,
    /** Where its first child, or else the next entry, starts. */
    readonly end: number,
  ) {}

  /** Null at the mark that ends a list of children, and undefined where the unit ends or is damaged. */
  static read(unit: Unit, offset: number): Entry | null | undefined {
    if (offset < unit.firstEntry || offset >= unit.end) return undefined;
    const reader = new ByteReader(unit.bytes, offset, unit.end);
    try {
      const code = reader.unsigned();
      if (code === 0) return null;
      const shape = unit.abbreviations.get(code);
      const valuesAt = reader.position;
      for (const form of shape.forms) readForm(reader, actualForm(reader, form), unit);
      return new Entry(unit, offset, shape, valuesAt, reader.position);
    } catch (error) {
      if (error instanceof FormatError) return undefined;
      throw error;
    }
  }

  get tag(): number {
    return this.shape.tag;
  }

  get hasChildren(): boolean {
    return this.shape.hasChildren;
  }

  has(name: number): boolean {
    return this.shape.names.includes(name);
  }

  attribute(name: number): Attribute | undefined {
    const { unit, shape } = this;
    const wanted = shape.names.indexOf(name);
    if (wanted < 0) return undefined;
    const reader = new ByteReader(unit.bytes, this.valuesAt);
    for (let index = 0; index < wanted; index++)
      readForm(reader, actualForm(reader, shape.forms[index]), unit);
    const form = actualForm(reader, shape.forms[wanted]);
    const start = reader.position;
    const value = readForm(reader, form, unit);
    const constant = form === FORM.implicitConst ? Number(shape.constants[wanted] ?? 0) : undefined;
    return { form, value: constant ?? value, start, end: reader.position };
  }

  /** Undefined also when it is worked out at run time. */
  number(name: number): number | undefined {
    const found = this.attribute(name);
    return found && CONSTANT_FORMS.includes(found.form) ? found.value : undefined;
  }

  /** The same with all of its digits. Compilers write a negative number in a signed form, or at its type's full width. */
  exactNumber(name: number): bigint | undefined {
    const found = this.attribute(name);
    if (!found) return undefined;
    const { form, start, end } = found;
    const reader = new ByteReader(this.unit.bytes, start);
    if (form === FORM.implicitConst) return this.shape.constants[this.shape.names.indexOf(name)];
    if (form === FORM.sdata || form === FORM.udata) return reader.bigNumber(form === FORM.sdata);
    return DATA_FORMS.includes(form) ? reader.bigWord(end - start) : undefined;
  }

  flag(name: number): boolean {
    return Boolean(this.attribute(name)?.value);
  }

  string(name: number): string | undefined {
    const found = this.attribute(name);
    return found && this.unit.stringOf(found.form, found.value, this.unit.bytes);
  }

  block(name: number): Uint8Array | undefined {
    const found = this.attribute(name);
    return found && BLOCK_FORMS.includes(found.form)
      ? this.unit.bytes.subarray(found.value, found.end)
      : undefined;
  }

  address(name: number): number | undefined {
    const found = this.attribute(name);
    if (found?.form === FORM.addr) return found.value;
    return found && ADDRESS_INDEX_FORMS.includes(found.form)
      ? this.unit.indexedAddress(found.value)
      : undefined;
  }

  reference(name: number): Entry | undefined {
    const { unit } = this;
    const found = this.attribute(name);
    if (!found) return undefined;
    if (LOCAL_REFERENCE_FORMS.includes(found.form))
      return Entry.read(unit, unit.offset + found.value) ?? undefined;
    if (found.form === FORM.refAddr) return unit.file.entryAt(found.value);
    if (found.form !== FORM.refSig8) return undefined;
    return unit.file.typeSigned(new ByteReader(unit.bytes, found.start).bigWord(8));
  }

  /** The entry that this one is an instance or the definition of. */
  get origin(): Entry | undefined {
    return this.reference(AT.abstractOrigin) ?? this.reference(AT.specification);
  }

  /** This entry, then its origin, and so on. */
  get lineage(): Entry[] {
    const all: Entry[] = [this];
    for (let next = this.origin; next && all.length < MOST_ORIGINS; next = next.origin) all.push(next);
    return all;
  }

  /** The first of its lineage that has the attribute. */
  holderOf(name: number): Entry | undefined {
    return this.has(name) ? this : this.lineage.find((entry) => entry.has(name));
  }

  get name(): string | undefined {
    return this.holderOf(AT.name)?.string(AT.name);
  }

  get type(): Entry | undefined {
    return this.holderOf(AT.type)?.reference(AT.type);
  }

  /** The same for two readings of one entry, and different for any other in the file. */
  get key(): number {
    return this.unit.isInTypesSection ? -this.offset : this.offset;
  }

  children(): Entry[] {
    const children: Entry[] = [];
    let child = this.hasChildren ? Entry.read(this.unit, this.end) : undefined;
    for (; child; child = Entry.read(this.unit, child.nextSibling())) children.push(child);
    return children;
  }

  /** The offset past its last descendant. */
  nextSibling(): number {
    if (!this.hasChildren) return this.end;
    const told = this.attribute(AT.sibling);
    if (told?.form === FORM.ref4 && this.unit.offset + told.value > this.end)
      return this.unit.offset + told.value;
    let offset = this.end;
    for (let depth = 1; depth > 0;) {
      const entry = Entry.read(this.unit, offset);
      if (entry === undefined) return this.unit.end;
      depth += entry ? Number(entry.hasChildren) : -1;
      offset = entry?.end ?? offset + 1;
    }
    return offset;
  }
}

const actualForm = (reader: ByteReader, form: number): number =>
  form === FORM.indirect ? reader.unsigned() : form;
