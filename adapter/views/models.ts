// What the panels draw. Plain data, so that it can be posted to a webview. Addresses are physical.
import type { ScreenContents } from '../../emulator/types';
import type { EntryField } from '../disk/partition-fields';
import type { SourceLocation } from '../program/debug-info';

export type { EntryField };

export interface OffsetRange {
  offset: number;
  length: number;
}

export interface AddressRange {
  address: number;
  length: number;
}

/** `unknown` is code or data of a program without source. */
export type ByteRole = 'code' | 'data' | 'parameters' | 'padding' | 'partitions' | 'signature' | 'unknown';

export interface SectorSpan extends OffsetRange {
  role: ByteRole;
  /** The nearest label, or the field's name. */
  label?: string;
  location?: SourceLocation;
}

export interface SectorModel {
  title: string;
  lba?: number;
  /** The size of the disk, when it is known. */
  diskSectors?: number;
  /** Fewer than 512 when the program ends within the sector. */
  bytes: number[];
  /** In order, covering all 512 offsets. */
  spans: SectorSpan[];
  /** The address that the rows are numbered from. */
  origin: number;
  /** The parts that memory holds, in the copy at `origin`. */
  resident: OffsetRange[];
  /** Where the sector's other copies start. */
  otherCopies: number[];
  /** Offsets where that copy differs from the disk; `bytes` has the copy's value. */
  patched: number[];
  instruction?: OffsetRange;
  cursor: OffsetRange[];
  /** Known only with source. */
  free?: number;
  notice?: string;
}

export interface CopySummary {
  /** Stays the same while the copy goes on. */
  id: number;
  state: 'coming' | 'underway' | 'done';
  /** The lowest addresses of the whole copy. */
  source: number;
  destination: number;
  length: number;
  label?: string;
  location?: SourceLocation;
}

export interface CopyDetails extends CopySummary {
  method: string;
  backwards: boolean;
  itemSize: number;
  copied: OffsetRange;
  /** As they are now, or as the copy left them. Absent for a plain loop. */
  registers?: { si: number; di: number; count: number };
  /** Copied bytes that are no longer the same on both sides, and how many each side has lost. */
  differing: number;
  changedInSource: number;
  changedInDestination: number;
  window: { offset: number; source: number[]; destination: number[] };
}

export interface RelocationModel {
  copies: CopySummary[];
  shown?: CopyDetails;
}

export interface PartitionRow {
  /** From 1. */
  number: number;
  bytes: number[];
  active: boolean;
  type: number;
  typeName: string;
  /** Cylinder/head/sector. */
  first: string;
  last: string;
  start: number;
  sectors: number;
  size: string;
}

export interface TrailStep {
  pass: number;
  entry: number;
  /** Such as `type 0xa5 matches; not active`. */
  text: string;
  /** The moment before the entry's first read. */
  steps: number;
  location?: SourceLocation;
}

export interface ScanOutcome {
  /** `leaving`: the loop is over, and a register is left on an entry that has not been used yet. */
  kind: 'unread' | 'scanning' | 'leaving' | 'chosen' | 'none';
  entry?: number;
  text: string;
}

export interface ScanSummary {
  /** Its table's arrival, or its first read, in steps. */
  id: number;
  address: number;
  title: string;
}

export interface ScanDetails extends ScanSummary {
  /** False when the table has since been overwritten; `rows` then show it as it was. */
  inMemory: boolean;
  origin: string;
  /** The file whose code read the table. */
  by?: string;
  rows: PartitionRow[];
  problems: string[];
  reading?: { entry: number; field: EntryField; when: 'next' | 'last' };
  trail: TrailStep[];
  outcome: ScanOutcome;
  /** This is the table that the launch made, so `partitions` can change it. */
  editable: boolean;
}

export interface PartitionModel {
  scans: ScanSummary[];
  shown?: ScanDetails;
}

export interface MemoryRegion extends AddressRange {
  kind: 'system' | 'stack' | 'load' | 'copy' | 'free';
  name: string;
  origin?: string;
  /** When a block arrived. */
  steps?: number;
}

export interface Pointer {
  name: 'CS:IP' | 'SS:SP';
  text: string;
  /** Absent when its page is not mapped. */
  address?: number;
}

export interface StructureField extends AddressRange {
  name: string;
  value: string;
}

export interface Structure extends AddressRange {
  name: string;
  summary: string;
  fields: StructureField[];
}

export interface MemoryWindow {
  address: number;
  bytes: number[];
  /** Addresses whose value differs from the stop before. */
  changed: number[];
}

export interface MemoryModel {
  size: number;
  a20: boolean;
  pointers: Pointer[];
  /** In order of address, without gaps in the first megabyte. */
  regions: MemoryRegion[];
  structures: Structure[];
  window?: MemoryWindow;
}

export interface ByteDetails {
  address: number;
  value: number;
  /** Its symbol, field and origin, as far as they are known. */
  facts: string[];
  location?: SourceLocation;
}

export interface ScreenModel {
  contents: ScreenContents;
  /** Where the first cell or pixel is. */
  address: number;
  serial: string;
  debugPort: string;
}

export interface TimelineEvent {
  kind:
    'power' | 'load' | 'copy' | 'scan' | 'a20' | 'jump' | 'mode' | 'print' | 'write' | 'failure' | 'fault';
  /** The moment that a click goes to. */
  steps: number;
  text: string;
  detail?: string;
  location?: SourceLocation;
  /** In which it happened, for code from an ELF file. */
  function?: string;
}

export interface TimelineModel {
  steps: number;
  now: string;
  events: TimelineEvent[];
  /** Events that were undone by going back, and will happen again. */
  ahead: TimelineEvent[];
}
