import { Page } from './pages';

const GROUP_SIZE = 64;

/** Pages are kept in multiples of this many bytes. */
const GRAIN = 64;
const WORD = 4;

export type PageGroup = readonly (Uint8Array | undefined)[];

/**
 * A page without most of its tail of equal bytes: its last byte stands for the rest. A kernel that fills all
 * of memory, and links the free pages by their first words, then costs a checkpoint very little.
 */
function shortened(words: Int32Array<ArrayBuffer>, page: number): Uint8Array {
  const start = (page * Page.Size) / WORD;
  let end = start + Page.Size / WORD;
  const fill = Math.imul(words[end - 1] & 0xff, 0x01010101);
  while (end > start && words[end - 1] === fill) end--;
  const length = Math.min(Page.Size, Math.ceil(((end - start) * WORD + 1) / GRAIN) * GRAIN);
  return new Uint8Array(words.buffer, start * WORD, length).slice();
}

/** An immutable copy of memory. Its two levels let a successor share whole groups of pages. */
export class PageStore {
  constructor(readonly groups: readonly (PageGroup | undefined)[] = []) {}

  /** False for a page that was never written. */
  has(page: number): boolean {
    return this.kept(page) !== undefined;
  }

  /** The caller must not change it. */
  page(page: number): Uint8Array {
    const kept = this.kept(page);
    if (kept?.length === Page.Size) return kept;
    const whole = new Uint8Array(Page.Size);
    this.copyTo(page, whole, 0);
    return whole;
  }

  copyTo(page: number, bytes: Uint8Array, start: number): void {
    const kept = this.kept(page);
    if (kept) bytes.set(kept, start);
    bytes.fill(kept?.at(-1) ?? 0, start + (kept?.length ?? 0), start + Page.Size);
  }

  /** A store like this one, with fresh copies of `pages` from `bytes`. */
  updated(pages: readonly number[], bytes: Uint8Array<ArrayBuffer>): PageStore {
    if (pages.length === 0) return this;
    const words = new Int32Array(bytes.buffer, 0, bytes.length / WORD);
    const groups = this.groups.slice();
    const fresh = new Map<number, (Uint8Array | undefined)[]>();
    for (const page of pages) {
      const index = Math.floor(page / GROUP_SIZE);
      const group = fresh.get(index) ?? groups[index]?.slice() ?? [];
      group[page % GROUP_SIZE] = shortened(words, page);
      fresh.set(index, (groups[index] = group));
    }
    return new PageStore(groups);
  }

  /** The pages that the two stores do not share. */
  difference(other: PageStore): number[] {
    const pages: number[] = [];
    for (let index = 0; index < Math.max(this.groups.length, other.groups.length); index++) {
      if (this.groups[index] === other.groups[index]) continue;
      for (let page = index * GROUP_SIZE; page < (index + 1) * GROUP_SIZE; page++) {
        if (this.kept(page) !== other.kept(page)) pages.push(page);
      }
    }
    return pages;
  }

  *buffers(): Iterable<Uint8Array> {
    for (const group of this.groups) {
      for (const page of group ?? []) if (page) yield page;
    }
  }

  private kept(page: number): Uint8Array | undefined {
    return this.groups[Math.floor(page / GROUP_SIZE)]?.[page % GROUP_SIZE];
  }
}
