// The records that boot code passes around: how to recognise each, and what its fields mean.
import { littleEndian } from '../../common/bytes';
import { hex, hexBytes, plural, segmentOffset, withCommas } from '../../common/format';
import { PARTITION_ENTRY_SIZE } from '../../disk/partition-table';
import type { Structure } from '../models';
import { partitionRows } from '../partitions/partition-rows';

type Show = (bytes: Uint8Array) => string;
type Field = readonly [offset: number, length: number, name: string, show?: Show];

const decimal: Show = (bytes) => withCommas(littleEndian(bytes));
const inHex: Show = (bytes) => hex(littleEndian(bytes), 2 * bytes.length);
const raw: Show = (bytes) => hexBytes(bytes);
const text: Show = (bytes) =>
  `"${String.fromCharCode(...bytes.filter((byte) => byte >= 0x20 && byte < 0x7f))}"`;
const farPointer: Show = (bytes) => segmentOffset(numberAt(bytes, 2, 2), numberAt(bytes, 0, 2));

export const numberAt = (bytes: Uint8Array, offset: number, length: number): number =>
  littleEndian(bytes.subarray(offset, offset + length));

function structure(
  name: string,
  summary: string,
  address: number,
  bytes: Uint8Array,
  layout: Field[],
): Structure {
  const fields = layout.map(([offset, length, fieldName, show = decimal]) => ({
    address: address + offset,
    length,
    name: fieldName,
    value: show(bytes.subarray(offset, offset + length)),
  }));
  const start = fields[0].address;
  const end = Math.max(...fields.map((field) => field.address + field.length));
  return { name, summary, address: start, length: end - start, fields };
}

const PARAMETER_FIELDS: Field[] = [
  [0x03, 8, 'OEM name', text],
  [0x0b, 2, 'bytes in a sector'],
  [0x0d, 1, 'sectors in a cluster'],
  [0x0e, 2, 'reserved sectors'],
  [0x10, 1, 'allocation tables'],
  [0x11, 2, 'root directory entries'],
  [0x13, 2, 'sectors (16 bits)'],
  [0x15, 1, 'media type', inHex],
  [0x16, 2, 'sectors in a FAT'],
  [0x18, 2, 'sectors on a track'],
  [0x1a, 2, 'heads'],
  [0x1c, 4, 'hidden sectors'],
  [0x20, 4, 'sectors (32 bits)'],
];

const FAT32_FIELDS: Field[] = [
  [0x24, 4, 'sectors in a FAT'],
  [0x28, 2, 'mirroring flags', inHex],
  [0x2a, 2, 'version'],
  [0x2c, 4, 'root cluster'],
  [0x30, 2, 'information sector'],
  [0x32, 2, 'backup boot sector'],
];

const volumeFields = (at: number): Field[] => [
  [at, 1, 'drive number', inHex],
  [at + 2, 1, 'extended signature', inHex],
  [at + 3, 4, 'volume serial number', inHex],
  [at + 7, 11, 'volume label', text],
  [at + 18, 8, 'file system', text],
];

const EXTENDED_SIGNATURE = 0x29;

/** Empty unless the sector opens with a jump over a block that gives a usual sector size. */
function parameterLayout(sector: Uint8Array): Field[] {
  const target = sector[0] === 0xeb ? sector[1] + 2 : sector[0] === 0xe9 ? numberAt(sector, 1, 2) + 3 : 0;
  if (![512, 1024, 2048, 4096].includes(numberAt(sector, 0x0b, 2)) || target < 0x18) return [];
  let extension = volumeFields(0x24).slice(0, 1);
  if (sector[0x26] === EXTENDED_SIGNATURE) extension = volumeFields(0x24);
  else if (sector[0x42] === EXTENDED_SIGNATURE && target >= 0x5a)
    extension = [...FAT32_FIELDS, ...volumeFields(0x40)];
  return [...PARAMETER_FIELDS, ...extension].filter(([offset, length]) => offset + length <= target);
}

export function parameterBlockEnd(sector: Uint8Array): number | undefined {
  const last = parameterLayout(sector).at(-1);
  return last && last[0] + last[1];
}

export function parameterFieldAt(sector: Uint8Array, offset: number): string | undefined {
  return parameterLayout(sector).find(([start, length]) => offset >= start && offset < start + length)?.[2];
}

export function parameterBlock(address: number, sector: Uint8Array): Structure | undefined {
  const layout = parameterLayout(sector);
  return layout.length > 0 ? structure('BIOS parameter block', '', address, sector, layout) : undefined;
}

export const PACKET_SIZE = 16;

export function diskAddressPacket(address: number, bytes: Uint8Array): Structure {
  const summary = `${plural(numberAt(bytes, 2, 2), 'sector')} at LBA ${numberAt(bytes, 8, 8)}, ${farPointer(bytes.subarray(4))}`;
  return structure('Disk address packet', summary, address, bytes, [
    [0, 1, 'packet size'],
    [1, 1, 'reserved'],
    [2, 2, 'sectors'],
    [4, 4, 'buffer', farPointer],
    [8, 8, 'first sector (LBA)'],
  ]);
}

const BTX_MAGIC = [0xeb, 0x0e, 0x42, 0x54, 0x58];
/** A BTX client's addresses count from here. */
const BTX_CLIENT_BASE = 0xa000;
export const BTX_HEADER = 'BTX header';

export function btxHeader(address: number, bytes: Uint8Array): Structure | undefined {
  if (!BTX_MAGIC.every((byte, index) => bytes[index] === byte)) return undefined;
  const entry = numberAt(bytes, 12, 4);
  const summary = `length ${hex(numberAt(bytes, 10, 2))}, client at ${hex(BTX_CLIENT_BASE + entry)}`;
  return structure(BTX_HEADER, summary, address, bytes, [
    [0, 2, 'jump over the header', raw],
    [2, 3, 'magic', text],
    [5, 2, 'version', ([major, minor]) => `${major}.${String(minor).padStart(2, '0')}`],
    [7, 1, 'flags', inHex],
    [8, 2, 'page control', inHex],
    [10, 2, 'length', inHex],
    [12, 4, 'client entry', () => `${hex(entry)}, at ${hex(BTX_CLIENT_BASE + entry)}`],
  ]);
}

const LABEL_MAGIC = 0x82564557;
const LABEL_PARTITIONS = 148;
const MOST_LABEL_PARTITIONS = 22;
const FILE_SYSTEMS: Record<number, string | undefined> = {
  0: 'unused',
  1: 'swap',
  7: '4.2BSD (UFS)',
  27: 'ZFS',
};

const labelPartition: Show = (bytes) =>
  `${plural(numberAt(bytes, 0, 4), 'sector')} from ${numberAt(bytes, 4, 4)}, ${FILE_SYSTEMS[bytes[12]] ?? `type ${bytes[12]}`}`;

export function diskLabel(address: number, bytes: Uint8Array): Structure | undefined {
  if (numberAt(bytes, 0, 4) !== LABEL_MAGIC || numberAt(bytes, 132, 4) !== LABEL_MAGIC) return undefined;
  const count = numberAt(bytes, 138, 2);
  const partitions = Array.from({ length: Math.min(count, MOST_LABEL_PARTITIONS) }, (_, index): Field => [
    LABEL_PARTITIONS + 16 * index,
    16,
    `partition ${String.fromCharCode(0x61 + index)}`,
    labelPartition,
  ]);
  return structure('BSD disk label', plural(count, 'partition'), address, bytes, [
    [0, 4, 'magic', inHex],
    [8, 16, 'drive type', text],
    [40, 4, 'bytes in a sector'],
    [44, 4, 'sectors on a track'],
    [48, 4, 'heads'],
    [52, 4, 'cylinders'],
    [60, 4, 'sectors'],
    [132, 4, 'magic, again', inHex],
    [136, 2, 'checksum', inHex],
    [138, 2, 'partitions'],
    ...partitions,
  ]);
}

export function bootArguments(address: number, bytes: Uint8Array): Structure {
  const [drive, slice] = bytes;
  const summary = `drive ${hex(drive, 2)}, ${slice === 0 ? 'no slice' : `slice ${slice}`}`;
  return structure('Drive and slice', summary, address, bytes, [
    [0, 1, 'BIOS drive', inHex],
    [1, 1, 'slice'],
  ]);
}

export function partitionTable(address: number, table: Uint8Array): Structure {
  const rows = partitionRows(table);
  const summary = rows.map(({ active, type }) => `${active ? '*' : ''}${hexBytes([type])}`).join(' ');
  const layout = rows.map(({ number, active, typeName, start, size }, index): Field => [
    index * PARTITION_ENTRY_SIZE,
    PARTITION_ENTRY_SIZE,
    `entry ${number}`,
    () => `${active ? 'active, ' : ''}${typeName}, LBA ${start}, ${size}`,
  ]);
  return structure('Partition table', summary, address, table, layout);
}

const BIOS_DATA_FIELDS: Field[] = [
  [0x00, 2, 'COM1 port', inHex],
  [0x0e, 2, 'extended data segment', inHex],
  [0x10, 2, 'equipment', inHex],
  [0x13, 2, 'KiB of low memory'],
  [0x17, 1, 'shift keys', inHex],
  [0x1a, 2, 'key buffer head', inHex],
  [0x1c, 2, 'key buffer tail', inHex],
  [0x1e, 32, 'key buffer', raw],
  [0x49, 1, 'video mode', inHex],
  [0x4a, 2, 'columns'],
  [0x50, 2, 'cursor on page 0', ([column, row]) => `column ${column}, row ${row}`],
  [0x62, 1, 'video page'],
  [0x6c, 4, 'ticks since midnight'],
  [0x72, 2, 'warm start flag', inHex],
  [0x74, 1, 'last hard disk status', inHex],
  [0x75, 1, 'hard disks'],
];

/** What a byte of the vector table or the BIOS data area is. `low` is the first 0x500 bytes of memory. */
export function describeLowMemory(address: number, low: Uint8Array): string | undefined {
  const vector = address >> 2;
  const field: Field | undefined =
    address < 0x400
      ? [4 * vector - 0x400, 4, `vector of int ${hexBytes([vector])}h`, farPointer]
      : BIOS_DATA_FIELDS.find(
          ([offset, length]) => address >= 0x400 + offset && address < 0x400 + offset + length,
        );
  if (!field) return undefined;
  const [offset, length, name, show = decimal] = field;
  return `${name}: ${show(low.subarray(0x400 + offset, 0x400 + offset + length))}`;
}
