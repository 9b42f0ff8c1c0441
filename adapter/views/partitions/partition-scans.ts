import { SECTOR_SIZE } from '../../../emulator';
import { hex } from '../../common/format';
import type { DebugRun } from '../../debugger';
import { fieldAt } from '../../disk/partition-fields';
import { PARTITION_TABLE_SIZE } from '../../disk/partition-table';
import { describeSource } from '../../sourcemap/blocks';
import { toArray } from '../chain';
import type { PartitionModel, ScanDetails, ScanOutcome, ScanSummary, TrailStep } from '../models';
import { partitionRows, tableProblems } from './partition-rows';
import { findChecks } from './scan-checks';
import { canReach, comingRead, pointedEntry } from './scan-outlook';
import type { RecordedStep, Scan, ScanRecorder, Table } from './scan-recorder';
import { trailOf } from './scan-trail';

const FRESH_STEPS = 100;

/** What a scan's record says, whatever the machine does next. */
interface Reading {
  trail: TrailStep[];
  /** The instructions that test entries. */
  tests: Set<number>;
  chosen?: number;
  lastRead?: RecordedStep;
}

function interpret({ recorded, bytes, load }: Scan): Reading {
  const steps = toArray(recorded);
  const checks = findChecks(steps);
  const trail = trailOf(checks);
  const reads = steps.flatMap((step) => (step.read ? { step, ...fieldAt(step.read.offset) } : []));
  const lastVisit = trail.at(-1);
  // An entry is in use when the program, done with the others, reads where its partition begins.
  const located = reads
    .filter(
      ({ field, step }) => (field === 'start' || field === 'first') && step.steps >= (lastVisit?.steps ?? 0),
    )
    .filter(({ step }) => !checks.some((check) => check.steps === step.steps && trail.length > 0 && !load))
    .map(({ entry }) => entry);
  const loaded = partitionRows(bytes)
    .filter((row) => row.start === load?.lba && row.bytes.some(Boolean))
    .map((row) => row.number);
  const chosen =
    located.findLast((entry) => loaded.includes(entry)) ??
    trail.findLast(({ entry }) => loaded.includes(entry))?.entry ??
    (new Set(located).size === 1 ? located[0] : undefined);
  return {
    trail,
    tests: new Set(checks.map((check) => check.address)),
    chosen,
    lastRead: reads.at(-1)?.step,
  };
}

const isInMbr = ({ lba, volume }: Table): boolean => lba === 0 && volume?.kind === 'hard-disk';

export interface ScanReport {
  scan: Scan;
  trail: TrailStep[];
  outcome: ScanOutcome;
  lastRead?: RecordedStep;
}

/** Puts the recorder's raw scans into words. */
export class PartitionScans {
  private readonly readings = new WeakMap<Scan, Reading>();

  constructor(
    private readonly run: DebugRun,
    private readonly recorder: ScanRecorder,
  ) {}

  /** The scans that tested or used an entry. A checksum or a copying loop does neither. */
  reports(): ScanReport[] {
    return this.recorder.scans.flatMap((scan) => {
      const reading = this.readings.get(scan) ?? interpret(scan);
      this.readings.set(scan, reading);
      if (reading.trail.length === 0 && reading.chosen === undefined) return [];
      return {
        scan,
        trail: reading.trail,
        outcome: this.outcomeOf(scan, reading),
        lastRead: reading.lastRead,
      };
    });
  }

  /** Shows the scan with that id, or else the newest. */
  model(id?: number): PartitionModel {
    const reports = this.reports();
    const scans: ScanSummary[] = reports.map(({ scan, trail }) => ({
      id: scan.steps,
      address: scan.table.address,
      title: `${trail.length > 0 ? 'Scan' : 'Use'} by ${scan.by ?? 'the program'}`,
    }));
    const unread = this.unreadTable(reports.at(-1));
    if (unread) scans.push({ id: unread.steps, address: unread.address, title: 'Not read yet' });
    // A later stage may read the table's sector for other ends, and should not push the scan aside for long.
    const isStale = unread && this.run.machine.steps - unread.steps > FRESH_STEPS && !this.isReadNext(unread);
    const newest = (isStale && reports.length > 0 ? reports : scans).length - 1;
    const index = scans.some((scan) => scan.id === id) ? scans.findIndex((scan) => scan.id === id) : newest;
    const table = reports.at(index)?.scan.table ?? unread;
    return { scans, shown: table && this.details(scans[index], table, reports.at(index)) };
  }

  /** The table that is about to be read, or else the disk's own if it arrived after the last scan. */
  private unreadTable(last?: ScanReport): Table | undefined {
    const { tables } = this.recorder;
    if (!last) return tables.find((table) => this.isReadNext(table)) ?? tables.at(-1);
    const isNew = (table: Table): boolean => table.steps > (last.lastRead?.steps ?? 0);
    return tables.findLast(
      (table) =>
        isNew(table) && (this.isReadNext(table) || (isInMbr(table) && table.bytes !== last.scan.table.bytes)),
    );
  }

  private isReadNext(table: Table): boolean {
    return comingRead(this.run.machine, table.address) !== undefined;
  }

  private details(summary: ScanSummary, table: Table, report?: ScanReport): ScanDetails {
    const { machine, launch, provenance } = this.run;
    const inMemory = this.recorder.tables.includes(table);
    const bytes =
      inMemory || !report ? machine.memory.peekBytes(table.address, PARTITION_TABLE_SIZE) : report.scan.bytes;
    const rows = partitionRows(bytes);
    const { volume, lba } = table;
    const isDiskTable = isInMbr(table);
    const place = describeSource({ lba, onVolume: volume && { volume, offset: lba * SECTOR_SIZE } });
    const owner = isDiskTable ? undefined : provenance.blockAt(table.address)?.image?.name;
    const outcome = report?.outcome ?? { kind: 'unread', text: 'The program has not tested any entry yet.' };
    const next = inMemory && !report?.scan.closed ? comingRead(machine, table.address) : undefined;
    const last = outcome.kind === 'scanning' ? report?.lastRead?.read?.offset : undefined;
    const offset = next ?? last;
    const field = offset === undefined ? undefined : fieldAt(offset);
    return {
      ...summary,
      inMemory,
      origin: [
        isDiskTable
          ? `from the MBR${volume?.index ? ` of ${volume.name}` : ''}`
          : `${owner && inMemory ? `in ${owner}, ` : ''}from ${place}`,
        ...(inMemory ? [] : ['since overwritten']),
      ].join(', '),
      by: report?.scan.by,
      rows,
      problems: tableProblems(rows, isDiskTable ? volume?.disk.sectorCount : undefined),
      reading: field && {
        entry: field.entry,
        field: field.field,
        when: next === undefined ? 'last' : 'next',
      },
      trail: report?.trail ?? [],
      outcome,
      editable:
        isDiskTable && volume?.index === 0 && (launch.partitions ?? launch.attributes.disk) !== undefined,
    };
  }

  private outcomeOf(scan: Scan, { trail, tests, chosen }: Reading): ScanOutcome {
    const { machine } = this.run;
    if (chosen !== undefined) {
      const { typeName, start } = partitionRows(scan.bytes)[chosen - 1];
      const how = trail.length > 0 ? 'chosen' : 'used without a scan';
      const loaded = scan.load ? `, loaded at ${hex(scan.load.address)}` : '';
      return {
        kind: 'chosen',
        entry: chosen,
        text: `Entry ${chosen} ${how}: ${typeName}, LBA ${start}${loaded}.`,
      };
    }
    if (!scan.closed && canReach(machine, tests)) return { kind: 'scanning', text: 'The scan goes on.' };
    const pointed = scan.closed ? undefined : pointedEntry(machine, scan.table.address);
    if (!pointed) return { kind: 'none', text: 'No entry chosen.' };
    const { entry, register } = pointed;
    return { kind: 'leaving', entry, text: `The scan is over, with ${register} on entry ${entry}.` };
  }
}
