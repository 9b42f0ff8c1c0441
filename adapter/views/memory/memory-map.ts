import { type Machine, SECTOR_SIZE } from '../../../emulator';
import { hex, segmentOffset } from '../../common/format';
import { type Block, describeSource, endOf, overwrite } from '../../sourcemap/blocks';
import type { MemoryRegion, Pointer } from '../models';
import { numberAt } from './structure-layouts';

const MEGABYTE = 0x100000;
const VIDEO = 0xa0000;
const LOW_MEMORY_KIB = 0x413;
/** A shorter copy of bytes that were never on the disk is a variable, not a block. */
export const SMALLEST_BLOCK = 64;
const MOST_BLOCKS_SHOWN = 48;
/** A stack is taken to end at the next block if that is no further than this. */
const STACK_REACH = 0x200;

/** What a call pushes; an interrupt pushes the flags too. */
const FRAME_ITEMS: Record<string, number | undefined> = { near: 1, far: 2 };

const system = (address: number, end: number, name: string): MemoryRegion => ({
  kind: 'system',
  address,
  length: end - address,
  name,
});

export function pointersOf({ cpu }: Machine): Pointer[] {
  const stack = cpu.segment('ss');
  const sp = stack.big ? cpu.get('esp') : cpu.get('esp') & 0xffff;
  return [
    {
      name: 'CS:IP',
      text: segmentOffset(cpu.get('cs'), cpu.get('eip')),
      address: cpu.physicalAddress(cpu.linearPc),
    },
    {
      name: 'SS:SP',
      text: segmentOffset(stack.selector, sp),
      address: cpu.physicalAddress((stack.base + sp) >>> 0),
    },
  ];
}

/** Where a block's first byte came from. */
export function originOf(block: Block): string {
  const { address, transfer } = block;
  if (transfer.kind === 'load') return `from ${describeSource(block)}`;
  return `copied from ${hex((transfer.source ?? 0) + address - transfer.address)}`;
}

function nameOfPlain(block: Block): string {
  if (block.onVolume?.volume.kind === 'file') return block.onVolume.volume.name;
  return describeSource(block) === undefined ? 'Data' : 'Disk data';
}

function blockRegions(blocks: readonly Block[]): MemoryRegion[] {
  const merged: Block[] = [];
  for (const block of blocks) {
    const last = merged.at(-1);
    const isAdjacent =
      last && endOf(last) === block.address && last.transfer.series === block.transfer.series;
    // What fills the rest of a program's last sector, such as an MBR's table, belongs with it.
    const isSectorRest =
      !block.image && (block.onVolume?.offset ?? 0) % SECTOR_SIZE !== 0 && block.length < SECTOR_SIZE;
    if (isAdjacent && (last.image === block.image || isSectorRest)) last.length += block.length;
    else merged.push({ ...block });
  }
  return merged
    .filter((block) => describeSource(block) !== undefined || block.length >= SMALLEST_BLOCK)
    .sort((a, b) => Number(!a.image) - Number(!b.image) || b.length - a.length)
    .slice(0, MOST_BLOCKS_SHOWN)
    .map((block) => ({
      kind: block.transfer.kind,
      address: block.address,
      length: block.length,
      name: block.image?.name ?? nameOfPlain(block),
      origin: originOf(block),
      steps: block.transfer.steps,
    }));
}

/** Nothing records where a stack began, so this is as far as the next block or the outermost call. */
function stackRegion(machine: Machine, sp: number, others: MemoryRegion[]): MemoryRegion {
  const next = Math.min(...others.map(({ address }) => (address >= sp ? address : Infinity)));
  const frames = machine.cpu
    .callStack()
    .map(
      ({ stackAddress, bits, kind }) =>
        (machine.cpu.physicalAddress(stackAddress) ?? 0) + (bits / 8) * (FRAME_ITEMS[kind] ?? 3),
    )
    .filter((end) => end > sp && end <= Math.min(next, sp + 0x10000));
  const end = next - sp <= STACK_REACH ? next : Math.max(sp, ...frames);
  return { kind: 'stack', address: sp, length: end - sp, name: 'Stack', origin: 'grows to lower addresses' };
}

/** `programs` take the place of the blocks that they overlap. */
export function memoryRegions(
  machine: Machine,
  blocks: readonly Block[],
  programs: readonly MemoryRegion[],
): MemoryRegion[] {
  const lowEnd = numberAt(machine.memory.peekBytes(LOW_MEMORY_KIB, 2), 0, 2) * 1024;
  const regions = [
    system(0, 0x400, 'Interrupt vectors'),
    system(0x400, 0x500, 'BIOS data'),
    ...(lowEnd > 0 && lowEnd < VIDEO ? [system(lowEnd, VIDEO, 'Extended BIOS data')] : []),
    system(VIDEO, 0xb8000, 'Video memory, graphics'),
    system(0xb8000, 0xc0000, 'Video memory, text'),
    system(0xc0000, MEGABYTE, 'Option ROMs and BIOS'),
    ...blockRegions(programs.reduce((rest, program) => overwrite(rest, program, []), blocks)),
    ...programs,
  ];
  const sp = pointersOf(machine)[1].address;
  if (sp !== undefined && sp < machine.memory.size) regions.unshift(stackRegion(machine, sp, regions));
  regions.sort((a, b) => a.address - b.address);

  const all: MemoryRegion[] = [];
  let reached = 0;
  const fillTo = (address: number): void => {
    const name = reached < MEGABYTE ? 'Nothing loaded' : 'Extended memory';
    if (address > reached) all.push({ kind: 'free', address: reached, length: address - reached, name });
  };
  for (const region of regions) {
    fillTo(region.address);
    all.push(region);
    reached = Math.max(reached, endOf(region));
  }
  fillTo(machine.memory.size);
  return all;
}
