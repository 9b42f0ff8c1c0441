import { Page, PageFlag, pageOf } from '../memory/pages';
import { hex } from '../wording';
import { raise, Vector } from './faults';
import { Cr0, Cr4 } from './registers';
import type { CpuState } from './state';
import type { PageEntry } from './types';

enum Entry {
  Present = 0x01,
  Writable = 0x02,
  User = 0x04,
  Accessed = 0x20,
  Dirty = 0x40,
  LargePage = 0x80,
}

const LARGE_OFFSET_MASK = 0x3fffff;

export type Intent = 'read' | 'write' | 'fetch';

/** The entries that map a linear address. A large page, or a missing table, has only the directory's. */
interface Walk {
  directoryAt: number;
  directory: number;
  tableAt: number;
  table: number;
  physical: number;
}

function mapsLargePage(s: CpuState, directory: number): boolean {
  return (directory & Entry.LargePage) !== 0 && (s.cr4 & Cr4.PageSizeExtensions) !== 0;
}

function walk(s: CpuState, linear: number): Walk {
  const { memory } = s;
  const directoryAt = memory.gate((s.cr3 & ~Page.OffsetMask) | ((linear >>> 22) << 2));
  const directory = memory.peekValue(directoryAt, 4);
  if (!(directory & Entry.Present) || mapsLargePage(s, directory)) {
    const physical = memory.gate((directory & ~LARGE_OFFSET_MASK) | (linear & LARGE_OFFSET_MASK));
    return { directoryAt, directory, tableAt: directoryAt, table: directory, physical };
  }
  const tableAt = memory.gate((directory & ~Page.OffsetMask) | ((pageOf(linear) & 0x3ff) << 2));
  const table = memory.peekValue(tableAt, 4);
  const physical = memory.gate((table & ~Page.OffsetMask) | (linear & Page.OffsetMask));
  return { directoryAt, directory, tableAt, table, physical };
}

/** The physical address, if there is one, with no effect on anything. */
export function probe(s: CpuState, linear: number): number | undefined {
  if (!(s.cr0 & Cr0.Paging)) return s.memory.gate(linear);
  const { table, physical } = walk(s, linear);
  return table & Entry.Present ? physical : undefined;
}

/** The entries that the processor would read for an address, outermost first, with no effect on anything. */
export function pageEntries(s: CpuState, linear: number): PageEntry[] {
  if (!(s.cr0 & Cr0.Paging)) return [];
  const { directoryAt, directory, tableAt, table } = walk(s, linear);
  const entry = (level: PageEntry['level'], address: number, value: number): PageEntry => ({
    level,
    index: (pageOf(linear) >>> (level === 'directory' ? 10 : 0)) & 0x3ff,
    address: address >>> 0,
    value: value >>> 0,
    isLarge: level === 'directory' && mapsLargePage(s, value),
  });
  const outer = entry('directory', directoryAt, directory);
  return outer.isLarge || !(directory & Entry.Present) ? [outer] : [outer, entry('table', tableAt, table)];
}

/** The physical address for an access: checks its rights and sets the accessed and dirty bits. */
export function translate(s: CpuState, linear: number, intent: Intent, user: boolean): number {
  const { memory } = s;
  if (!(s.cr0 & Cr0.Paging)) return memory.gate(linear);
  const entries = walk(s, linear);
  const { directoryAt, directory, tableAt, table } = entries;
  const write = intent === 'write';
  const reason = objection(entries, write && (user || (s.cr0 & Cr0.WriteProtect) !== 0), user);
  if (reason) {
    const errorCode = (table & Entry.Present) | (write ? 2 : 0) | (user ? 4 : 0);
    const action = { read: 'reading', write: 'writing', fetch: 'fetching code at' }[intent];
    raise(Vector.PageFault, `${action} ${hex(linear)}: ${reason}`, errorCode, linear);
  }
  if (!(directory & Entry.Accessed)) memory.store(directoryAt, 1, directory | Entry.Accessed);
  const used = Entry.Accessed | (write ? Entry.Dirty : 0);
  if (~table & used) memory.store(tableAt, 1, table | used);
  memory.flagPage(pageOf(directoryAt), PageFlag.PageTable);
  memory.flagPage(pageOf(tableAt), PageFlag.PageTable);
  return entries.physical;
}

function objection(entries: Walk, needsWritable: boolean, user: boolean): string | undefined {
  const lacking = (bit: Entry): string | undefined => {
    if (!(entries.directory & bit)) return `its page directory entry, at ${hex(entries.directoryAt)},`;
    return entries.table & bit ? undefined : `its page table entry, at ${hex(entries.tableAt)},`;
  };
  const absent = lacking(Entry.Present);
  if (absent) return `${absent} is not present`;
  const supervisor = user && lacking(Entry.User);
  if (supervisor) return `${supervisor} keeps ring 3 out`;
  const readOnly = needsWritable && lacking(Entry.Writable);
  return readOnly ? `${readOnly} is read-only` : undefined;
}
