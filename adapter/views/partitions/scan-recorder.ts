import { type MemoryAccess, SECTOR_SIZE, type Unsubscribe, type Volume } from '../../../emulator';
import { offsetsOfBytes } from '../../common/bytes';
import type { Restorable } from '../../common/restorable';
import type { DebugRun } from '../../debugger';
import { hasSignature } from '../../disk/boot-sector';
import {
  findPartitionTable,
  PARTITION_TABLE_OFFSET,
  PARTITION_TABLE_SIZE,
  tableOf,
} from '../../disk/partition-table';
import type { SourceLocation } from '../../program/debug-info';
import { endOf, type Extent, type Transfer } from '../../sourcemap/blocks';
import { LONGEST_INSTRUCTION } from '../../x86/decode';
import { WHOLE_REGISTERS } from '../../x86/instruction-facts';
import { isInBios, readLinear } from '../../x86/linear-memory';
import { append, type Chain, lengthOf } from '../chain';
import type { OffsetRange } from '../models';
import { isRepeatedMove } from '../relocation/relocations';
import { partitionRows } from './partition-rows';

const MOST_TABLES = 8;
const MOST_SCANS = 16;
const MOST_STEPS = 1500;
/** After a read, so many instructions are kept: a value in a register is soon compared, or not at all. */
const FOLLOWED_STEPS = 24;
/** A loop that copies the table stores its last byte within so many steps of reading it. */
const STORE_DELAY = 6;
const LOW_MEMORY = 0xa0000;
const ALL_BYTES = 2n ** BigInt(PARTITION_TABLE_SIZE) - 1n;

const GENERAL_REGISTERS = WHOLE_REGISTERS.slice(0, 8);

/** A partition table in memory. */
export interface Table {
  /** What it was read from. */
  volume?: Volume;
  address: number;
  /** The sector that it came from. */
  lba: number;
  /** When it arrived. */
  steps: number;
  /** As it arrived. */
  bytes: Uint8Array;
}

/** One instruction, raw. It is only interpreted when a view asks. */
export interface RecordedStep {
  /** The moment before it. */
  steps: number;
  address: number;
  bytes: Uint8Array;
  bits: 16 | 32;
  /** The general registers, in the order of their encodings, and the flags, after it. */
  registers: number[];
  flags: number;
  read?: TableRead;
}

export interface TableRead extends OffsetRange {
  values: Uint8Array;
  location?: SourceLocation;
}

/** A program's reads of one table, up to the load of a partition that it names. */
export interface Scan {
  table: Table;
  steps: number;
  /** The table at the first read. */
  bytes: Uint8Array;
  /** The file whose code made that read. */
  by?: string;
  recorded: Chain<RecordedStep>;
  /** A bit for each byte that has been read, and when the last of them was. */
  covered: bigint;
  coveredAt?: number;
  load?: { steps: number; lba: number; address: number };
  /** Nothing more will be added. */
  closed: boolean;
}

interface State {
  tables: readonly Table[];
  scans: readonly Scan[];
  /** Instructions still to be kept. */
  following: number;
}

const overlaps = (table: Table, range: Extent): boolean =>
  table.address < endOf(range) && table.address + PARTITION_TABLE_SIZE > range.address;

/** Follows partition tables through memory, and keeps the instructions that read them. */
export class ScanRecorder implements Restorable<State> {
  private state: State = { tables: [], scans: [], following: 0 };
  private readonly watches = new Map<number, Unsubscribe>();
  private stopTracing?: Unsubscribe;
  /** Set during a step, and taken at its end. */
  private pendingRead?: TableRead;

  constructor(private readonly run: DebugRun) {
    run.provenance.onTransfer((transfer) => this.noteTransfer(transfer));
    run.machine.on('string-transfer', ({ transfer: { kind, destination, length } }) => {
      if (kind === 'fill') this.replaceTables({ address: destination, length }, []);
    });
    run.machine.on('reset', () => this.replaceTables({ address: 0, length: Infinity }, []));
  }

  get tables(): readonly Table[] {
    return this.state.tables;
  }

  get scans(): readonly Scan[] {
    return this.state.scans;
  }

  save(): State {
    return this.state;
  }

  restore(state: State): void {
    this.pendingRead = undefined;
    this.change(state);
  }

  private change(change: Partial<State>): void {
    const { machine } = this.run;
    const { tables, following } = (this.state = { ...this.state, ...change });
    for (const [address, unwatch] of this.watches) {
      if (tables.some((table) => table.address === address)) continue;
      unwatch();
      this.watches.delete(address);
    }
    for (const { address } of tables.filter((table) => !this.watches.has(table.address))) {
      const onAccess = (access: MemoryAccess): void => this.noteRead(address, access);
      this.watches.set(
        address,
        machine.memory.watch({ address, length: PARTITION_TABLE_SIZE, read: true, write: false, onAccess }),
      );
    }
    if (following > 0) {
      this.stopTracing ??= machine.trace(() => this.noteStep());
    } else {
      this.stopTracing?.();
      this.stopTracing = undefined;
    }
  }

  private get openScan(): Scan | undefined {
    const scan = this.state.scans.at(-1);
    return scan?.closed ? undefined : scan;
  }

  private changeOpenScan(change: Partial<Scan>, following: number): void {
    const scan = this.openScan;
    if (scan) this.change({ scans: this.state.scans.with(-1, { ...scan, ...change }), following });
  }

  private noteTransfer(transfer: Transfer): void {
    const { lba, address, steps, recognised } = transfer;
    // A loop's copy is reported long after it was made; `findLoopCopy` has seen to it.
    if (recognised) return;
    if (transfer.kind === 'copy') return this.replaceTables(transfer, this.copiedTables(transfer));
    if (lba === undefined) return this.replaceTables(transfer, []);
    const scan = this.openScan;
    if (
      scan &&
      scan.table.volume === transfer.onVolume?.volume &&
      partitionRows(scan.bytes).some((row) => row.start === lba && row.bytes.some(Boolean))
    ) {
      this.changeOpenScan({ load: { steps, lba, address }, closed: true }, 0);
    }
    this.replaceTables(transfer, this.loadedTables(transfer, lba));
  }

  /** A table is in the first sector of a read: the disk's, a partition's, or an extended partition's. */
  private loadedTables({ address, steps, onVolume }: Transfer, lba: number): Table[] {
    const { launch, machine } = this.run;
    if (address + SECTOR_SIZE > machine.memory.size) return [];
    const sector = machine.memory.peekBytes(address, SECTOR_SIZE);
    const bytes = tableOf(sector);
    const isLaunchTable = lba === 0 && onVolume?.volume.index === 0 && launch.partitions !== undefined;
    const isTable = isLaunchTable || (hasSignature(sector) && findPartitionTable(sector) !== undefined);
    return isTable
      ? [{ address: address + PARTITION_TABLE_OFFSET, volume: onVolume?.volume, lba, steps, bytes }]
      : [];
  }

  private copiedTables({ source = 0, address, length, steps }: Transfer): Table[] {
    return this.state.tables
      .filter((table) => table.address >= source && table.address + PARTITION_TABLE_SIZE <= source + length)
      .map((table) => ({ ...table, address: table.address - source + address, steps }));
  }

  private replaceTables(range: Extent, arrived: Table[]): void {
    const kept = this.state.tables.filter((table) => !overlaps(table, range));
    if (kept.length === this.state.tables.length && arrived.length === 0) return;
    const tables = [...kept, ...arrived].slice(-MOST_TABLES);
    if (this.openScan && !tables.includes(this.openScan.table)) this.changeOpenScan({ closed: true }, 0);
    this.change({ tables });
  }

  private noteRead(address: number, access: MemoryAccess): void {
    const { machine, sourceMap, provenance } = this.run;
    const { instructionAddress } = machine.cpu;
    const table = this.state.tables.find((each) => each.address === address);
    if (!table || isInBios(machine, instructionAddress)) return;
    if (isRepeatedMove(readLinear(machine, instructionAddress, LONGEST_INSTRUCTION))) return;

    const bytes = machine.memory.peekBytes(address, PARTITION_TABLE_SIZE);
    const located = sourceMap.locate(instructionAddress);
    if (this.openScan?.table !== table) {
      // Plain stores go unseen, so this may be other data by now.
      if (bytes.filter((byte, index) => byte !== table.bytes[index]).length > PARTITION_TABLE_SIZE / 4) {
        return this.replaceTables({ address, length: PARTITION_TABLE_SIZE }, []);
      }
      this.changeOpenScan({ closed: true }, 0);
      const by = (located ?? provenance.blockAt(instructionAddress))?.image?.name;
      const scan = {
        table,
        steps: machine.steps,
        bytes,
        by,
        recorded: undefined,
        covered: 0n,
        closed: false,
      };
      const { scans } = this.state;
      this.change({
        scans: [...(scans.length < MOST_SCANS ? scans : scans.toSpliced(MOST_SCANS / 2, 1)), scan],
      });
    }
    const offset = Math.max(access.address - address, 0);
    const values = bytes.slice(offset, endOf(access) - address);
    this.pendingRead ??= { offset, length: values.length, values, location: located?.entry.location };
    this.change({ following: FOLLOWED_STEPS });
  }

  private noteStep(): void {
    const { machine } = this.run;
    const { cpu } = machine;
    const [scan, read] = [this.openScan, this.pendingRead];
    this.pendingRead = undefined;
    if (!scan) return;
    if (lengthOf(scan.recorded) >= MOST_STEPS) {
      // This is no scan any more, and watching it would only slow the run.
      return this.replaceTables({ address: scan.table.address, length: PARTITION_TABLE_SIZE }, []);
    }
    if (isInBios(machine, cpu.instructionAddress)) return this.change({ following: 0 });
    const step: RecordedStep = {
      steps: machine.steps - 1,
      address: cpu.instructionAddress,
      bytes: readLinear(machine, cpu.instructionAddress, LONGEST_INSTRUCTION),
      bits: cpu.bits,
      registers: GENERAL_REGISTERS.map((name) => cpu.get(name)),
      flags: cpu.get('eflags'),
      read,
    };
    const covered = scan.covered | (read ? (2n ** BigInt(read.length) - 1n) << BigInt(read.offset) : 0n);
    const coveredAt = scan.coveredAt ?? (covered === ALL_BYTES ? step.steps : undefined);
    this.changeOpenScan(
      { recorded: append(scan.recorded, step), covered, coveredAt },
      this.state.following - 1,
    );
    if (coveredAt === step.steps - STORE_DELAY) this.findLoopCopy(scan);
  }

  /** Every byte has been read, so a plain loop may have moved the table. */
  private findLoopCopy({ table, bytes }: Scan): void {
    if (!bytes.some(Boolean)) return;
    const { memory, steps } = this.run.machine;
    for (const address of offsetsOfBytes(memory.peekBytes(0, LOW_MEMORY), bytes)) {
      if (this.state.tables.some((known) => known.address === address)) continue;
      return this.replaceTables({ address, length: PARTITION_TABLE_SIZE }, [{ ...table, address, steps }]);
    }
  }
}
