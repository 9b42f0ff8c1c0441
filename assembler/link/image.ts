import { quote, type Reporter } from '../diagnostics';
import { hex } from '../hex';
import { outputTooLarge } from '../layout/object-file';
import { entryFor, type Fixup, type Section } from '../layout/sections';
import { overflow } from '../layout/tails';
import { LIMITS } from '../limits';
import { littleEndian } from '../symbols/values';
import type { Assembly, LineEntry } from '../types';
import { matchesWildcard } from './gather';
import type { LinkerBytes, OutputSection, Placement } from './place';

/** What goes in a field, given its link address and its offset in the binary; undefined to leave it as it is. */
export type FieldFiller = (
  fixup: Fixup,
  section: Section,
  address: number,
  offset: number,
) => bigint | undefined;

/** Sections that nobody expects in a flat binary. */
const NOT_PROGRAM = /^\.(note|comment|debug|stab|gnu)/;

export const isLoaded = ({ flags, size }: OutputSection): boolean =>
  flags.allocated && flags.hasBytes && size > 0n;

function repeatInto(bytes: Uint8Array, offset: number, size: number, pattern: ArrayLike<number>): void {
  if (pattern.length === 1 && size > 1) bytes.fill(pattern[0], offset, offset + size);
  else if (pattern.length === size && size > 32) bytes.set(pattern, offset);
  else for (let index = 0; index < size; index++) bytes[offset + index] = pattern[index % pattern.length];
}

/** The flat binary and its line table: each loaded section at its load address, from the lowest on. */
export class Image {
  readonly bytes: Uint8Array;
  readonly origin: number;
  private readonly entries: LineEntry[] = [];
  private readonly loaded: OutputSection[];

  constructor(
    private readonly placement: Placement,
    private readonly reporter: Reporter,
    defaultOrigin: number,
    onlySections: string[] | undefined,
  ) {
    const wanted = ({ name }: OutputSection) =>
      onlySections?.some((pattern) => matchesWildcard(pattern, name)) ?? true;
    this.loaded = placement.outputs
      .filter(isLoaded)
      .filter(wanted)
      .sort((a, b) => Number(a.loadAddress - b.loadAddress));
    let size = 0;
    this.loaded.forEach((output, index) => {
      const start = this.offsetOf(output);
      if (start + Number(output.size) > LIMITS.outputSize) throw outputTooLarge(output.site);
      reporter.attempt(() => this.checkRoom(output, BigInt(size - start), this.loaded[index - 1]));
      size = Math.max(size, start + Number(output.size));
    });
    this.bytes = new Uint8Array(size);
    this.origin = Number(this.loaded[0]?.address ?? defaultOrigin);
  }

  get lines(): Assembly['lines'] {
    return this.entries.sort((a, b) => a.offset - b.offset);
  }

  private checkRoom(
    { name, site, loadAddress }: OutputSection,
    overlap: bigint,
    previous: OutputSection,
  ): void {
    if (overlap > 0n)
      throw overflow(
        overlap,
        `${quote(previous.name)} runs into ${quote(name)} at ${hex(loadAddress)}`,
        site,
      );
  }

  private offsetOf(output: OutputSection): number {
    return Number(output.loadAddress - this.loaded[0].loadAddress);
  }

  /** Where a section of the source starts in the binary, if it is there. */
  startOf(section: Section): number | undefined {
    const place = this.placement.inputs.get(section);
    return place && this.loaded.includes(place.output)
      ? this.offsetOf(place.output) + Number(place.offset)
      : undefined;
  }

  write(fill: FieldFiller): void {
    for (const [section, { output, offset }] of this.placement.inputs) {
      const start = this.startOf(section);
      if (start !== undefined) this.writeSection(section, start, Number(output.address + offset), fill);
      else if (!section.flags.allocated && section.size > 0 && !NOT_PROGRAM.test(section.name)) {
        const message = `section ${quote(section.name)} is left out of the binary; give it flags: .section ${section.name}, "ax"`;
        this.reporter.warning(message, section.site);
      }
    }
    for (const output of this.loaded)
      for (const bytes of output.linkerBytes) this.writeLinkerBytes(output, bytes);
  }

  private writeSection(section: Section, start: number, address: number, fill: FieldFiller): void {
    for (const { entry, fragment, offset, size, pattern, fixups } of section.chunks) {
      const at = fragment.address + offset;
      if (section.flags.hasBytes) repeatInto(this.bytes, start + at, size, pattern);
      for (const fixup of fixups) {
        const value = fill(fixup, section, address + at + fixup.offset, start + at + fixup.offset);
        if (value) this.bytes.set(littleEndian(value, fixup.size), start + at + fixup.offset);
      }
      this.addEntry(entry, start + at, address + at, size);
    }
  }

  private writeLinkerBytes(
    output: OutputSection,
    { offset, size, pattern, kind, operation, site }: LinkerBytes,
  ): void {
    const start = this.offsetOf(output) + offset;
    // ld pads code with two-byte no-ops, and a last odd byte with nop.
    repeatInto(this.bytes, start, size, pattern ?? (output.flags.executable ? [0x66, 0x90] : [0]));
    if (!pattern && output.flags.executable) this.bytes[start + size - 1] = 0x90;
    const note = {
      site,
      operation,
      kind,
      bits: 16,
      itemSize: kind === 'data' ? size : undefined,
      entry: undefined,
    } as const;
    this.addEntry(entryFor(note, this.reporter), start, Number(output.address) + offset, size);
  }

  /** A statement may have made several chunks, which come in any order. */
  private addEntry(entry: LineEntry, offset: number, address: number, size: number): void {
    if (entry.size === 0) this.entries.push(entry);
    if (entry.size === 0 || offset < entry.offset) {
      entry.offset = offset;
      entry.address = address;
    }
    entry.size += size;
  }
}
