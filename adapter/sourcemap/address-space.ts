import type { Machine } from '../../emulator';
import { PAGE_SIZE } from '../x86/linear-memory';

/** Memory by linear or by physical addresses, read a byte at a time. */
export class AddressSpace {
  private page = NaN;
  private physicalPage: number | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly isLinear: boolean,
  ) {}

  byteAt(address: number): number | undefined {
    const { cpu, memory } = this.machine;
    if (address < 0) return undefined;
    if (!(address >= this.page && address < this.page + PAGE_SIZE)) {
      this.page = address - (address % PAGE_SIZE);
      const physical = this.isLinear ? cpu.physicalAddress(this.page) : this.page;
      this.physicalPage = physical !== undefined && physical < memory.size ? physical : undefined;
    }
    return this.physicalPage === undefined ? undefined : memory.peek(this.physicalPage + address - this.page);
  }
}
