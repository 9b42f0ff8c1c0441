import { joinBytes } from '../../common/bytes';
import { countWhile } from '../../common/search';
import type { Span } from '../compiled';
import type { Segment } from '../debug-info';
import {
  ElfError,
  type ElfFile,
  loadableSegments,
  type Section,
  SECTION_FLAG,
  SECTION_TYPE,
  SEGMENT_FLAG,
} from '../elf';

export const endOf = ({ offset, size }: Span): number => offset + size;
export const holds = (span: Span, offset: number): boolean => offset >= span.offset && offset < endOf(span);

/** The one that holds this byte, of spans that are in order and do not overlap. */
export function spanAt<T extends Span>(spans: readonly T[], offset: number): T | undefined {
  const span = spans[countWhile(spans, (each) => each.offset <= offset) - 1] as T | undefined;
  return span && holds(span, offset) ? span : undefined;
}

export const byOffset = (a: { offset: number }, b: { offset: number }): number => a.offset - b.offset;

/** A section, or a whole segment where there is no table of sections. */
export interface Part extends Span {
  name: string;
  isCode: boolean;
}

/** A program's bytes, and the addresses that they are linked for. */
export class Layout {
  readonly codeSpans: readonly Span[];

  constructor(
    readonly bytes: Uint8Array,
    readonly segments: readonly Segment[],
    /** In order. What lies between them is filling. */
    readonly parts: readonly Part[],
    readonly addressSize: 4 | 8,
  ) {
    this.codeSpans = parts.filter(({ isCode }) => isCode).map(({ offset, size }) => ({ offset, size }));
  }

  /** As much of the range as lies in the segment of its start. Undefined if that is nothing. */
  spanOf({ start, end }: { start: number; end: number }): Span | undefined {
    // A 64-bit kernel is often converted to ELF32 for its loader, which cuts the addresses outside its debug information.
    const address = this.addressSize === 4 && start < 0 ? start >>> 0 : start;
    const segment = this.segments.find(
      (each) => address >= each.address && address < each.address + each.size,
    );
    if (!segment || !(end > start)) return undefined;
    const offset = segment.offset + address - segment.address;
    return { offset, size: Math.min(end - start, endOf(segment) - offset) };
  }

  offsetOf(address: number): number | undefined {
    return this.spanOf({ start: address, end: address + 1 })?.offset;
  }

  isCodeAt(address: number): boolean {
    return spanAt(this.codeSpans, this.offsetOf(address) ?? -1) !== undefined;
  }
}

const isLoaded = ({ flags, type, size }: Section): boolean =>
  (flags & SECTION_FLAG.alloc) !== 0 && type !== SECTION_TYPE.noBits && size > 0;

/** Tables for an operating system's loader and for exceptions, which builds of boot code often leave out. */
export const isDispensable = (name: string): boolean =>
  /^\.(?:eh_frame|note|comment|got|dyn|rela?\.|interp|hash|gnu\.hash|sframe|stab)/.test(name);

/** Whether a section's contents must be in any image that holds the program. */
export const isKept = (section: Section): boolean => isLoaded(section) && !isDispensable(section.name);

/**
 * The loadable segments end to end, and where each starts in the file. The file's own headers are left out, since they
 * differ in a stripped copy.
 */
export function layOut(file: ElfFile): { layout: Layout; fileOffsets: number[] } {
  const sections = file.sections.filter(isLoaded).sort(byOffset);
  const [contents, segments, parts, fileOffsets]: [Uint8Array[], Segment[], Part[], number[]] = [
    [],
    [],
    [],
    [],
  ];
  let total = 0;
  for (const header of loadableSegments(file)) {
    const whole = {
      name: 'a segment',
      offset: header.offset,
      size: header.fileSize,
      flags: header.flags & SEGMENT_FLAG.execute ? SECTION_FLAG.execute : 0,
    };
    const inside =
      sections.length > 0
        ? sections.filter((each) => each.offset >= whole.offset && endOf(each) <= endOf(whole))
        : [whole];
    if (inside.length === 0 || whole.size === 0) continue;
    const start = inside[0].offset;
    let end = start;
    for (const { name, offset, size, flags } of inside) {
      if (offset < end) continue;
      parts.push({
        name,
        offset: total + offset - start,
        size,
        isCode: (flags & SECTION_FLAG.execute) !== 0,
      });
      end = offset + size;
    }
    segments.push({
      offset: total,
      size: end - start,
      address: header.virtualAddress + start - header.offset,
    });
    contents.push(file.bytes.subarray(start, end));
    fileOffsets.push(start);
    total += end - start;
    if (total > 2 * file.bytes.length)
      throw new ElfError('is damaged: its segments lie on top of each other');
  }
  return { layout: new Layout(joinBytes(contents), segments, parts, file.addressSize), fileOffsets };
}
