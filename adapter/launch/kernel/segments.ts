// Which bytes of a Multiboot kernel go where: by its ELF tables, or by the addresses in its header.
import { hex } from '../../common/format';
import { type ElfFile, loadableSegments, SECTION_FLAG, SECTION_TYPE } from '../../program/elf';
import type { MemoryPlan } from './memory-plan';
import { badKernel, type KernelRequest, type LoadedFile } from './request';

type Segment = ReturnType<typeof loadableSegments>[number];

/** How much of a segment's start is only the file's headers and notes, which no kernel reads. */
function preambleOf({ sections }: ElfFile, { virtualAddress, memorySize }: Segment): number {
  if (sections.length === 0) return 0;
  return sections
    .filter(({ flags, type, size }) => flags & SECTION_FLAG.alloc && type !== SECTION_TYPE.note && size > 0)
    .filter(({ address, size }) => address + size > virtualAddress)
    .reduce((least, { address }) => Math.min(least, Math.max(0, address - virtualAddress)), memorySize);
}

/** Gives the entry point's physical address if it lies in a segment, as loaders translate it. */
export function loadElf(elf: ElfFile, { kernel }: KernelRequest, plan: MemoryPlan): number | undefined {
  if (elf.isObject) throw badKernel(kernel, 'is an object file, which has not been linked.');
  const segments = loadableSegments(elf);
  if (segments.length === 0) throw badKernel(kernel, 'has no segment to load.');
  for (const segment of segments) {
    const { physicalAddress, memorySize, offset } = segment;
    // Without a linker script, ld puts the headers just below 1 MiB and the notes at 0x8048000. QEMU drops them.
    const skipped = plan.fits(physicalAddress, physicalAddress + memorySize) ? 0 : preambleOf(elf, segment);
    if (skipped === memorySize) continue;
    const bytes = segment.bytes.subarray(skipped);
    const from = { volume: kernel.volume, offset: offset + skipped };
    const zeros = memorySize - skipped - bytes.length;
    plan.add({ address: physicalAddress + skipped, bytes, zeros, from }, 'a segment');
  }
  const home = segments.find(
    ({ virtualAddress, memorySize }) =>
      virtualAddress <= elf.entry && elf.entry < virtualAddress + memorySize,
  );
  return home && elf.entry - home.virtualAddress + home.physicalAddress;
}

/** The fields of a header that say how to load a file of any format. Zero for an end means none. */
export interface AddressFields {
  header: number;
  load: number;
  loadEnd: number;
  bssEnd: number;
}

export function loadByFields(
  kernel: LoadedFile,
  headerOffset: number,
  { header, load, loadEnd, bssEnd }: AddressFields,
  plan: MemoryPlan,
): void {
  const wrong = (fault: string) =>
    badKernel(kernel, `has wrong addresses in its Multiboot header: ${fault}.`);
  const offset = headerOffset - (header - load);
  if (header < load) throw wrong(`header_addr, ${hex(header)}, is below load_addr, ${hex(load)}`);
  if (offset < 0) {
    throw wrong(
      `header_addr is ${hex(header - load)} past load_addr, but the header is only ${hex(headerOffset)} into the file`,
    );
  }
  const end = loadEnd || load + kernel.bytes.length - offset;
  if (end < load) throw wrong(`load_end_addr, ${hex(end)}, is below load_addr, ${hex(load)}`);
  const bytes = kernel.bytes.subarray(offset, offset + end - load);
  if (bytes.length < end - load)
    throw wrong(`load_end_addr is ${hex(end)}, but the file ends at ${hex(load + bytes.length)}`);
  if (bssEnd !== 0 && bssEnd < end)
    throw wrong(`bss_end_addr, ${hex(bssEnd)}, is below the end of the data, ${hex(end)}`);
  plan.add(
    { address: load, bytes, zeros: bssEnd && bssEnd - end, from: { volume: kernel.volume, offset } },
    'it',
  );
}

/** `entry` is physical. Call it before anything but the kernel is in the plan. */
export function checkEntry(
  { kernel, notes }: KernelRequest,
  header: number,
  entry: number,
  plan: MemoryPlan,
): void {
  const load = plan.loads.find(({ address, bytes }) => address <= entry && entry < address + bytes.length);
  if (load?.from && load.from.offset + entry - load.address === header) {
    notes.push(
      `The entry point of ${kernel.name} is its Multiboot header, which will be run as code. Name the first instruction with ENTRY(...) in the linker script.`,
    );
  }
  if (load) return;
  throw badKernel(
    kernel,
    `has its entry point at ${hex(entry)}, where none of its code is loaded. Check ENTRY(...) in the linker script, and that the label is global.`,
  );
}
