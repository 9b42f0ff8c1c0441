import type { Memory } from '../../emulator';
import { PAGE_SIZE } from '../x86/linear-memory';
import { type Block, endOf, firstEndingAfter } from './blocks';
import { ByteIndex, GRAM, gramAt } from './byte-index';

const LOW_MEMORY = { start: 0x500, end: 0xa0000 };
/** Shorter matches are mostly strings and structures that a program has built. */
const SHORTEST_COPY = 32;
/** Equal bytes go on after at most this many patched ones. */
const LONGEST_PATCH = 8;
const MOST_SEARCHED_BYTES = 32 * 1024;

export interface LoopCopy {
  source: number;
  address: number;
  length: number;
}

/** Finds copies that plain loops made, as bytes of a known block in memory that no transfer wrote. */
export class LoopCopyFinder {
  private readonly indexes = new WeakMap<Uint8Array, ByteIndex>();

  constructor(private readonly memory: Memory) {}

  find(blocks: readonly Block[]): LoopCopy[] {
    const ram = this.memory.bytes.subarray(0, LOW_MEMORY.end);
    const words = new Int32Array(ram.buffer, ram.byteOffset, ram.length / 4);
    const originals = newestWithin(blocks, MOST_SEARCHED_BYTES);
    const copies: LoopCopy[] = [];
    let floor = LOW_MEMORY.start;
    for (let address = floor; address < ram.length; address += GRAM) {
      while (address % PAGE_SIZE === 0 && address < ram.length && this.memory.isUntouched(address))
        address += PAGE_SIZE;
      if (address < floor || address >= ram.length || words[address >> 2] === 0) continue;
      const index = firstEndingAfter(blocks, address);
      const next = blocks.at(index);
      if (next && next.address <= address) continue;
      const free = {
        start: Math.max(floor, index > 0 ? endOf(blocks[index - 1]) : 0),
        end: Math.min(next?.address ?? Infinity, LOW_MEMORY.end),
      };
      const copy = this.longestMatch(ram, address, free, originals);
      if (!copy) continue;
      copies.push(copy);
      floor = endOf(copy);
    }
    return copies;
  }

  private longestMatch(ram: Uint8Array, at: number, free: typeof LOW_MEMORY, originals: Block[]) {
    const gram = gramAt(ram, at);
    if (gram === undefined) return undefined;
    let best: LoopCopy | undefined;
    for (const block of originals) {
      const { bytes, address: start } = block.transfer;
      for (const offset of this.indexOf(bytes).offsetsOf(gram)) {
        const source = start + offset;
        const reach = (direction: 1 | -1, room: number): number =>
          equalRun((step) => ram[at + direction * step] === bytes[offset + direction * step], room);
        const after = reach(1, Math.min(free.end - at, endOf(block) - source));
        const before = reach(-1, Math.min(at - free.start, source - block.address) + 1) - 1;
        const length = before + after;
        if (before < 0 || after < GRAM || length < Math.max(SHORTEST_COPY, best?.length ?? 0)) continue;
        best = { source: source - before, address: at - before, length };
      }
    }
    return best;
  }

  private indexOf(bytes: Uint8Array): ByteIndex {
    const index = this.indexes.get(bytes) ?? new ByteIndex(bytes);
    this.indexes.set(bytes, index);
    return index;
  }
}

function newestWithin(blocks: readonly Block[], budget: number): Block[] {
  return blocks
    .toSorted((a, b) => b.transfer.steps - a.transfer.steps)
    .filter((block) => block.transfer.bytes.length <= budget && (budget -= block.length) >= 0)
    .reverse();
}

/** How far the bytes stay equal, bridging a patch when a whole gram follows it. */
function equalRun(isEqual: (step: number) => boolean, room: number): number {
  let reached = 0;
  let streak = GRAM;
  for (let step = 0; step < room && step - reached <= LONGEST_PATCH + GRAM; step++) {
    streak = isEqual(step) ? streak + 1 : 0;
    if (streak >= GRAM) reached = step + 1;
  }
  return reached;
}
