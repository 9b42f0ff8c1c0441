import { type KernelLoad, memoryMap, type MemoryRange } from '../../../emulator';
import { hex } from '../../common/format';
import { MOST_MEMORY } from '../attributes';
import { alignUp, PAGE } from './fields';
import { badKernel, type KernelRequest, type LoadedFile } from './request';

const MIB = 2 ** 20;

export const endOfLoad = ({ address, bytes, zeros = 0 }: KernelLoad): number =>
  address + bytes.length + zeros;

/** What is to go where in memory. It refuses what does not fit. */
export class MemoryPlan {
  readonly loads: KernelLoad[] = [];
  readonly map: MemoryRange[];
  /** Past all that has been added or reserved. */
  private top = 0;

  constructor(private readonly request: KernelRequest) {
    this.map = memoryMap(request.memorySize);
  }

  /** In KiB: below 1 MiB, and from there up. */
  get sizes(): [lower: number, upper: number] {
    return [this.map[0].end / 1024, (this.request.memorySize - MIB) / 1024];
  }

  fits(start: number, end: number): boolean {
    return this.map.some((range) => range.usable && range.start <= start && end <= range.end);
  }

  isFree(start: number, end: number): boolean {
    return (
      this.fits(start, end) && this.loads.every((load) => endOfLoad(load) <= start || load.address >= end)
    );
  }

  /** `what` names it to the user. */
  add(load: KernelLoad, what: string): void {
    this.require(load.address, endOfLoad(load), what);
    this.loads.push(load);
  }

  /** Finds room above everything else. The caller fills it with `put`. */
  reserve(size: number, alignment: number, what: string): number {
    let start = alignUp(this.top, alignment);
    if (start < MIB && !this.fits(start, start + size)) start = alignUp(MIB, alignment);
    this.require(start, start + size, what);
    return start;
  }

  put(address: number, bytes: Uint8Array): void {
    this.loads.push({ address, bytes });
  }

  /** On a page of its own. Gives its first address, and the one after its last. */
  addModule({ name, bytes, volume }: LoadedFile): [start: number, end: number] {
    const address = this.reserve(bytes.length, PAGE, `the module ${name}`);
    this.loads.push({ address, bytes, from: { volume, offset: 0 } });
    return [address, address + bytes.length];
  }

  require(start: number, end: number, what: string): void {
    this.top = Math.max(this.top, end);
    if (this.fits(start, end)) return;
    const place = `${what} would lie at ${hex(start)} to ${hex(end - 1)}`;
    throw badKernel(this.request.kernel, `does not fit in memory: ${place}, ${this.obstacle(start, end)}`);
  }

  private obstacle(start: number, end: number): string {
    if (start >= 0 && start < MIB && end <= this.request.memorySize)
      return `but from ${hex(this.map[0].end)} to 1 MiB are the BIOS and the video memory. Kernels are usually linked at 0x100000.`;
    const needed = Math.ceil(end / MIB);
    const memory = `and the machine has ${this.request.memorySize / MIB} MiB.`;
    if (start >= 0 && needed <= MOST_MEMORY) return `${memory} Set "memory" (--memory) to ${needed} or more.`;
    return start >= 0 && start < MOST_MEMORY * MIB
      ? `${memory} It can have ${MOST_MEMORY} at most.`
      : `${memory} A kernel that is linked high in memory needs low load addresses, from AT(...) in its linker script.`;
  }
}
