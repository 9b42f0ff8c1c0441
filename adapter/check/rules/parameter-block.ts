import { PATCHED_PARAMETER_BYTES, SECTOR_SIZE } from '../../../emulator';
import { hex } from '../../common/format';
import { readNumber } from '../../x86/linear-memory';
import { placeInImage } from '../observe/sites';
import type { Step, WatchedRun } from '../observe/watched-run';
import { surelyEndsOtherwise } from '../outcome';
import type { Comparison, Rule, Sighting } from './rule';

const NOP = 0x90;
const ENTRY = 0x7c00;
const BYTES_PER_SECTOR_FIELD = 0x0b;
const LAST_PATCHED = Math.max(...PATCHED_PARAMETER_BYTES);

const patchedWithin = (offset: number, length: number): number | undefined =>
  PATCHED_PARAMETER_BYTES.find((each) => each >= offset && each < offset + length);

/** Finds code, and data other than a parameter block, in the bytes that a BIOS patches. */
export class ParameterBlock implements Rule {
  private readonly patched: Uint8Array;
  private readonly original?: Uint8Array;
  private readonly hasBlock: boolean;
  private ran?: Sighting;
  private read?: Sighting;

  constructor(private readonly run: WatchedRun) {
    this.patched = run.machine.memory.peekBytes(ENTRY, SECTOR_SIZE);
    this.original = run.launch.disk.readSector(run.launch.programSectors[0]);
    this.hasBlock = readNumber(run.machine, ENTRY + BYTES_PER_SECTOR_FIELD, 2) === SECTOR_SIZE;
  }

  step(step: Step): void {
    const { physical, instruction } = step.site;
    if (step.turn === 0)
      this.ran ??= this.sightingAt(step, physical, instruction.bytes.length, 'is part of this instruction');
    if (this.hasBlock || instruction.isCopy) return;
    step.addresses.forEach((address, slot) => {
      const { reads, size } = instruction.memory[slot];
      if (reads) this.read ??= this.sightingAt(step, address, size, 'is read here');
    });
  }

  conclude({ own, baseline }: Comparison): Sighting[] {
    const read = surelyEndsOtherwise(own.outcome, baseline.outcome) ? this.read : undefined;
    const sighting = this.ran ?? read ?? this.unreachedCode();
    return sighting ? [sighting] : [];
  }

  /** `address` may be in the boot sector or in a copy of it. */
  private sightingAt(at: Step, address: number, length: number, use: string): Sighting | undefined {
    const { provenance, launch, machine } = this.run;
    const block = provenance.blockAt(address);
    if (block?.diskOffset === undefined) return undefined;
    const onDisk = block.diskOffset + address - block.address;
    const start = onDisk % SECTOR_SIZE;
    if (start > LAST_PATCHED || !launch.programSectors.includes(Math.floor(onDisk / SECTOR_SIZE)))
      return undefined;
    const offset = patchedWithin(start, length);
    // The program may have stored its own value there, or read the sector again.
    if (offset === undefined || machine.memory.peek(address + offset - start) !== this.patched[offset])
      return undefined;
    return this.sighting(at, offset, use);
  }

  /** An error path that this run did not take is overwritten all the same. */
  private unreachedCode(): Sighting | undefined {
    const image = this.run.launch.images.find(({ role }) => role === 'program');
    for (const { kind, offset: start, size } of image?.debugInfo?.lines ?? []) {
      const offset = kind === 'code' && image?.bytes[start] !== NOP ? patchedWithin(start, size) : undefined;
      if (!image || offset === undefined) continue;
      const at = { site: placeInImage(image, start, ENTRY + start), steps: this.run.entry.steps };
      return { ...this.sighting(at, offset, 'is part of this instruction'), derails: false };
    }
    return undefined;
  }

  private sighting(at: Sighting['at'], offset: number, use: string): Sighting {
    const change = `${hex(this.patched[offset], 2)} over the ${hex(this.original?.[offset] ?? 0, 2)}`;
    const message = `The BIOS writes ${change} at byte ${hex(offset)} of the sector, which ${use}.`;
    return { code: 'bpb-overwritten', severity: 'warning', at, message, derails: true };
  }
}
