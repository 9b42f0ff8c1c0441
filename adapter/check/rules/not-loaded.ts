import { pointersOf } from '../observe/bios-arguments';
import type { ProgramParts } from '../observe/program-parts';
import type { BiosCall, Step, WatchedRun } from '../observe/watched-run';
import type { Rule, Sighting } from './rule';

const END_OF_LOW_MEMORY = 0x9fc00;

/** Finds reads of the program's data while it is still on the disk. */
export class NotLoaded implements Rule {
  private sighting?: Sighting;

  constructor(
    private readonly run: WatchedRun,
    private readonly parts: ProgramParts,
  ) {}

  step(step: Step): void {
    const { isCopy, memory } = step.site.instruction;
    // Copying more than was loaded does no harm in itself.
    if (this.parts.sectorCount <= 1 || isCopy) return;
    step.addresses.forEach((address, slot) => memory[slot].reads && this.checkRead(step, address));
  }

  biosCall(call: BiosCall): void {
    for (const address of pointersOf(call))
      if (address !== call.disk?.address) this.checkRead(call.caller, address);
  }

  conclude(): Sighting[] {
    return this.sighting ? [this.sighting] : [];
  }

  private checkRead(at: Step, address: number): void {
    const { written, provenance } = this.run;
    if (this.sighting || address >= END_OF_LOW_MEMORY || written.has(address) || provenance.blockAt(address))
      return;
    const part = this.parts.meantBy(at.site, address);
    if (!part || this.parts.wasRead(part)) return;
    // Zeros that only pad the image out are nobody's data.
    if (part.byte === 0 && part.entry?.kind !== 'code' && part.entry?.kind !== 'data') return;
    const message = `This reads ${this.parts.describe(part)}`;
    this.sighting = { code: 'not-loaded', severity: 'error', at, message, derails: true };
  }
}
