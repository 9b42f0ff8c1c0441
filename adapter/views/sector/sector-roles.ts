import { SECTOR_SIZE } from '../../../emulator';
import { hasSignature, SIGNATURE_OFFSET } from '../../disk/boot-sector';
import { fieldAt } from '../../disk/partition-fields';
import { findPartitionTable, PARTITION_TABLE_OFFSET, tableOf } from '../../disk/partition-table';
import { type DebugInfo, labelsOf, type LineEntry } from '../../program/debug-info';
import type { Draft } from '../../program/image';
import { parameterBlockEnd, parameterFieldAt } from '../memory/structure-layouts';
import type { ByteRole, OffsetRange, SectorSpan } from '../models';

/** The part of a sector that an assembled source made. */
export interface SourcePiece extends OffsetRange {
  debugInfo: DebugInfo;
  imageOffset: number;
}

interface Statement {
  entry: LineEntry;
  label?: string;
}

/** Where FAT12/16 and FAT32 end their parameter blocks. */
const RESERVED_BLOCK_ENDS = [0x3e, 0x5a];
/** Without source, fewer zeros than this may well be part of the program. */
const SHORTEST_PADDING = 8;

/** The statement behind each of the sector's bytes. */
export function statementsOf(pieces: SourcePiece[]): (Statement | undefined)[] {
  const statements = new Array<Statement | undefined>(SECTOR_SIZE).fill(undefined);
  for (const { debugInfo, imageOffset, offset, length } of pieces) {
    const labels = labelsOf(debugInfo);
    for (const entry of debugInfo.lines) {
      const start = Math.max(entry.offset, imageOffset);
      const end = Math.min(entry.offset + entry.size, imageOffset + length);
      if (start >= end) continue;
      const label = labels.findLast((symbol) => symbol.offset <= entry.offset)?.name;
      statements.fill({ entry, label }, start - imageOffset + offset, end - imageOffset + offset);
    }
  }
  return statements;
}

function rolesOf(bytes: Uint8Array, statements: (Statement | undefined)[]): ByteRole[] {
  const roles = statements.map((statement, offset): ByteRole => {
    if (!statement) return offset < bytes.length ? 'unknown' : 'padding';
    return statement.entry.kind === 'fill' ? 'data' : statement.entry.kind;
  });
  const isCode = (start: number, end: number): boolean => roles.slice(start, end).includes('code');

  let end = SECTOR_SIZE;
  if (hasSignature(bytes)) {
    const table = tableOf(bytes);
    const first = statements[PARTITION_TABLE_OFFSET];
    const isReserved = first !== statements[PARTITION_TABLE_OFFSET - 1] && table.every((byte) => byte === 0);
    const hasTable =
      !isCode(PARTITION_TABLE_OFFSET, SIGNATURE_OFFSET) &&
      (isReserved || findPartitionTable(bytes) !== undefined);
    end = hasTable ? PARTITION_TABLE_OFFSET : SIGNATURE_OFFSET;
    roles.fill('partitions', end).fill('signature', SIGNATURE_OFFSET);
  }

  // `.fill 510-(.-start)` pads as `.org` does, unless it has a label of its own and so is a buffer.
  const tail = statements[end - 1];
  if (tail?.entry.kind === 'fill') {
    const start = statements.indexOf(tail);
    if (tail.label === statements[start - 1]?.label) roles.fill('padding', start, end);
  }
  let zeros = 0;
  while (roles[end - zeros - 1] === 'unknown' && bytes[end - zeros - 1] === 0) zeros++;
  if (zeros >= SHORTEST_PADDING) roles.fill('padding', end - zeros, end);

  const target = bytes[0] === 0xeb ? bytes[1] + 2 : 0;
  const isSkipped =
    RESERVED_BLOCK_ENDS.includes(target) && bytes.subarray(3, target).every((byte) => byte === 0);
  let blockEnd = parameterBlockEnd(bytes) ?? (isSkipped ? target : 0);
  if (isCode(3, blockEnd)) blockEnd = roles.indexOf('code', 3);
  return roles.fill('parameters', 3, blockEnd);
}

export function sectorSpans(bytes: Uint8Array, pieces: SourcePiece[]): SectorSpan[] {
  const statements = statementsOf(pieces);
  const spans: SectorSpan[] = [];
  rolesOf(bytes, statements).forEach((role, offset) => {
    const statement = statements[offset];
    const label = fieldName(role, offset, bytes) ?? statement?.label;
    const last = spans.at(-1);
    if (last?.role === role && last.label === label && statement === statements[offset - 1]) last.length++;
    else spans.push({ offset, length: 1, role, label, location: statement?.entry.location });
  });
  return spans;
}

function fieldName(role: ByteRole, offset: number, bytes: Uint8Array): string | undefined {
  if (role === 'parameters') return parameterFieldAt(bytes, offset);
  if (role !== 'partitions') return undefined;
  const { entry, name } = fieldAt(offset - PARTITION_TABLE_OFFSET);
  return `entry ${entry}, ${name}`;
}

/** The padding that code could take. Alignment, and the gap after an opening jump, cannot be used. */
export function freeInSector(bytes: Uint8Array, pieces: SourcePiece[]): number {
  const statements = statementsOf(pieces);
  const roles = rolesOf(bytes, statements);
  const first = roles.lastIndexOf('parameters') + 1;
  const isAlignment = (offset: number): boolean => statements[offset]?.entry.isAlignment ?? false;
  return roles.filter((role, offset) => role === 'padding' && offset >= first && !isAlignment(offset)).length;
}

export function imageSector(draft: Draft, index: number): { bytes: Uint8Array; pieces: SourcePiece[] } {
  const imageOffset = index * SECTOR_SIZE;
  const bytes = draft.bytes.subarray(imageOffset, imageOffset + SECTOR_SIZE);
  return { bytes, pieces: [{ debugInfo: draft.debugInfo, imageOffset, offset: 0, length: bytes.length }] };
}

/** Bytes free in the program's first sector; negative when it has outgrown its room. */
export function freeBytes(draft: Draft): number {
  if (draft.excess !== undefined) return -draft.excess;
  const { bytes, pieces } = imageSector(draft, 0);
  return freeInSector(bytes, pieces);
}
