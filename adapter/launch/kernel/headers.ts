// Finds a Multiboot header, or says what is wrong with the thing that was meant to be one.
import { offsetsOfBytes } from '../../common/bytes';
import { hex } from '../../common/format';
import { isElf, readElf, SECTION_FLAG } from '../../program/elf';
import { doubleWords, fieldAt } from './fields';

export interface HeaderKind {
  name: string;
  magic: number;
  /** How far into the file a loader looks. */
  reach: number;
  alignment: number;
  /** The double words before the checksum, which with it must add up to zero. */
  summed: string[];
}

export const MULTIBOOT_1: HeaderKind = {
  name: 'Multiboot',
  magic: 0x1badb002,
  reach: 8192,
  alignment: 4,
  summed: ['magic', 'flags'],
};

export const MULTIBOOT_2: HeaderKind = {
  name: 'Multiboot 2',
  magic: 0xe85250d6,
  reach: 32768,
  alignment: 8,
  summed: ['magic', 'architecture', 'length'],
};

/** What a loader leaves in EAX. It is easily written in the header by mistake. */
export const LOADER_MAGIC = { multiboot1: 0x2badb002, multiboot2: 0x36d76289 } as const;

/** A file of nothing but magic numbers is not searched to its end. */
const MOST_CANDIDATES = 10_000;

interface Candidate {
  kind: HeaderKind;
  offset: number;
  checksum: number;
  rightChecksum: number;
}

function candidates(bytes: Uint8Array, kind: HeaderKind, magic = kind.magic): Candidate[] {
  const found: Candidate[] = [];
  for (const offset of offsetsOfBytes(bytes, doubleWords(magic))) {
    const sum = kind.summed.reduce((total, _, index) => total + fieldAt(bytes, offset + 4 * index), 0);
    const checksum = fieldAt(bytes, offset + 4 * kind.summed.length);
    if (found.push({ kind, offset, checksum, rightChecksum: -sum >>> 0 }) === MOST_CANDIDATES) break;
  }
  return found;
}

const addsUp = ({ checksum, rightChecksum }: Candidate): boolean => checksum === rightChecksum;
const isAligned = ({ kind, offset }: Candidate): boolean => offset % kind.alignment === 0;
const isInReach = ({ kind, offset }: Candidate): boolean =>
  offset + 4 * (kind.summed.length + 1) <= kind.reach;

/** The offset of the header that a loader would find. */
export function findHeader(bytes: Uint8Array, kind: HeaderKind): number | undefined {
  return candidates(bytes.subarray(0, kind.reach), kind).find(
    (each) => addsUp(each) && isAligned(each) && isInReach(each),
  )?.offset;
}

function adviceOnPlace(bytes: Uint8Array, offset: number): string {
  const sections = isElf(bytes) ? readElf(bytes).sections : [];
  const section = sections.find((each) => each.offset <= offset && offset < each.offset + each.size);
  if (section && !(section.flags & SECTION_FLAG.alloc))
    return `Its section, ${section.name}, is not allocated, so the linker put it after all that is loaded. Give the section the flag "a" (in NASM, alloc), and put it first in the linker script.`;
  const first = sections.find(({ flags, size }) => flags & SECTION_FLAG.alloc && size > 0);
  if (section && section === first && section.offset === offset)
    return `Its section, ${section.name}, comes first, but the linker padded the file before it. Link with -n, or with -z max-page-size=0x1000.`;
  return `Put it in a section of its own${section ? ` (it is in ${section.name})` : ''}, and name that first in the linker script.`;
}

function faultOf(bytes: Uint8Array, candidate: Candidate): string {
  const { kind, offset, checksum, rightChecksum } = candidate;
  const header = `has a ${kind.name} header at offset ${hex(offset)}`;
  if (!addsUp(candidate))
    return `${header}, but its checksum is ${hex(checksum, 8)} and must be ${hex(rightChecksum, 8)}, which is -(${kind.summed.join(' + ')}).`;
  if (!isInReach(candidate))
    return `${header}, but a loader looks only in the first ${kind.reach / 1024} KiB of the file. ${adviceOnPlace(bytes, offset)}`;
  return `${header}, but a loader looks only at multiples of ${kind.alignment}. Put ".balign ${kind.alignment}" (in NASM, "align ${kind.alignment}") before it.`;
}

/** For a file in which `findHeader` finds nothing. Completes "The kernel ..."; undefined if nothing is like a header. */
export function explainBadHeader(bytes: Uint8Array): string | undefined {
  const kinds = [MULTIBOOT_1, MULTIBOOT_2];
  const all = kinds.flatMap((kind) => candidates(bytes, kind));
  const best = all.find(addsUp) ?? all.find((each) => isAligned(each) && isInReach(each));
  if (best) return faultOf(bytes, best);
  const mixedUp = Object.values(LOADER_MAGIC)
    .flatMap((magic, index) => candidates(bytes, kinds[index], magic))
    .find(addsUp);
  if (!mixedUp) return all.length > 0 ? faultOf(bytes, all[0]) : undefined;
  const { kind, offset } = mixedUp;
  return `has a header at offset ${hex(offset)} that starts with ${hex(fieldAt(bytes, offset))}, which is what the loader leaves in EAX. A ${kind.name} header starts with ${hex(kind.magic)}.`;
}
