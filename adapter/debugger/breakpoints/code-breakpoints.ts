import type { CodeMarks, Machine } from '../../../emulator';
import type { FirstEntries } from '../../sourcemap/first-entries';
import type { Listing } from '../../sourcemap/listing';
import type { SourceMap } from '../../sourcemap/source-map';
import type { Stop } from '../control/stop';
import type { Trigger } from './trigger';

/** A statement wherever its bytes are, or a linear address whatever it holds. */
export type CodePlace = { listing: Listing; offset: number } | { address: number };

export interface CodeBreakpoint {
  place: CodePlace;
  trigger: Trigger;
  stop: Stop;
}

const PAGE_OFFSET = 0xfff;

/** Decides, as each instruction is decoded, whether a breakpoint may be on it. */
export class CodeBreakpoints implements CodeMarks {
  private all: readonly CodeBreakpoint[] = [];
  private readonly candidates = new Map<number, CodeBreakpoint[]>();

  constructor(
    private readonly machine: Machine,
    private readonly sourceMap: SourceMap,
    private readonly firstEntries: FirstEntries,
  ) {
    machine.cpu.marks = this;
  }

  replace(breakpoints: readonly CodeBreakpoint[]): void {
    this.all = breakpoints;
    this.candidates.clear();
    this.machine.cpu.forgetDecodedCode();
  }

  isMarked(address: number): boolean {
    const located = this.all.length > 0 ? this.sourceMap.locatePhysical(address) : undefined;
    const here = this.all.filter(({ place }) =>
      // Paging may give a linear address any page, so that is left for the arrival to settle.
      'address' in place
        ? ((place.address ^ address) & PAGE_OFFSET) === 0
        : place.listing === located?.listing && place.offset === located.offset,
    );
    if (here.length > 0) this.candidates.set(address, here);
    else this.candidates.delete(address);
    return here.length > 0 || this.firstEntries.unentered(address) !== undefined;
  }

  arrive(address: number): boolean {
    this.firstEntries.arrive(address);
    const { steps, cpu } = this.machine;
    for (const { place, trigger, stop } of this.candidates.get(address) ?? []) {
      const isHit =
        'address' in place
          ? place.address === cpu.linearPc && trigger.applies()
          : trigger.applies() && this.stillHolds(address, place.listing, place.offset);
      if (isHit) trigger.fire(stop, steps, steps);
    }
    // Whoever takes the hit asks the machine to stop.
    return false;
  }

  /** The instruction is unchanged since it was decoded, but all around it may be other code by now. */
  private stillHolds(address: number, listing: Listing, offset: number): boolean {
    const located = this.sourceMap.locatePhysical(address);
    return located?.listing === listing && located.offset === offset;
  }
}
