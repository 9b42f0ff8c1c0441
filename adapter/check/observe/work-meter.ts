import type { EventOf, Machine } from '../../../emulator';

/** What each thing costs the check, in rough nanoseconds of a laptop. Only the ratios need to hold elsewhere. */
export const COST = {
  step: 32,
  watchedStep: 250,
  examinedStep: 3000,
  newSite: 30_000,
  write: 800,
  coastedAccess: 22,
  writtenByte: 3,
  biosCall: 1500,
  watchedBiosCall: 17_000,
  biosAccess: 100,
  biosByte: 2,
  printedCharacter: 100,
  port: 700,
  fill: 300,
  copy: 4000,
  copiedByte: 2,
  diskTransfer: 40_000,
  sector: 2000,
  exception: 5000,
  wait: 10_000,
  decoding: 1500,
  /** From watching each step to not doing so, and back. */
  switch: 50_000,
  coast: 400_000,
};

/** The BIOS refuses a call for more. */
const MOST_SECTORS = 128;
/** The thread is given up after this much. */
const SLICE = 5_000_000;

/**
 * Adds up the work of one boot. A step can cost a thousand times as much as another, so a limit on steps does
 * not bound the time; and a limit on the time would make the findings differ from run to run.
 */
export class WorkMeter {
  private charged = 0;
  private sliceEnd = SLICE;

  constructor(
    private readonly machine: Machine,
    readonly budget: number,
  ) {
    machine.on('output', ({ text }) => this.charge(COST.printedCharacter * text.length));
    machine.on('port', () => this.charge(COST.port));
    machine.on('mode-switch', () => this.charge(COST.port));
    machine.on('string-transfer', ({ transfer: { kind, length } }) =>
      this.charge(kind === 'fill' ? COST.fill : COST.copy + COST.copiedByte * length),
    );
    machine.on('disk-transfer', () => this.charge(COST.diskTransfer));
    machine.on('fault', () => this.charge(COST.exception));
  }

  get spent(): number {
    const { accesses, bytes } = this.machine.biosTraffic;
    return this.charged + COST.step * this.machine.steps + COST.biosAccess * accesses + COST.biosByte * bytes;
  }

  get isSpent(): boolean {
    return this.spent >= this.budget;
  }

  beginSlice(): void {
    this.sliceEnd = Math.min(this.spent + SLICE, this.budget);
  }

  /** Stops the machine if the slice is over. */
  charge(cost: number): void {
    this.charged += cost;
    if (this.spent >= this.sliceEnd) this.machine.requestStop();
  }

  chargeBiosCall({ disk }: EventOf<'bios-call'>): void {
    this.charge(COST.watchedBiosCall + COST.sector * Math.min(disk?.sectors ?? 0, MOST_SECTORS));
  }

  /** Like `charge` for what is cheap and frequent, without the look at the slice. */
  add(cost: number): void {
    this.charged += cost;
  }
}
