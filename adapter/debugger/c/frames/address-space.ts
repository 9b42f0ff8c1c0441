import type { Machine } from '../../../../emulator';
import { physicalRanges, readLinear } from '../../../x86/linear-memory';
import { type MemoryReader, Unavailable } from '../values/place';
import type { Program } from './program';
import type { Segments } from './registers';

/** Turns a program's own addresses into linear ones, as its code saw them in one frame. */
export class AddressSpace implements MemoryReader {
  /**
   * `displacement` is how far the linear address of that code is from its link address.
   * It is undefined for a program that is not in memory.
   */
  constructor(
    private readonly machine: Machine,
    readonly program: Program,
    private readonly segments: Segments,
    private readonly displacement: number | undefined,
  ) {}

  read(linear: number, length: number): Uint8Array {
    if (this.displacement !== undefined) return readLinear(this.machine, linear, length);
    throw new Unavailable(`${this.program.listing.image.name} is not in memory`);
  }

  linearOf(pointer: bigint, isCode = false): number {
    if (this.program.info.addressSize === 8) return Number(BigInt.asIntN(64, pointer));
    return (Number(pointer) + this.baseOf(isCode)) >>> 0;
  }

  pointerTo(linear: number, isCode = false): bigint {
    return BigInt.asUintN(this.program.info.addressSize * 8, BigInt(linear - this.baseOf(isCode)));
  }

  /** Where something that is linked at `address` lies. */
  linearOfStatic(address: number, isCode = false): number {
    const asLinked = this.linearOf(BigInt(address), isCode);
    if (!this.isMoved) return asLinked;
    // Other code names its data by the link address, unless nothing is there: before a kernel turns paging on.
    const followsCode =
      this.program.isPositionIndependent || physicalRanges(this.machine, asLinked, 1).length === 0;
    return followsCode ? (address + (this.displacement ?? 0)) >>> 0 : asLinked;
  }

  /** The function or variable that a pointer leads to. */
  nameOf(pointer: bigint, isCode = false): string | undefined {
    const { program } = this;
    if (program.info.addressSize === 8) return program.nameAt(this.linearOf(pointer));
    const moved = (this.linearOf(pointer, isCode) - (this.displacement ?? 0)) >>> 0;
    return program.nameAt(this.isMoved && program.isPositionIndependent ? moved : Number(pointer));
  }

  private get isMoved(): boolean {
    return ((this.displacement ?? 0) - this.segments.codeBase) >>> 0 !== 0;
  }

  private baseOf(isCode: boolean): number {
    return isCode ? this.segments.codeBase : this.segments.dataBase;
  }
}
