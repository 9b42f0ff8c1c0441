const PAGE_BITS = 12;
const PAGE_SIZE = 1 << PAGE_BITS;

/** A set of physical addresses that takes room only for the pages in use. */
export class AddressSet {
  private readonly pages: (Uint8Array | undefined)[] = [];

  add(address: number, length: number): void {
    for (let at = address; at < address + length; at++) {
      (this.pages[at >>> PAGE_BITS] ??= new Uint8Array(PAGE_SIZE))[at & (PAGE_SIZE - 1)] = 1;
    }
  }

  has(address: number): boolean {
    return this.pages[address >>> PAGE_BITS]?.[address & (PAGE_SIZE - 1)] === 1;
  }
}
