import type { MemoryAccess, MemoryWatch } from '../types';
import { Page, PageFlag, pageOf } from './pages';

const WATCHED = PageFlag.ReadWatched | PageFlag.WriteWatched;

/** The ranges whose accesses are reported. It keeps their pages flagged, so that the others cost nothing. */
export class Watches {
  /** Replaced, never changed, so that a watch may add or remove watches. */
  private all: readonly MemoryWatch[] = [];

  constructor(private readonly pageFlags: Uint8Array) {}

  add(watch: MemoryWatch): void {
    this.all = [...this.all, watch];
    this.flagPagesOf(watch);
  }

  remove(watch: MemoryWatch): void {
    this.all = this.all.filter((other) => other !== watch);
    this.flagPagesOf(watch);
  }

  cover(address: number, length: number, write: boolean): boolean {
    for (const watch of this.all) if (sees(watch, address, length, write)) return true;
    return false;
  }

  report(address: number, write: boolean, before: Uint8Array, after: Uint8Array): void {
    const access: MemoryAccess = { address, length: before.length, write, before, after };
    for (const watch of this.all) if (sees(watch, address, access.length, write)) watch.onAccess(access);
  }

  private flagPagesOf(changed: MemoryWatch): void {
    const { pageFlags } = this;
    const [first, end] = this.pagesOf(changed);
    for (let page = first; page < end; page++) pageFlags[page] &= ~WATCHED;
    for (const watch of this.all) {
      const flags = (watch.read ? PageFlag.ReadWatched : 0) | (watch.write ? PageFlag.WriteWatched : 0);
      const [from, to] = this.pagesOf(watch);
      for (let page = Math.max(from, first); page < Math.min(to, end); page++) pageFlags[page] |= flags;
    }
  }

  /** The first page, and the one after the last. */
  private pagesOf({ address, length }: MemoryWatch): [number, number] {
    const [start, end] = [
      Math.max(address, 0),
      Math.min(address + length, this.pageFlags.length * Page.Size),
    ];
    return start < end ? [pageOf(start), pageOf(end - 1) + 1] : [0, 0];
  }
}

function sees(watch: MemoryWatch, address: number, length: number, write: boolean): boolean {
  return (
    (write ? watch.write : watch.read) &&
    Math.max(address, watch.address) < Math.min(address + length, watch.address + watch.length)
  );
}
