import type { CodeMarks, Machine } from '../../../emulator';
import type { FirstEntries } from '../../sourcemap/first-entries';
import { mayBeAt } from '../../sourcemap/linked-code';
import type { ImageByte, Listing } from '../../sourcemap/listing';
import type { SourceMap } from '../../sourcemap/source-map';
import type { Stop } from '../control/stop';
import type { Trigger } from './trigger';

/** A statement wherever its bytes are, or a linear address whatever it holds. */
export type CodePlace = ImageByte | { address: number };

export interface CodeBreakpoint {
  place: CodePlace;
  trigger: Trigger;
  stop: Stop;
}

const PAGE_OFFSET = 0xfff;

/** Decides, as each instruction is decoded, whether a breakpoint may be on it. */
export class CodeBreakpoints implements CodeMarks {
  private all: readonly CodeBreakpoint[] = [];
  /** The assembled programs that have breakpoints. */
  private assembled: readonly Listing[] = [];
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
    const listings = new Set(breakpoints.flatMap(({ place }) => ('listing' in place ? place.listing : [])));
    this.assembled = this.sourceMap.listings.filter((listing) => !listing.isLinked && listings.has(listing));
    this.candidates.clear();
    this.machine.cpu.forgetDecodedCode();
  }

  isMarked(address: number): boolean {
    const found = this.sourceMap.candidateAmong(this.assembled, address);
    // Paging may give a linear address any page, so that is left for the arrival to settle.
    const here = this.all.filter(({ place }) => {
      if ('address' in place) return ((place.address ^ address) & PAGE_OFFSET) === 0;
      if (place.listing.isLinked) return mayBeAt(this.machine, address, place);
      return place.listing === found?.listing && place.offset === found.offset;
    });
    if (here.length > 0) this.candidates.set(address, here);
    else this.candidates.delete(address);
    return here.length > 0 || this.firstEntries.unentered(address) !== undefined;
  }

  arrive(address: number): boolean {
    this.firstEntries.arrive(address);
    const { steps } = this.machine;
    for (const { place, trigger, stop } of this.candidates.get(address) ?? []) {
      if (this.isHit(place, trigger)) trigger.fire(stop, steps, steps);
    }
    // Whoever takes the hit asks the machine to stop.
    return false;
  }

  /** The instruction is unchanged since it was decoded, but all around it may be other code by now. */
  private isHit(place: CodePlace, trigger: Trigger): boolean {
    if ('address' in place) return place.address === this.machine.cpu.linearPc && trigger.applies();
    // A condition in C can be read only at its own place. In assembly it is the cheaper test.
    return place.listing.isLinked
      ? this.sourceMap.isRunning(place) && trigger.applies()
      : trigger.applies() && this.sourceMap.isRunning(place);
  }
}
