import { quote, type Site, SourceError } from '../diagnostics';
import type { Section, SectionFlags } from '../layout/sections';
import type { Unit } from '../unit';
import { addressAt, type Anchor } from './labels';
import type { Sum } from './sum';

/** Where statements go: a section, or the room after `absolute`, which only has addresses. */
export interface Space {
  /** The address of its start. */
  origin: Sum;
  offset: number;
  section: NasmSection | undefined;
}

/** What `section` and `sectalign` say of a section's place. The `v` ones are of where it runs. */
export interface Placing {
  start?: bigint;
  align?: bigint;
  follows?: string;
  vstart?: bigint;
  valign?: bigint;
  vfollows?: string;
}

const PLAIN: SectionFlags = { allocated: true, writable: false, executable: false, hasBytes: true };

/** The flags and alignment that NASM gives an ELF section by its name. */
function elfDefaults(name: string): [Partial<SectionFlags>, alignment: number] {
  if (name === '.text') return [{ executable: true }, 16];
  if (/^\.l?rodata$/.test(name)) return [{}, 4];
  if (/^\.([lt]?data|(preinit|init|fini)_array)$/.test(name)) return [{ writable: true }, 4];
  if (/^\.[lt]?bss$/.test(name)) return [{ writable: true, hasBytes: false }, 4];
  return [{ allocated: name !== '.comment' && name !== '.note' }, name === '.note' ? 4 : 1];
}

export class NasmSection implements Anchor, Space {
  readonly symbol: Anchor['symbol'];
  readonly origin: Sum = addressAt(this, 0n);
  readonly section = this;
  offset = 0;
  placing: Placing = {};
  /** It was entered before, or its type follows from its name. */
  typeIsFixed: boolean;

  constructor(
    readonly shared: Section,
    readonly site: Site,
    readonly isElf: boolean,
  ) {
    const { name, flags } = shared;
    const [fragment] = shared.subsection(0);
    this.symbol = { name, definition: { kind: 'place', fragment, offset: 0 } };
    const [elfFlags, alignment] = elfDefaults(name);
    Object.assign(flags, PLAIN, isElf ? elfFlags : { hasBytes: name !== '.bss' });
    shared.alignment = alignment;
    shared.site = site;
    this.typeIsFixed = !isElf && /^\.(text|data|bss)$/.test(name);
  }

  get name(): string {
    return this.shared.name;
  }

  get hasBytes(): boolean {
    return this.shared.flags.hasBytes;
  }

  setType(hasBytes: boolean, site: Site): void {
    if (this.typeIsFixed && hasBytes !== this.hasBytes)
      throw new SourceError(
        `section ${quote(this.name)} is already ${hasBytes ? 'nobits' : 'progbits'}`,
        site,
      );
    this.typeIsFixed = true;
    this.shared.flags.hasBytes = hasBytes;
  }

  /** An alignment only grows. */
  raiseAlignment(key: 'align' | 'valign', boundary: bigint): void {
    if (boundary > (this.placing[key] ?? 0n)) this.placing[key] = boundary;
    if (boundary > this.shared.alignment) this.shared.alignment = Number(boundary);
  }
}

/** The sections of a source, in the order in which it first names them. */
export class Sections {
  readonly byName = new Map<string, NasmSection>();

  constructor(
    private readonly unit: Unit,
    readonly isElf: boolean,
  ) {}

  named(name: string, site: Site): NasmSection {
    let section = this.byName.get(name);
    if (section) return section;
    section = new NasmSection(this.unit.output.section(name, site, { ...PLAIN }), site, this.isElf);
    this.byName.set(name, section);
    return section;
  }

  rewind(): void {
    for (const section of this.byName.values()) [section.offset, section.placing] = [0, {}];
  }
}
