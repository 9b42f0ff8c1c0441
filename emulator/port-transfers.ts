import type { Transfer } from './bios/disk-transfer';
import type { Cpu } from './cpu';
import type { Drive } from './disk/drives';
import { SECTOR_SIZE } from './disk/types';

/**
 * Works out where a sector that passes through the ATA data port lies in memory. The disk cannot know, but
 * `ins` and `outs` move their pointer by exactly a sector between its first word and its last.
 */
export class PortTransfers {
  state = {
    start: 0,
    finished: undefined as { operation: 'read' | 'write'; drive: number; lba: number } | undefined,
  };

  constructor(
    private readonly cpu: Cpu,
    private readonly drives: readonly Drive[],
  ) {}

  started(operation: 'read' | 'write'): void {
    this.state.start = this.pointer(operation);
  }

  finished(operation: 'read' | 'write', drive: Drive, lba: number): void {
    this.state.finished = { operation, drive: this.drives.indexOf(drive), lba };
  }

  /** To be called once the step that moved the last word is complete. */
  take(): { drive: Drive; transfer: Transfer } | undefined {
    const { finished, start } = this.state;
    if (!finished) return undefined;
    this.state.finished = undefined;
    const { operation, drive, lba } = finished;
    if (((this.pointer(operation) - start) & 0xffff) !== SECTOR_SIZE) return undefined;
    return { drive: this.drives[drive], transfer: { operation, lba, sectors: 1, address: start } };
  }

  private pointer(operation: 'read' | 'write'): number {
    const { cpu } = this;
    const { base, limit } = cpu.segment(operation === 'read' ? 'es' : 'ds');
    const offset = operation === 'read' ? cpu.edi : cpu.esi;
    return (base + (limit > 0xffff ? offset : offset & 0xffff)) >>> 0;
  }
}
