// The Multiboot 2 specification, with the tags and registers of GRUB 2.
import type { KernelStart } from '../../../emulator';
import { joinBytes } from '../../common/bytes';
import { hex } from '../../common/format';
import { contentsOf, type ElfFile, isElf, readElf, SECTION_FLAG } from '../../program/elf';
import { alignUp, cString, doubleWords, fieldAt, PAGE } from './fields';
import { startInFlatMode } from './flat-mode';
import { LOADER_MAGIC } from './headers';
import { MemoryPlan } from './memory-plan';
import { type Multiboot2Header, readMultiboot2Header } from './multiboot2-header';
import { badKernel, type KernelRequest, LOADER_NAME } from './request';
import { checkEntry, loadByFields, loadElf } from './segments';

const Tag = {
  end: 0,
  commandLine: 1,
  loaderName: 2,
  module: 3,
  memorySizes: 4,
  memoryMap: 6,
  framebuffer: 8,
  sections: 9,
  loadBase: 21,
} as const;
const TAG_ALIGNMENT = 8;
const MAP_ENTRY_SIZE = 24;
/** At 0xb8000, 160 bytes a row, 80 by 25; 16 bits a cell, and type 2, which is text. */
const TEXT_SCREEN = [0xb8000, 0, 160, 80, 25, 0x0210];
const STACK = 0x7ff00;

function tag(type: number, ...parts: Uint8Array[]): Uint8Array {
  const body = joinBytes(parts);
  const size = 8 + body.length;
  return joinBytes([doubleWords(type, size), body, new Uint8Array(alignUp(size, TAG_ALIGNMENT) - size)]);
}

/** Loads the sections that no segment holds, such as the symbols, and says in a copy of their table where. */
function sectionsTag(elf: ElfFile, plan: MemoryPlan): Uint8Array[] {
  const { sections, sectionTable, addressSize } = elf;
  const { offset, entrySize, namesIndex } = sectionTable;
  if (sections.length === 0) return [];
  const table = elf.bytes.slice(offset, offset + sections.length * entrySize);
  for (const section of sections) {
    const bytes = contentsOf(elf, section);
    if (section.flags & SECTION_FLAG.alloc || section.address !== 0 || bytes.length === 0) continue;
    const alignment = Math.min(Math.max(section.alignment, 1), PAGE);
    const address = plan.reserve(bytes.length, alignment, `its section ${section.name}`);
    plan.put(address, bytes);
    table.set(doubleWords(address), section.index * entrySize + 8 + addressSize);
  }
  return [tag(Tag.sections, doubleWords(sections.length, entrySize, namesIndex), table)];
}

function loadKernel(request: KernelRequest, offset: number, header: Multiboot2Header, plan: MemoryPlan) {
  const { kernel } = request;
  if (header.addresses) {
    loadByFields(kernel, offset, header.addresses, plan);
    return { entry: header.entry ?? 0 };
  }
  if (!isElf(kernel.bytes))
    throw badKernel(
      kernel,
      'is not an ELF file, and its Multiboot 2 header has no address tag to say where to load it.',
    );
  const elf = readElf(kernel.bytes);
  const inSegment = loadElf(elf, request, plan);
  const entry = header.entry ?? inSegment;
  if (entry !== undefined) return { elf, entry };
  throw badKernel(
    kernel,
    `has its entry point at ${hex(elf.entry)}, which is not among the virtual addresses of any segment, so GRUB refuses it.`,
  );
}

export function startMultiboot2(request: KernelRequest, offset: number): KernelStart {
  const { kernel, modules, append, notes } = request;
  const plan = new MemoryPlan(request);
  const header = readMultiboot2Header(request, offset);
  const { elf, entry } = loadKernel(request, offset, header, plan);
  checkEntry(request, offset, entry, plan);
  const base = plan.loads.reduce((lowest, { address }) => Math.min(lowest, address), Infinity);
  const sections = elf ? sectionsTag(elf, plan) : [];
  const ranges = plan.map.flatMap(({ start, end, usable }) => [start, 0, end - start, 0, usable ? 1 : 2, 0]);
  const tags = [
    tag(Tag.loadBase, doubleWords(base)),
    tag(Tag.commandLine, cString(append)),
    tag(Tag.loaderName, cString(LOADER_NAME)),
    ...modules.map((module) => tag(Tag.module, doubleWords(...plan.addModule(module)), cString(module.name))),
    tag(Tag.memoryMap, doubleWords(MAP_ENTRY_SIZE, 0, ...ranges)),
    ...sections,
    tag(Tag.memorySizes, doubleWords(...plan.sizes)),
    tag(Tag.framebuffer, doubleWords(...TEXT_SCREEN)),
    tag(Tag.end),
  ];
  const missing = header.required.filter(
    (type) => type !== Tag.module && tags.every((each) => fieldAt(each, 0) !== type),
  );
  if (missing.length > 0)
    notes.push(
      `${kernel.name} asks for Multiboot 2 information that this machine lacks, of type ${[...new Set(missing)].join(', ')}.`,
    );

  const body = joinBytes(tags);
  const info = joinBytes([doubleWords(8 + body.length, 0), body]);
  const address = plan.reserve(info.length, TAG_ALIGNMENT, 'the boot information');
  plan.put(address, info);
  return startInFlatMode(request, plan, {
    protocol: 'Multiboot 2',
    codeSelector: 0x10,
    idtLimit: 0,
    registers: { eax: LOADER_MAGIC.multiboot2, ebx: address, ecx: 0, esp: STACK, eip: entry },
  });
}
