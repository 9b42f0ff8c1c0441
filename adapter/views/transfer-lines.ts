import type { Restorable } from '../common/restorable';
import type { SourceLocation } from '../program/debug-info';
import type { Transfer } from '../sourcemap/blocks';
import { SourceMap } from '../sourcemap/source-map';
import { append, type Chain, toArray } from './chain';

export type LocatedTransfer = Transfer & { location?: SourceLocation };

interface Entry {
  steps: number;
  location: SourceLocation;
}

/** The line that made each load and copy. It is noted at the time, since that code may be gone later. */
export class TransferLines implements Restorable<Chain<Entry>> {
  private entries: Chain<Entry>;

  constructor(sourceMap: SourceMap) {
    sourceMap.provenance.onBegin(({ steps, by }) => {
      const location = by === undefined ? undefined : sourceMap.locate(by)?.entry.location;
      if (location) this.entries = append(this.entries, { steps, location });
    });
  }

  /** The transfers with their lines. A copy that was only recognised by its bytes has none. */
  locate(transfers: readonly Transfer[]): LocatedTransfer[] {
    const lines = new Map(toArray(this.entries).map(({ steps, location }) => [steps, location]));
    return transfers.map((transfer) => ({
      ...transfer,
      location: transfer.recognised ? undefined : lines.get(transfer.steps),
    }));
  }

  save(): Chain<Entry> {
    return this.entries;
  }

  restore(entries: Chain<Entry>): void {
    this.entries = entries;
  }
}
