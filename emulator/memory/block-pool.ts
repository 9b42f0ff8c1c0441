/** A debug run, its restart, their line counter and a check. */
const MOST_SPARE_BLOCKS = 4;

/**
 * The blocks behind guest memory, kept for reuse. Windows commits the whole of a block when it is made, and
 * the engine collects garbage for nearly every new one. A spare block holds only zeros, so nothing that a
 * machine does depends on the pool.
 */
class BlockPool {
  /** How many blocks have been made, and how many have been taken and not given back. */
  readonly usage = { made: 0, inUse: 0 };
  private readonly spare: ArrayBuffer[] = [];

  take(size: number): ArrayBuffer {
    this.usage.inUse++;
    const index = this.spare.findLastIndex(({ byteLength }) => byteLength === size);
    if (index >= 0) return this.spare.splice(index, 1)[0];
    this.usage.made++;
    return new ArrayBuffer(size);
  }

  /** The caller has cleared the block, and keeps no view of it. */
  giveBack(block: ArrayBuffer): void {
    this.usage.inUse--;
    if (this.spare.push(block) > MOST_SPARE_BLOCKS) this.spare.shift();
  }
}

export const BLOCK_POOL = new BlockPool();
