// The layout of a partition entry. The webview imports this too.
import { hex } from '../common/format';
import { PARTITION_ENTRY_SIZE } from './partition-table';

export type EntryField = 'flag' | 'first' | 'type' | 'last' | 'start' | 'size';

export const ENTRY_FIELDS: readonly { field: EntryField; name: string; offset: number; length: number }[] = [
  { field: 'flag', name: 'active flag', offset: 0, length: 1 },
  { field: 'first', name: 'first CHS', offset: 1, length: 3 },
  { field: 'type', name: 'type', offset: 4, length: 1 },
  { field: 'last', name: 'last CHS', offset: 5, length: 3 },
  { field: 'start', name: 'start LBA', offset: 8, length: 4 },
  { field: 'size', name: 'size', offset: 12, length: 4 },
];

/** The entry, from 1, and the field at an offset into the table. */
export function fieldAt(offset: number) {
  const within = offset % PARTITION_ENTRY_SIZE;
  const index = ENTRY_FIELDS.findLastIndex((field) => field.offset <= within);
  return { entry: Math.floor(offset / PARTITION_ENTRY_SIZE) + 1, ...ENTRY_FIELDS[index] };
}

export const PARTITION_TYPES: ReadonlyMap<number, string> = new Map([
  [0x00, 'Empty'],
  [0x01, 'FAT12'],
  [0x04, 'FAT16, small'],
  [0x05, 'Extended'],
  [0x06, 'FAT16'],
  [0x07, 'NTFS/exFAT'],
  [0x0b, 'FAT32'],
  [0x0c, 'FAT32 LBA'],
  [0x0e, 'FAT16 LBA'],
  [0x0f, 'Extended LBA'],
  [0x17, 'Hidden NTFS'],
  [0x27, 'Windows recovery'],
  [0x39, 'Plan 9'],
  [0x42, 'Windows dynamic'],
  [0x6c, 'DragonFly BSD'],
  [0x81, 'Minix'],
  [0x82, 'Linux swap'],
  [0x83, 'Linux'],
  [0x85, 'Linux extended'],
  [0x8e, 'Linux LVM'],
  [0xa5, 'FreeBSD'],
  [0xa6, 'OpenBSD'],
  [0xa9, 'NetBSD'],
  [0xaf, 'HFS+'],
  [0xbf, 'Solaris'],
  [0xeb, 'BeOS/Haiku'],
  [0xee, 'GPT protective'],
  [0xef, 'EFI system'],
  [0xfd, 'Linux RAID'],
]);

export function partitionTypeName(type: number): string {
  return PARTITION_TYPES.get(type) ?? `Type ${hex(type, 2)}`;
}
