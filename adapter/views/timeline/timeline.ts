import { CD_SECTOR_SIZE, SECTOR_SIZE, type Volume } from '../../../emulator';
import { hex, plural, segmentOffset } from '../../common/format';
import type { DebugRun } from '../../debugger';
import { describeSource, type Transfer } from '../../sourcemap/blocks';
import { describePlace, namedPlace } from '../../sourcemap/naming';
import { SMALLEST_BLOCK } from '../memory/memory-map';
import type { TimelineEvent, TimelineModel } from '../models';
import type { PartitionScans, ScanReport } from '../partitions/partition-scans';
import { type LocatedTransfer, TransferLines } from '../transfer-lines';
import type { TimelineRecorder } from './timeline-recorder';

/** More loads or copies than this in a row are told as one event. */
const LONGEST_ROW = 4;
const SHOWN_LINES = 6;
const POWER_ON: TimelineEvent = { kind: 'power', steps: 0, text: 'Power on' };

/** Compiled code copies its small records with `rep movs` too. They are no part of the story. */
const isSmallData = ({ kind, length, remaining, itemSize, label }: Transfer): boolean =>
  kind === 'copy' && label === 'data' && length + remaining * itemSize < SMALLEST_BLOCK;

function amountLoaded(length: number, kind?: Volume['kind']): string {
  const sectorSize = kind === 'cdrom' ? CD_SECTOR_SIZE : SECTOR_SIZE;
  return kind === 'file' || length % sectorSize !== 0
    ? plural(length, 'byte')
    : plural(length / sectorSize, 'sector');
}

function transferEvents(transfers: readonly LocatedTransfer[]): TimelineEvent[] {
  const joined: LocatedTransfer[] = [];
  for (const transfer of transfers.filter((each) => !isSmallData(each))) {
    const last = joined.at(-1);
    if (transfer.kind === 'load' && last?.series === transfer.series) last.length += transfer.length;
    else joined.push({ ...transfer });
  }
  return joined.map(
    ({
      kind,
      steps,
      address,
      length,
      lba,
      onVolume,
      source = 0,
      label,
      location,
      function: owner,
      remaining,
      recognised,
    }) => {
      const what =
        label.startsWith('LBA') || (kind === 'load' && label === onVolume?.volume.name) ? '' : `: ${label}`;
      if (kind === 'load') {
        const text = `Loaded ${amountLoaded(length, onVolume?.volume.kind)} to ${hex(address)}`;
        // The step before the BIOS's own is the call.
        return {
          kind,
          steps: Math.max(0, steps - 1),
          text,
          detail: `from ${describeSource({ onVolume, lba })}${what}`,
          location,
          function: owner,
        };
      }
      const text = `Copied ${plural(length, 'byte')} to ${hex(address)}${remaining > 0 ? ' so far' : ''}`;
      return {
        kind,
        steps,
        text,
        detail: `from ${hex(source)}${recognised ? ', by a loop' : ''}${what}`,
        location,
        function: owner,
      };
    },
  );
}

function scanEvent({ scan, trail, outcome }: ScanReport): TimelineEvent {
  const verb = outcome.kind === 'scanning' ? 'Scanning' : 'Scanned';
  const { pass, entry, text } = trail[trail.length - 1];
  return {
    kind: 'scan',
    steps: trail[0].steps,
    text: `${verb} the partition table at ${hex(scan.table.address)}`,
    detail: outcome.kind === 'scanning' ? `pass ${pass}, entry ${entry}: ${text}` : outcome.text,
    location: trail[0].location,
  };
}

/** Lines printed one after another are one event, which shows the last few. */
function joinPrints(events: TimelineEvent[]): TimelineEvent[] {
  const joined: TimelineEvent[] = [];
  for (const event of events) {
    const last = joined.at(-1);
    if (last?.kind !== 'print' || event.kind !== 'print') joined.push({ ...event });
    else last.detail = `${last.detail}\n${event.detail}`.split('\n').slice(-SHOWN_LINES).join('\n');
  }
  return joined;
}

/** A loader makes hundreds of reads and copies; between other events, they become one line. */
function condense(events: TimelineEvent[]): TimelineEvent[] {
  const isTransfer = ({ kind }: TimelineEvent): boolean => kind === 'load' || kind === 'copy';
  const result: TimelineEvent[] = [];
  for (let start = 0, end; start < events.length; start = end) {
    for (end = start + 1; end < events.length && isTransfer(events[start]) && isTransfer(events[end]);) end++;
    if (end - start <= LONGEST_ROW) {
      result.push(...events.slice(start, end));
      continue;
    }
    const middle = events.slice(start + 2, end - 1);
    const loads = middle.filter(({ kind }) => kind === 'load').length;
    const copies = middle.length - loads;
    const parts = [
      loads > 0 && plural(loads, 'more load'),
      copies > 0 && `${copies} more ${copies === 1 ? 'copy' : 'copies'}`,
    ];
    const summary = { ...middle[0], text: parts.filter(Boolean).join(' and '), detail: undefined };
    result.push(events[start], events[start + 1], summary, events[end - 1]);
  }
  return result;
}

/** A copy made by a plain loop is dated by when it was noticed. */
const isUndated = ({ kind, location }: TimelineEvent): boolean => kind === 'copy' && !location;

export class Timeline {
  /** The list at the furthest moment that it was asked for, on this branch of history. */
  private furthest?: { branch: number; steps: number; events: TimelineEvent[] };

  constructor(
    private readonly run: DebugRun,
    private readonly recorder: TimelineRecorder,
    private readonly scans: PartitionScans,
    private readonly lines: TransferLines,
  ) {}

  model(): TimelineModel {
    const { machine, history, provenance, sourceMap } = this.run;
    const { steps, cpu } = machine;
    const all = [
      POWER_ON,
      ...this.recorder.events,
      ...this.scans.reports().flatMap((report) => (report.trail.length > 0 ? scanEvent(report) : [])),
      ...transferEvents(this.lines.locate(provenance.transfers)),
    ];
    const events = condense(joinPrints(all.sort((a, b) => a.steps - b.steps)));
    if (this.furthest?.branch !== history.branch || steps >= this.furthest.steps) {
      this.furthest = { branch: history.branch, steps, events };
    }
    const isShown = (event: TimelineEvent): boolean =>
      events.some(
        ({ kind, steps: at, text }) =>
          kind === event.kind && (at === event.steps || (isUndated(event) && text === event.text)),
      );
    const named = namedPlace(sourceMap.place(sourceMap.shownPc));
    const symbol = named ? describePlace(named) : sourceMap.symbolAt(sourceMap.shownPc);
    return {
      steps,
      now: `${segmentOffset(cpu.get('cs'), cpu.get('eip'))}${symbol ? ` ${symbol}` : ''}`,
      events,
      ahead: this.furthest.events.filter((event) => event.steps >= steps && !isShown(event)),
    };
  }
}
