import { SECTOR_SIZE } from '../../../emulator';
import { byteSize } from '../../common/byte-size';
import { hex, plural } from '../../common/format';
import { partitionTypeName } from '../../disk/partition-fields';
import {
  type Chs,
  decodePartitionTable,
  isValidFlag,
  PARTITION_ENTRY_SIZE,
  PROTECTIVE_GPT_TYPE,
} from '../../disk/partition-table';
import type { PartitionRow } from '../models';

const chs = ({ cylinder, head, sector }: Chs): string => `${cylinder}/${head}/${sector}`;

export function partitionRows(table: Uint8Array): PartitionRow[] {
  return decodePartitionTable(table).map(({ active, type, first, last, start, sectors }, index) => {
    const bytes = table.subarray(index * PARTITION_ENTRY_SIZE, (index + 1) * PARTITION_ENTRY_SIZE);
    return {
      number: index + 1,
      bytes: [...bytes],
      active,
      type,
      typeName: partitionTypeName(type),
      first: chs(first),
      last: chs(last),
      start,
      sectors,
      size: byteSize(sectors * SECTOR_SIZE),
    };
  });
}

/** `diskSectors` is absent for a table whose sectors do not count from the disk's start. */
export function tableProblems(rows: PartitionRow[], diskSectors?: number): string[] {
  const problems: string[] = [];
  const active = rows.filter((row) => row.active).map((row) => row.number);
  if (active.length > 1) {
    const list = `${active.slice(0, -1).join(', ')} and ${active.at(-1)}`;
    problems.push(`Entries ${list} are ${active.length > 2 ? 'all' : 'both'} active. Many MBRs refuse that.`);
  }
  const used = rows.filter((row) => row.type !== 0 && row.sectors > 0);
  for (const row of rows) {
    const { number, start, sectors } = row;
    if (!isValidFlag(row.bytes[0])) {
      problems.push(`Entry ${number} has the flag ${hex(row.bytes[0], 2)}; it should be 0x00 or 0x80.`);
    }
    if (row.active && row.type === 0) problems.push(`Entry ${number} is active but empty.`);
    if (row.type === PROTECTIVE_GPT_TYPE) {
      problems.push(
        `Entry ${number} is a protective GPT entry: the real partitions are listed from LBA 1 on.`,
      );
      // By the UEFI specification it may claim more than the disk has, and covers any other entry.
      continue;
    }
    if (!used.includes(row)) continue;
    if (diskSectors !== undefined && start + sectors > diskSectors) {
      const excess = plural(start + sectors - diskSectors, 'sector');
      problems.push(`Entry ${number} ends ${excess} past the end of the disk.`);
    }
    for (const other of used.filter((each) => each.number > number && each.type !== PROTECTIVE_GPT_TYPE)) {
      const shared = Math.min(start + sectors, other.start + other.sectors) - Math.max(start, other.start);
      if (shared > 0)
        problems.push(`Entries ${number} and ${other.number} overlap by ${plural(shared, 'sector')}.`);
    }
  }
  return problems;
}
