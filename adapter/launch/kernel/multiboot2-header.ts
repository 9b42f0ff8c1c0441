import { hex } from '../../common/format';
import { alignUp, fieldAt } from './fields';
import { MULTIBOOT_2 } from './headers';
import { badKernel, type KernelRequest, type LoadedFile } from './request';
import type { AddressFields } from './segments';

const HeaderTag = { end: 0, information: 1, addresses: 2, entry: 3, console: 4, framebuffer: 5 } as const;
/** Aligned modules, two tags that only count under UEFI, and leave to relocate: nothing to do. */
const HARMLESS_TAGS = [6, 7, 9, 10];
const OPTIONAL = 1;
const [NEEDS_CONSOLE, KNOWS_TEXT_MODE] = [1, 2];
const LAST_INFORMATION_TYPE = 21;
/** As `load_addr`, it stands for the start of the file. */
const WHOLE_FILE = 0xffffffff;
const [FIXED_PART_SIZE, TAG_HEAD_SIZE] = [16, 8];

export interface Multiboot2Header {
  addresses?: AddressFields;
  entry?: number;
  /** The types of information that the kernel says it needs. */
  required: number[];
}

function* tagsOf(kernel: LoadedFile, header: number) {
  const bytes = kernel.bytes.subarray(0, MULTIBOOT_2.reach);
  for (let at = header + FIXED_PART_SIZE; ;) {
    const [type, flags, size] = [fieldAt(bytes, at, 2), fieldAt(bytes, at + 2, 2), fieldAt(bytes, at + 4)];
    if (type === HeaderTag.end) return;
    if (size < TAG_HEAD_SIZE || at + size > bytes.length) {
      throw badKernel(
        kernel,
        `has a tag of the impossible size ${hex(size)} in its Multiboot 2 header, at offset ${hex(at)}. Each tag must start at a multiple of 8, and the last must have type 0 and size 8.`,
      );
    }
    const count = Math.floor((size - TAG_HEAD_SIZE) / 4);
    const fields = Array.from({ length: count }, (_, index) =>
      fieldAt(bytes, at + TAG_HEAD_SIZE + 4 * index),
    );
    yield { type, at, isOptional: (flags & OPTIONAL) !== 0, fields };
    at += alignUp(size, MULTIBOOT_2.alignment);
  }
}

export function readMultiboot2Header({ kernel, notes }: KernelRequest, offset: number): Multiboot2Header {
  const refuse = (what: string, more = '') => badKernel(kernel, `${what} in its Multiboot 2 header.${more}`);
  const architecture = fieldAt(kernel.bytes, offset + 4);
  if (architecture !== 0) throw refuse(`names architecture ${architecture}`, ' A PC is 0.');
  const found: Multiboot2Header = { required: [] };
  for (const { type, at, isOptional, fields } of tagsOf(kernel, offset)) {
    const [first = 0, load = 0, loadEnd = 0, bssEnd = 0] = fields;
    if (type === HeaderTag.information) {
      if (!isOptional) found.required.push(...fields);
    } else if (type === HeaderTag.addresses) {
      found.addresses = { header: first, load: load === WHOLE_FILE ? first - offset : load, loadEnd, bssEnd };
    } else if (type === HeaderTag.entry) {
      found.entry = first;
    } else if (type === HeaderTag.console) {
      if (first & NEEDS_CONSOLE && !(first & KNOWS_TEXT_MODE))
        throw refuse('demands a graphical console', ' This machine starts a kernel only in text mode.');
    } else if (type === HeaderTag.framebuffer) {
      notes.push(
        `${kernel.name} asks for a graphics mode. It starts in text mode, as its framebuffer tag will say.`,
      );
    } else if (!isOptional && !HARMLESS_TAGS.includes(type)) {
      const advice =
        ' Mark it optional with bit 0 of its flags; or, if it is no tag, end the header with one of type 0.';
      throw refuse(`has a required tag of the unsupported type ${type}, at offset ${hex(at)},`, advice);
    }
  }
  const unknown = found.required.find((type) => type > LAST_INFORMATION_TYPE);
  if (unknown !== undefined) throw refuse(`demands information of the unknown type ${unknown}`);
  if (found.addresses && found.entry === undefined)
    throw refuse('has an address tag but no entry address tag');
  return found;
}
