import { FatalError, quote, type Reporter, type Site, SourceError } from '../diagnostics';
import { LIMITS, mebibytes } from '../limits';
import type { Definition } from '../symbols/values';
import {
  entryFor,
  type Fixup,
  Fragment,
  Section,
  type SectionFlags,
  standardFlags,
  type StatementNote,
  type Tail,
} from './sections';

/** A subsection that is being written to. */
export interface Target {
  section: Section;
  subsection: number;
}

const NO_FIXUPS: readonly Fixup[] = [];
const UNALLOCATED: SectionFlags = { allocated: false, writable: false, executable: false, hasBytes: true };

export function outputTooLarge(site: Site): FatalError {
  return new FatalError(`the program is larger than the limit of ${mebibytes(LIMITS.outputSize)}`, site);
}

function isZero(pattern: ArrayLike<number>): boolean {
  for (let index = 0; index < pattern.length; index++) if (pattern[index] !== 0) return false;
  return true;
}

/** The sections of the source, as the statements fill them. */
export class ObjectFile {
  readonly sections = new Map<string, Section>();
  /** For `.previous`. */
  previous: Target | undefined;
  /** For `.popsection`. */
  readonly pushed: { current: Target; previous: Target | undefined }[] = [];
  /** After `.struct`: the offset that labels take, in place of an address. */
  structOffset: bigint | undefined;
  private target: Target;
  private fragments: Fragment[];
  private emitted = 0;

  constructor(
    start: Site,
    private readonly reporter: Reporter,
  ) {
    const [text] = ['.text', '.data', '.bss'].map((name) => this.section(name, start));
    this.target = { section: text, subsection: 0 };
    this.fragments = text.subsection(0);
  }

  get current(): Target {
    return this.target;
  }

  section(name: string, site: Site, flags = standardFlags(name) ?? UNALLOCATED): Section {
    let section = this.sections.get(name);
    if (section) return section;
    if (this.sections.size >= LIMITS.sections)
      throw new FatalError(`more than ${LIMITS.sections} sections`, site);
    this.sections.set(name, (section = new Section(name, flags, site)));
    return section;
  }

  switchTo(target: Target): void {
    this.previous = this.target;
    this.target = target;
    this.fragments = target.section.subsection(target.subsection);
    this.structOffset = undefined;
  }

  /** Writes to another subsection for a moment. */
  within(target: Target, write: () => void): void {
    const { current, previous, structOffset } = this;
    this.switchTo(target);
    try {
      write();
    } finally {
      this.switchTo(current);
      Object.assign(this, { previous, structOffset });
    }
  }

  /** What a label here stands for. */
  here(site: Site): Definition {
    if (this.structOffset !== undefined)
      return { kind: 'value', value: { symbol: undefined, addend: this.structOffset }, site };
    const fragment = this.fragments[this.fragments.length - 1];
    return { kind: 'place', fragment, offset: fragment.fixedSize };
  }

  emit(note: StatementNote, pattern: ArrayLike<number>, fixups = NO_FIXUPS, size = pattern.length): void {
    if (size === 0) return;
    const { section } = this.target;
    if (!section.flags.hasBytes || this.structOffset !== undefined) {
      if ((note.kind !== 'fill' || note.operation === '.fill') && (fixups.length > 0 || !isZero(pattern)))
        throw this.holdsNoBytes(note.site);
      if (this.structOffset !== undefined) return void (this.structOffset += BigInt(size));
    } else if ((this.emitted += size) > LIMITS.outputSize) {
      throw outputTooLarge(note.site);
    }
    const fragment = this.fragments[this.fragments.length - 1];
    const entry = entryFor(note, this.reporter);
    const last = section.chunks.at(-1);
    // The numbers of one statement share a chunk, so that a long table costs little more than its bytes.
    if (
      last?.entry === entry &&
      last.fragment === fragment &&
      fixups.length === 0 &&
      Array.isArray(last.pattern)
    ) {
      for (let index = 0; index < size; index++) last.pattern.push(pattern[index]);
      last.size += size;
    } else {
      section.chunks.push({
        entry,
        fragment,
        offset: fragment.fixedSize,
        size,
        pattern,
        fixups: fixups.length > 0 ? fixups : NO_FIXUPS,
      });
    }
    fragment.fixedSize += size;
    fragment.lastEntry = entry;
  }

  endFragment(tail: Tail): void {
    const { section } = this.target;
    if (this.structOffset !== undefined || (tail.kind === 'jump' && !section.flags.hasBytes)) {
      throw this.holdsNoBytes(tail.site);
    }
    this.fragments[this.fragments.length - 1].tail = tail;
    this.fragments.push(new Fragment(section));
  }

  private holdsNoBytes(site: Site): SourceError {
    const where =
      this.structOffset === undefined ? `section ${quote(this.target.section.name)}` : 'a .struct';
    return new SourceError(`${where} only reserves room, and cannot hold code or data`, site);
  }
}
