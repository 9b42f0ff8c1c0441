const PAGE_BITS = 12;
const PAGE_SIZE = 1 << PAGE_BITS;
const OFFSET_MASK = PAGE_SIZE - 1;

/** A set of physical addresses that takes room only for the pages in use. */
export class AddressSet {
  private readonly pages: (Uint8Array | undefined)[] = [];

  add(address: number, length: number): void {
    const end = address + length;
    for (let at = address; at < end; at = nextPage(at)) {
      const page = (this.pages[at >>> PAGE_BITS] ??= new Uint8Array(PAGE_SIZE));
      const start = at & OFFSET_MASK;
      // For a few bytes, a loop is quicker than a call.
      if (length > 8) page.fill(1, start, start + end - at);
      else for (let index = start; index < Math.min(start + end - at, PAGE_SIZE); index++) page[index] = 1;
    }
  }

  delete(address: number): void {
    const page = this.pages[address >>> PAGE_BITS];
    if (page) page[address & OFFSET_MASK] = 0;
  }

  has(address: number): boolean {
    return this.pages[address >>> PAGE_BITS]?.[address & OFFSET_MASK] === 1;
  }

  /** The first member from `address` on, or `end` if there is none before that. */
  first(address: number, end: number): number {
    let at = address;
    while (at < end && !this.has(at)) at = this.pages[at >>> PAGE_BITS] ? at + 1 : nextPage(at);
    return Math.min(at, end);
  }
}

const nextPage = (address: number): number => address - (address & OFFSET_MASK) + PAGE_SIZE;
