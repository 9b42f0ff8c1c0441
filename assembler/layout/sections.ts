import { callsAt, type Reporter, type Site } from '../diagnostics';
import type { Value } from '../symbols/values';
import type { LineEntry } from '../types';

/** What the line table says of a statement. */
export interface StatementNote {
  site: Site;
  operation: string;
  kind: LineEntry['kind'];
  bits: LineEntry['bits'];
  /** Written with the destination first. */
  intel?: boolean;
  itemSize: number | undefined;
  /** Its line in the table, from its first byte on. Linking fills in where the bytes are. */
  entry: LineEntry | undefined;
}

/** A field whose value is known only after layout or linking. */
export interface Fixup {
  /** From the start of the statement's bytes. */
  offset: number;
  size: number;
  value: Value;
  /** Counted from the end of the field. */
  relative: boolean;
  /** In 64-bit code: the processor extends it by its sign, or it holds a whole address. */
  wide?: 'signed' | 'whole';
  /** Whatever does not fit is cut off, as NASM does it. */
  unchecked?: boolean;
  site: Site;
}

/** The bytes of one statement: `pattern` repeated up to `size`. */
export interface Chunk {
  entry: LineEntry;
  fragment: Fragment;
  offset: number;
  size: number;
  pattern: ArrayLike<number>;
  fixups: readonly Fixup[];
}

export interface Jump {
  site: Site;
  /** The condition code; undefined for `jmp`. */
  condition: number | undefined;
  /** Bytes in the displacement of the long form. */
  width: 2 | 4;
  /** Before the 386 a conditional jump has no long form, and hops over a `jmp` instead. */
  hop: boolean;
  target: Value;
  long: boolean;
}

/** The end of a fragment, whose size depends on addresses. */
export type Tail = { note: StatementNote; site: Site } & (
  | { kind: 'jump'; jump: Jump }
  /** Without a pattern, the padding is instructions that do nothing. */
  | { kind: 'align'; boundary: number; limit: number; pattern: number[] | undefined }
  | { kind: 'org'; target: Value; pattern: number[] }
  | { kind: 'fill'; count: Value; pattern: number[] }
  | { kind: 'nops'; count: Value; longest: number }
  | { kind: 'leb128'; value: Value; signed: boolean }
);

/** A run of bytes of fixed size, and then a tail. Distances within one fragment are known at once. */
export class Fragment {
  fixedSize = 0;
  tail: Tail | undefined;
  tailSize = 0;
  /** From the start of the section. */
  address = 0;
  /** Its number in the section. */
  order = 0;
  /** How many alignments and `.org`s lie before it. */
  region = 0;
  lastEntry: LineEntry | undefined;

  constructor(readonly section: Section) {}

  get tailAddress(): number {
    return this.address + this.fixedSize;
  }
}

export function entryFor(note: StatementNote, reporter: Reporter): LineEntry {
  if (note.entry) return note.entry;
  const { site, kind, bits, intel = false, operation, itemSize } = note;
  const location = reporter.locationOf(site);
  const expandedFrom = callsAt(site);
  return (note.entry = {
    offset: 0,
    address: 0,
    size: 0,
    kind,
    bits,
    intel,
    operation,
    itemSize,
    location,
    expandedFrom,
  });
}

export interface SectionFlags {
  allocated: boolean;
  writable: boolean;
  executable: boolean;
  /** False for `.bss`, which takes room only in memory. */
  hasBytes: boolean;
}

export class Section {
  alignment = 1;
  readonly chunks: Chunk[] = [];
  private readonly subsections = new Map<number, Fragment[]>();

  /** `site` is where the section is first named. */
  constructor(
    readonly name: string,
    readonly flags: SectionFlags,
    public site: Site,
  ) {}

  subsection(number: number): Fragment[] {
    let fragments = this.subsections.get(number);
    if (!fragments) this.subsections.set(number, (fragments = [new Fragment(this)]));
    return fragments;
  }

  /** For a syntax that settles sizes itself, and so needs one fragment and no tails. */
  append(entry: LineEntry, size: number, pattern: ArrayLike<number>, fixups: readonly Fixup[]): void {
    const [fragment] = this.subsection(0);
    this.chunks.push({ entry, fragment, offset: fragment.fixedSize, size, pattern, fixups });
    fragment.fixedSize += size;
  }

  fragments(): Fragment[] {
    return [...this.subsections].sort(([a], [b]) => a - b).flatMap(([, fragments]) => fragments);
  }

  /** Valid after layout. */
  size = 0;
}

/** The flags that ELF gives a section by its name. */
export function standardFlags(name: string): SectionFlags | undefined {
  const flags = { allocated: true, writable: false, executable: false, hasBytes: true };
  if (/^\.(text(\.|$)|init$|fini$)/.test(name)) return { ...flags, executable: true };
  if (/^\.(data(\.|1?$)|(init|fini|preinit)_array)/.test(name)) return { ...flags, writable: true };
  if (/^\.rodata(\.|1?$)/.test(name)) return flags;
  if (/^(\.bss(\.|$)|\.noinit(\.|$)|COMMON$)/.test(name))
    return { ...flags, writable: true, hasBytes: false };
  return undefined;
}
