import type { Machine } from '../../emulator';
import type { Restorable } from '../common/restorable';
import { Signal } from '../common/signal';
import type { Transfer } from './blocks';
import type { Provenance } from './provenance';

export interface FirstEntry {
  address: number;
  /** The instruction that led here. */
  from: number;
  transfer: Transfer;
}

/** A program that generates code without end is not worth following further. */
const MOST_ENTRIES = 256;

/** Notices when execution first reaches the bytes of a load or a copy. */
export class FirstEntries implements Restorable<readonly number[]> {
  readonly entered = new Signal<FirstEntry>();
  private series: readonly number[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly provenance: Provenance,
  ) {}

  /** The transfer that brought this physical address, if none of it has run yet. */
  unentered(address: number): Transfer | undefined {
    if (this.series.length >= MOST_ENTRIES) return undefined;
    const transfer = this.provenance.blockAt(address)?.transfer;
    return transfer && !transfer.recognised && !this.series.includes(transfer.series) ? transfer : undefined;
  }

  arrive(address: number): void {
    const transfer = this.unentered(address);
    if (!transfer) return;
    const { cpu } = this.machine;
    this.series = [...this.series, transfer.series];
    cpu.forgetDecodedCode();
    this.entered.fire({ address: cpu.linearPc, from: cpu.instructionAddress, transfer });
  }

  save(): readonly number[] {
    return this.series;
  }

  restore(series: readonly number[]): void {
    this.series = series;
  }
}
