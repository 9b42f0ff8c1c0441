/** A debug run, its restart, their line counter and a check. */
const MOST_SPARE_BLOCKS = 4;
/** Room for so many of the usual blocks, or for two machines of 128 MiB. */
const MOST_SPARE_BYTES = 300 << 20;
/** The host never takes back a page of a block, so one that has used more than this is not kept. */
const MOST_TOUCHED_BYTES = 32 << 20;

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

  wants(block: ArrayBuffer, touchedBytes: number): boolean {
    return block.byteLength <= MOST_SPARE_BYTES && touchedBytes <= MOST_TOUCHED_BYTES;
  }

  /** The caller keeps no view of the block. One that it has not cleared is left to the garbage collector. */
  giveBack(block: ArrayBuffer, isCleared: boolean): void {
    const { spare } = this;
    this.usage.inUse--;
    if (isCleared) spare.push(block);
    const bytes = () => spare.reduce((sum, { byteLength }) => sum + byteLength, 0);
    while (spare.length > MOST_SPARE_BLOCKS || bytes() > MOST_SPARE_BYTES) spare.shift();
  }
}

export const BLOCK_POOL = new BlockPool();
