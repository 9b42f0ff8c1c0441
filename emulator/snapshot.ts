import type { CpuSnapshot } from './cpu';
import { sectorBuffers, type WrittenSectors } from './disk/writable-disk';
import type { MemorySnapshot } from './memory/memory';
import type { Motherboard } from './motherboard';

/** The machine at one step. It shares what has not changed with other snapshots, and never changes. */
export class MachineSnapshot {
  readonly steps: number;
  private readonly cpu: CpuSnapshot;
  private readonly memory: MemorySnapshot;
  private readonly proofMemory: MemorySnapshot | undefined;
  private readonly disks: WrittenSectors[];
  private readonly tails: Motherboard['tails'];
  private readonly parts: object[];

  constructor(board: Motherboard) {
    this.steps = board.cpu.steps;
    this.cpu = board.cpu.save();
    this.memory = board.memory.save();
    this.proofMemory = board.spins.proofMemory;
    this.disks = board.writableDisks.map((disk) => disk.save());
    this.tails = { ...board.tails };
    this.parts = structuredClone(board.parts.map((part) => part.state));
  }

  /** The pages and written sectors that it holds. Shared ones are the same object, and may come twice. */
  *buffers(): Iterable<Uint8Array> {
    yield* this.memory.buffers();
    yield* this.proofMemory?.buffers() ?? [];
    for (const disk of this.disks) yield* sectorBuffers(disk);
  }

  restoreTo(board: Motherboard): void {
    const states = structuredClone(this.parts);
    board.parts.forEach((part, index) => (part.state = states[index]));
    board.memory.restore(this.memory);
    board.cpu.restore(this.cpu);
    board.spins.proofMemory = this.proofMemory;
    board.writableDisks.forEach((disk, index) => disk.restore(this.disks[index]));
    board.tails = { ...this.tails };
  }
}
