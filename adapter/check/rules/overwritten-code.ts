import type { CallRecord, MemoryAccess } from '../../../emulator';
import { hex, plural } from '../../common/format';
import { type Block, containing, overlapping } from '../../sourcemap/blocks';
import type { BiosCall, Step, WatchedRun } from '../observe/watched-run';
import { describePlace } from '../wording';
import type { Rule, Sighting } from './rule';

const LONGEST_CALL = 8;
/** Loads over old code that are kept under watch. */
const MOST_LOADS = 64;

/** A disk read into memory that was in use. */
interface Overlay {
  caller: Step;
  address: number;
  before: Uint8Array;
  /** What memory held, and the calls that were open, just before. */
  blocks: readonly Block[];
  calls: CallRecord[];
  /** Says what was read; there once the call has finished. */
  summary?: string;
  /** Where the whole read begins. */
  start?: number;
  /** The old code has run into it, so far without meeting a changed byte. */
  isRunning: boolean;
}

const baseOf = (block?: Block): number | undefined =>
  block?.diskOffset === undefined ? undefined : block.address - block.diskOffset;

/** Loading over code that is done with is how booting works. The fault is to go on running it. */
export class ReadOverCode implements Rule {
  private overlays: Overlay[] = [];
  /** Return addresses that a read has changed, by their place on the stack. */
  private readonly smashed = new Map<number, Overlay>();
  private sighting?: Sighting;

  constructor(private readonly run: WatchedRun) {}

  write({ address, length, before, after }: MemoryAccess): void {
    const { run } = this;
    if (!run.isInBios) this.smashed.delete(address);
    if (!run.isInBios || length < 512 || !run.last) return;
    const calls = run.machine.cpu.callStack();
    const blocks = run.provenance.recorded;
    const overlay = { caller: run.last, address, before: before.slice(), blocks, calls, isRunning: false };
    const lost = calls.filter(({ stackAddress }) =>
      [0, 1].some((byte) => before[stackAddress - address + byte] !== after[stackAddress - address + byte]),
    );
    for (const { stackAddress } of lost) this.smashed.set(stackAddress, overlay);
    if (lost.length > 0 || overlapping(blocks, address, address + length).length > 0) {
      this.overlays = [overlay, ...this.overlays.slice(0, MOST_LOADS)];
    }
  }

  biosCall({ caller, disk }: BiosCall): void {
    for (const overlay of this.overlays.filter((each) => each.caller === caller)) {
      const [start, sectors] = [disk?.address ?? overlay.address, disk?.sectors ?? 1];
      overlay.start = start;
      overlay.summary = `This reads ${plural(sectors, 'sector')} into ${hex(start)} to ${hex(start + sectors * 512 - 1)}`;
      const ownFrame = overlay.calls.at(-1);
      if (ownFrame) this.checkReturn(ownFrame.stackAddress);
    }
  }

  step(step: Step, previous?: Step): void {
    const { physical, instruction } = step.site;
    if (instruction.flow === 'return' && this.smashed.size > 0) this.checkReturn(step.addresses[0]);
    if (step.turn > 0 || !previous) return;
    const overlay = this.overlays.find(
      ({ address, before }) => physical >= address && physical < address + before.length,
    );
    if (!overlay || !containing(overlay.blocks, physical)) return;
    overlay.isRunning ||= this.expectsOldCode(overlay, step, previous);
    if (!overlay.isRunning) {
      this.overlays = this.overlays.filter((each) => each.caller !== overlay.caller);
      return;
    }
    const old = overlay.before.subarray(physical - overlay.address);
    if (instruction.bytes.some((byte, index) => index < old.length && byte !== old[index])) {
      this.report(overlay, `over the code at ${hex(physical)}, which runs afterwards`);
    }
  }

  conclude(): Sighting[] {
    return this.sighting ? [this.sighting] : [];
  }

  private expectsOldCode(overlay: Overlay, { site }: Step, previous: Step): boolean {
    const { flow, isRelative } = previous.site.instruction;
    if (previous === overlay.caller || flow === 'return') {
      return overlay.calls.some(
        ({ address }) => site.address > address && site.address - address <= LONGEST_CALL,
      );
    }
    if (isRelative ? site.physical === overlay.start : flow !== 'next' && flow !== 'interrupt') return false;
    const base = baseOf(previous.site.block);
    return base !== undefined && base === baseOf(containing(overlay.blocks, site.physical));
  }

  private checkReturn(stackAddress: number): void {
    const overlay = this.smashed.get(stackAddress);
    if (overlay) this.report(overlay, `over the stack, with a return address at ${hex(stackAddress)}`);
  }

  private report({ caller, summary }: Overlay, what: string): void {
    const message = `${summary ?? 'This call writes'}, ${what}.`;
    this.sighting ??= { code: 'code-overwritten', severity: 'error', at: caller, message, derails: true };
  }
}

/** A stack that grows into code is a fault only if that code then runs. */
export class StackOverCode implements Rule {
  private readonly damage = new Map<number, { by: Step; original: number }>();
  private sighting?: Sighting;

  constructor(private readonly run: WatchedRun) {}

  write({ address, length, before }: MemoryAccess): void {
    const { last, isInBios, provenance } = this.run;
    const instruction = last?.site.instruction;
    const pushes =
      instruction?.flow === 'interrupt' || (instruction?.usesStack && instruction.mnemonic !== 'pop');
    if (last && pushes && !isInBios) {
      if (!provenance.blockAt(address) && !provenance.blockAt(address + length - 1)) return;
      before.forEach((original, index) => {
        if (!this.damage.has(address + index)) this.damage.set(address + index, { by: last, original });
      });
    } else if (this.damage.size > 0 && !(isInBios && length <= 4)) {
      // Short writes by the BIOS are to the flags in its caller's frame.
      for (let index = 0; index < length; index++) this.damage.delete(address + index);
    }
  }

  step({ site, turn }: Step): void {
    if (turn > 0 || this.sighting || !site.block || !site.isUnderTest) return;
    site.instruction.bytes.forEach((byte, index) => {
      const damage = this.damage.get(site.physical + index);
      if (!damage || damage.original === byte) return;
      this.sighting ??= {
        code: 'code-overwritten',
        severity: 'error',
        at: damage.by,
        message: `The stack has grown into the code: this pushes onto ${describePlace(site)}, which runs afterwards.`,
        fix: 'Put the stack where it has room to grow down, such as below 0x7c00.',
        derails: true,
      };
    });
  }

  conclude(): Sighting[] {
    return this.sighting ? [this.sighting] : [];
  }
}
