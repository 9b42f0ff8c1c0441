import { SECTOR_SIZE } from '../../../emulator';
import { littleEndian } from '../../common/bytes';
import { hex, hexBytes } from '../../common/format';
import { SIGNATURE_OFFSET } from '../../disk/boot-sector';
import { PARTITION_TABLE_OFFSET } from '../../disk/partition-table';
import type { Label, LineEntry } from '../../program/debug-info';
import type { Listing } from '../../sourcemap/listing';
import { outsideBios, readLinear } from '../../x86/linear-memory';
import { programOf } from '../c/frames/program';
import { codeLabelAt } from './names';
import { briefValue, hexOfWidth, type Inspected, quoteBytes } from './values';
import { inMemory, type Variable } from './variable';

const STACK_ROWS = 24;
const MOST_ITEMS = 512;
const PREVIEW_BYTES = 8;

export function stackVariables(inspected: Inspected): Variable[] {
  const { machine } = inspected;
  const { base, big } = machine.cpu.segment('ss');
  const size = machine.cpu.bits / 8;
  const calls = machine.cpu.callStack();
  return Array.from({ length: STACK_ROWS }, (_, row) => row * size).flatMap((offset) => {
    const address = (base + ((machine.cpu.get('esp') + offset) & (big ? -1 : 0xffff))) >>> 0;
    const bytes = readLinear(machine, address, size);
    if (bytes.length < size) return [];
    const value = littleEndian(bytes);
    const call = calls.find(({ stackAddress }) => stackAddress === address);
    const returnsTo = call && codeLabelAt(inspected, call.address - call.eip + value);
    const text = call
      ? `${hexOfWidth(value, size * 8)} return address ${returnsTo ?? ''}`.trimEnd()
      : briefValue(inspected, value, size * 8, machine.cpu.segment('ds').base + value);
    return inMemory(`sp+${offset}`, text, address, size);
  });
}

/** The labelled data of the program that is running, and its constants. */
export function dataVariables(inspected: Inspected): Variable[] {
  const { machine, sourceMap } = inspected;
  const running = sourceMap.place(outsideBios(machine, sourceMap.shownPc));
  const listing = running?.listing ?? sourceMap.listings.find(({ image }) => image.role === 'program');
  if (!listing) return [];
  if (listing.isLinked) return linkedData(inspected, listing);
  const labelled = listing.labels.flatMap(
    (label) => dataVariable(inspected, listing, label, sourceMap.addressOfLabel(listing, label)) ?? [],
  );
  const symbols = listing.debugInfo.symbols.filter(({ definition }) => definition);
  const reserved = symbols.flatMap(({ kind, name, value, offset }) =>
    kind === 'label' && offset === undefined ? numberAt(inspected, name, value, machine.cpu.bits / 8) : [],
  );
  const constants = symbols.flatMap(({ kind, name, value }) =>
    kind !== 'label' ? { name, value: `${hex(value)} (${value})`, expression: name } : [],
  );
  const group = { name: 'Constants', value: '', children: () => constants };
  return [...labelled, ...reserved, ...(constants.length > 0 ? [group] : [])];
}

/** What an ELF file's symbol table has outside the code, as bytes: it gives sizes, and no types. */
function linkedData(inspected: Inspected, listing: Listing): Variable[] {
  const shift = inspected.sourceMap.shiftOf(listing);
  const program = programOf(listing);
  const symbols = listing.debugInfo.symbols.filter(
    ({ kind, offset }) => kind === 'label' && !program?.isCode(offset),
  );
  if (shift === undefined) return [];
  return symbols.slice(0, MOST_ITEMS).map(({ name, value, size }) => {
    const address = value + shift;
    const bytes = readLinear(inspected.machine, address, Math.min(size || PREVIEW_BYTES, PREVIEW_BYTES));
    if (bytes.length === 0) return { name, value: `<no memory at ${hex(address)}>` };
    if (size === 1 || size === 2 || size === 4) {
      return inMemory(name, briefValue(inspected, littleEndian(bytes), size * 8), address, size);
    }
    const preview = hexBytes(bytes) + (size === bytes.length ? '' : ' …');
    return { name, value: preview, expression: name, address, size: size || undefined };
  });
}

function numberAt(inspected: Inspected, name: string, address: number, size: number): Variable {
  const value = littleEndian(readLinear(inspected.machine, address, size));
  return inMemory(name, briefValue(inspected, value, size * 8, size > 1 ? value : undefined), address, size);
}

function dataVariable(inspected: Inspected, listing: Listing, label: Label, address: number) {
  const items = itemsAt(listing, label);
  const last = items.at(-1);
  if (!last) return undefined;
  if (items.length === 1) return numberAt(inspected, label.name, address, last.size);
  const size = last.offset + last.size;
  const bytes = readLinear(inspected.machine, address, size);
  const isText = listing.entryAt(label.offset)?.isText;
  const preview = hexBytes(bytes.subarray(0, PREVIEW_BYTES)) + (size > PREVIEW_BYTES ? ' …' : '');
  const children = () =>
    items.map((item) => numberAt(inspected, `+${item.offset}`, address + item.offset, item.size));
  const value = isText ? quoteBytes(bytes) : preview;
  return { name: label.name, value, expression: label.name, address, size, children };
}

/** As `times 510-($-$$) db 0` does. It is no part of the data before it. */
function fillsUpSector({ kind, offset, size }: LineEntry): boolean {
  return (
    kind === 'fill' && [0, PARTITION_TABLE_OFFSET, SIGNATURE_OFFSET].includes((offset + size) % SECTOR_SIZE)
  );
}

/** The numbers that the directives after a label lay down, up to the next label. */
function itemsAt(listing: Listing, label: Label): { offset: number; size: number }[] {
  const end = listing.labels.find(({ offset }) => offset > label.offset)?.offset ?? Infinity;
  const items: { offset: number; size: number }[] = [];
  for (let offset = label.offset; offset < end && items.length < MOST_ITEMS;) {
    const entry = listing.entryAt(offset);
    if (entry?.kind !== 'data' && entry?.kind !== 'fill') break;
    if (entry.offset > label.offset && fillsUpSector(entry)) break;
    const itemSize = Math.min(entry.itemSize ?? 1, 4);
    const size = itemSize === 2 || itemSize === 4 ? itemSize : 1;
    items.push({ offset: offset - label.offset, size });
    offset += size;
  }
  return items;
}
