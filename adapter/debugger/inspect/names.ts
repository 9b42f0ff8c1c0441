// The names in angle brackets that follow a number. A wrong one misleads more than none.
import { SECTOR_SIZE } from '../../../emulator';
import { fieldAt } from '../../disk/partition-fields';
import { findPartitionTable, PARTITION_TABLE_END, PARTITION_TABLE_OFFSET } from '../../disk/partition-table';
import { Listing } from '../../sourcemap/listing';
import { nameOf } from '../../sourcemap/source-map';
import { outsideBios } from '../../x86/linear-memory';
import type { Inspected } from './values';

/** Smaller numbers are mostly counts, which equal some constant by chance. */
const SMALLEST_NAMED_CONSTANT = 0x400;

const runningListing = ({ machine, sourceMap }: Inspected): Listing | undefined =>
  sourceMap.place(outsideBios(machine, sourceMap.shownPc))?.listing;

/** `<part4+4>`, if the address is in the code or data of a label of the program that is running. */
export function ownLabelAt(inspected: Inspected, address: number): string | undefined {
  const located = inspected.sourceMap.place(address);
  const isOwn = located?.listing === runningListing(inspected) && located?.listing.ownerOf(located.offset);
  return located && isOwn ? `<${nameOf(located)}>` : undefined;
}

/** For an address that is known to be code, such as a jump's target. It may be in any program. */
export function codeLabelAt(inspected: Inspected, address: number): string | undefined {
  const located = inspected.sourceMap.place(address);
  if (!located?.listing.ownerOf(located.offset)) return undefined;
  const isOwn = located.listing === runningListing(inspected);
  return `<${nameOf(located)}${isOwn ? '' : ` in ${located.image.name}`}>`;
}

/**
 * Names a number that may be a pointer to `address`: first by the running program's own labels and constants,
 * then by what lies there.
 */
export function nameOfValue(inspected: Inspected, value: number, address = value): string | undefined {
  const located = inspected.sourceMap.place(address);
  const label = located?.listing.ownerOf(located.offset);
  const isExact = label !== undefined && label.offset === located?.offset;
  const own = ownLabelAt(inspected, address);
  if (own && isExact && label.value === value) return own;
  const isInData = label !== undefined && located?.entry !== undefined && located.entry.kind !== 'code';
  return (
    constantEqualTo(inspected, value) ??
    own ??
    variableAt(inspected, address) ??
    partitionEntryAt(inspected, address) ??
    (isExact || isInData ? codeLabelAt(inspected, address) : undefined)
  );
}

function variableAt({ sourceMap }: Inspected, address: number): string | undefined {
  const name = address < SMALLEST_NAMED_CONSTANT ? undefined : sourceMap.variableAt(address);
  return name && `<${name}>`;
}

function constantEqualTo(inspected: Inspected, value: number): string | undefined {
  if (value < SMALLEST_NAMED_CONSTANT) return undefined;
  const symbols = runningListing(inspected)?.debugInfo.symbols ?? [];
  // A label outside the program's bytes, as in `.bss`, is known by its value alone.
  const names = symbols.filter(
    (each) => each.value === value && each.definition && each.offset === undefined,
  );
  return names.length > 0
    ? `<${names
        .slice(0, 2)
        .map(({ name }) => name)
        .join(', ')}>`
    : undefined;
}

/** In a copy of the disk's first sector. */
function partitionEntryAt({ machine, sourceMap }: Inspected, linear: number): string | undefined {
  const address = machine.cpu.physicalAddress(linear);
  const block = address === undefined ? undefined : sourceMap.provenance.blockAt(address);
  if (address === undefined || block?.diskOffset === undefined) return undefined;
  const onDisk = block.diskOffset + address - block.address;
  if (onDisk < PARTITION_TABLE_OFFSET || onDisk >= PARTITION_TABLE_END || address < onDisk) return undefined;
  if (!findPartitionTable(machine.memory.peekBytes(address - onDisk, SECTOR_SIZE))) return undefined;
  const { entry, name, offset } = fieldAt(onDisk - PARTITION_TABLE_OFFSET);
  return `<partition entry ${entry}${offset === 0 ? '' : `, ${name}`}>`;
}
