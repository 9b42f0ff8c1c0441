import type { Restorable } from '../common/restorable';
import type { SourceLocation } from '../program/debug-info';
import type { Transfer } from '../sourcemap/blocks';
import { namedPlace } from '../sourcemap/naming';
import { SourceMap } from '../sourcemap/source-map';
import { append, type Chain, toArray } from './chain';

export type LocatedTransfer = Transfer & Partial<Omit<Entry, 'steps'>>;

interface Entry {
  steps: number;
  location?: SourceLocation;
  function?: string;
}

/** The line that made each load and copy. It is noted at the time, since that code may be gone later. */
export class TransferLines implements Restorable<Chain<Entry>> {
  private entries: Chain<Entry>;

  constructor(sourceMap: SourceMap) {
    sourceMap.provenance.onBegin(({ steps, by }) => {
      const placed = by === undefined ? undefined : sourceMap.place(by);
      if (!placed) return;
      const entry = { steps, location: placed.entry?.location, function: namedPlace(placed)?.function };
      this.entries = append(this.entries, entry);
    });
  }

  /** The transfers with their lines. A copy that was only recognised by its bytes has none. */
  locate(transfers: readonly Transfer[]): LocatedTransfer[] {
    const lines = new Map(toArray(this.entries).map((entry) => [entry.steps, entry]));
    return transfers.map((transfer) => ({
      ...transfer,
      ...(transfer.recognised ? undefined : lines.get(transfer.steps)),
    }));
  }

  save(): Chain<Entry> {
    return this.entries;
  }

  restore(entries: Chain<Entry>): void {
    this.entries = entries;
  }
}
