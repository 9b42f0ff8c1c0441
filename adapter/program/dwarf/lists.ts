// Lists of address ranges: where an entry's code is, and where a variable is during each stretch of code.
import { ByteReader, FormatError, unlessDamaged } from '../elf/byte-reader';
import { AT, FORM } from './constants';
import type { Attribute, Entry } from './entry';
import type { Unit } from './unit';

export interface AddressRange {
  start: number;
  end: number;
  /** In a list of locations. */
  expression?: Uint8Array;
}

/** The kinds of item, in the order of their numbers in DWARF 5. */
const FIRST_KINDS = ['end', 'baseIndex', 'indexIndex', 'indexLength', 'offsets'] as const;
const LAST_KINDS = ['base', 'startEnd', 'startLength'] as const;
const LISTS = {
  ranges: {
    old: 'ranges',
    modern: 'rnglists',
    base: AT.rnglistsBase,
    kinds: [...FIRST_KINDS, ...LAST_KINDS],
  },
  locations: {
    old: 'loc',
    modern: 'loclists',
    base: AT.loclistsBase,
    kinds: [...FIRST_KINDS, 'default', ...LAST_KINDS, 'views'],
  },
} as const;
type ListKind = keyof typeof LISTS;

/** In the order written, so a function's first range holds its entry. */
export function rangesOf(entry: Entry): AddressRange[] {
  const list = entry.attribute(AT.ranges);
  if (list) return readList(entry.unit, list, 'ranges');
  const start = entry.address(AT.lowPc);
  if (start === undefined) return [];
  return [{ start, end: entry.address(AT.highPc) ?? start + (entry.number(AT.highPc) ?? 0) }];
}

/** A damaged list gives the items before the damage. */
export function readList(unit: Unit, { form, value }: Attribute, kind: ListKind): AddressRange[] {
  const { old, modern, base } = LISTS[kind];
  let offset: number | undefined = value;
  if (form === FORM.rnglistx || form === FORM.loclistx) {
    const table = unit.root.attribute(base)?.value ?? 0;
    offset = unit.tableItem(modern, table, value, unit.offsetSize);
    if (offset === undefined) return [];
    offset += table;
  }
  const isModern = unit.version >= 5;
  const reader = new ByteReader(unit.file.sections(isModern ? modern : old), offset);
  const items = (isModern ? modernItems : oldItems)(reader, unit, kind);
  const ranges: AddressRange[] = [];
  unlessDamaged(() => {
    for (const item of items) ranges.push(item);
  }, undefined);
  return ranges;
}

function* oldItems(reader: ByteReader, { root, addressSize }: Unit, kind: ListKind): Generator<AddressRange> {
  let base = root.address(AT.lowPc) ?? 0;
  for (;;) {
    const [start, end] = [reader.word(addressSize), reader.word(addressSize)];
    if (start === 0 && end === 0) return;
    if (start === -1 || start === 256 ** addressSize - 1) {
      base = end;
    } else {
      const expression = kind === 'locations' ? reader.take(reader.u16()) : undefined;
      yield { start: base + start, end: base + end, expression };
    }
  }
}

function* modernItems(reader: ByteReader, unit: Unit, kind: ListKind): Generator<AddressRange> {
  let base = unit.root.address(AT.lowPc) ?? 0;
  const address = () => reader.word(unit.addressSize);
  const indexed = () => unit.indexedAddress(reader.unsigned()) ?? NaN;
  const withLength = (start: number) => item(start, start + reader.unsigned());
  function item(start: number, end: number): AddressRange {
    return { start, end, expression: kind === 'locations' ? reader.take(reader.unsigned()) : undefined };
  }
  for (;;) {
    switch (LISTS[kind].kinds.at(reader.u8())) {
      case 'end':
        return;
      case 'baseIndex':
        base = indexed();
        break;
      case 'base':
        base = address();
        break;
      case 'indexIndex':
        yield item(indexed(), indexed());
        break;
      case 'indexLength':
        yield withLength(indexed());
        break;
      case 'offsets':
        yield item(base + reader.unsigned(), base + reader.unsigned());
        break;
      case 'startEnd':
        yield item(address(), address());
        break;
      case 'startLength':
        yield withLength(address());
        break;
      case 'default':
        yield item(-Infinity, Infinity);
        break;
      case 'views':
        reader.unsigned();
        reader.unsigned();
        break;
      default:
        throw new FormatError('a list has an item of an unknown kind');
    }
  }
}
