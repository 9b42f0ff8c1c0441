import type { MachineEvent } from '../../../emulator';
import { hex, plural } from '../../common/format';
import type { Restorable } from '../../common/restorable';
import type { DebugRun } from '../../debugger';
import { describeSource } from '../../sourcemap/blocks';
import type { FirstEntry } from '../../sourcemap/first-entries';
import { namedPlace } from '../../sourcemap/naming';
import { isInBios, outsideBios } from '../../x86/linear-memory';
import { append, type Chain, lengthOf, toArray } from '../chain';
import type { TimelineEvent } from '../models';

const MOST_EVENTS = 500;
/** A kernel or BTX switches modes for every BIOS call; the first few say it all. */
const MOST_SWITCHES = 3;
/** A kernel that pages on demand has thousands. */
const MOST_FAULTS = 5;
const MOST_REPEATS = 20;
const MOST_LINES = 40;
const LONGEST_LINE = 80;

interface State {
  events: Chain<TimelineEvent>;
  counts: Partial<Record<TimelineEvent['kind'], number>>;
  /** The line being printed. */
  line?: TimelineEvent;
}

type EventOf<Kind> = Extract<MachineEvent, { kind: Kind }>;

/** Keeps the events that only show as they happen. Loads, copies and scans have records of their own. */
export class TimelineRecorder implements Restorable<State> {
  private state: State = { events: undefined, counts: {} };

  constructor(private readonly run: DebugRun) {
    const { machine } = run;
    machine.on('reset', () => {
      if (machine.steps > 0) this.add({ kind: 'power', steps: machine.steps, text: 'Rebooted' });
    });
    machine.on('a20', ({ enabled, by }) => {
      if (!this.hasRoom('a20', MOST_REPEATS)) return;
      const detail = `through ${by === 'port 0x92' ? by : `the ${by}`}`;
      this.add({ ...this.here(), kind: 'a20', text: `A20 ${enabled ? 'on' : 'off'}`, detail });
    });
    machine.on('mode-switch', ({ to }) => {
      if (!this.hasRoom('mode', MOST_SWITCHES)) return;
      const detail = this.hasRoom('mode', MOST_SWITCHES - 1) ? undefined : 'later switches are not listed';
      this.add({ ...this.here(), kind: 'mode', text: `Entered ${to} mode`, detail });
    });
    machine.on('disk-transfer', ({ write, sectors, lba, address, volume }) => {
      if (!write || !this.hasRoom('write', MOST_REPEATS)) return;
      const text = `Wrote ${plural(sectors, 'sector')} to ${volume ? machine.volumes[volume].name : 'the disk'}`;
      this.add({ ...this.here(), kind: 'write', text, detail: `from ${hex(address)} to LBA ${lba}` });
    });
    machine.on('bios-call', ({ vector, failed, text }) => {
      if (vector !== 0x13 || !failed || !this.hasRoom('failure', MOST_REPEATS)) return;
      this.add({ ...this.here(), kind: 'failure', text: 'A disk call failed', detail: text });
    });
    machine.on('fault', ({ fault }) => {
      if (!this.hasRoom('fault', MOST_FAULTS)) return;
      this.add({ ...this.here(), kind: 'fault', text: 'Exception', detail: fault.message });
    });
    machine.on('boot', ({ protocol, text }) => {
      this.add({ kind: 'power', steps: machine.steps, text: `Booted by ${protocol}`, detail: text });
    });
    machine.on('output', (event) => this.noteOutput(event));
    run.onFirstEntry((entry) => this.noteEntry(entry));
  }

  get events(): TimelineEvent[] {
    const { events, line } = this.state;
    return toArray(line ? append(events, line) : events);
  }

  save(): State {
    return this.state;
  }

  restore(state: State): void {
    this.state = state;
  }

  private hasRoom(kind: TimelineEvent['kind'], limit: number): boolean {
    return (this.state.counts[kind] ?? 0) < limit && lengthOf(this.state.events) < MOST_EVENTS;
  }

  private add(event: TimelineEvent): void {
    const { events, counts } = this.state;
    if (lengthOf(events) >= MOST_EVENTS) return;
    const count = (counts[event.kind] ?? 0) + 1;
    this.state = { ...this.state, events: append(events, event), counts: { ...counts, [event.kind]: count } };
  }

  /** The moment before the instruction that is running or, in the BIOS, before the call to it. */
  private here(): Pick<TimelineEvent, 'steps' | 'location' | 'function'> {
    const { machine, sourceMap } = this.run;
    const { instructionAddress } = machine.cpu;
    const placed = sourceMap.place(outsideBios(machine, instructionAddress));
    return {
      steps: Math.max(0, machine.steps - Number(isInBios(machine, instructionAddress))),
      location: placed?.entry?.location,
      function: namedPlace(placed)?.function,
    };
  }

  private noteEntry({ address, from, transfer }: FirstEntry): void {
    const { machine, sourceMap, provenance } = this.run;
    const placed = sourceMap.place(address);
    const block = provenance.blockAt(machine.cpu.physicalAddress(address) ?? address);
    const name =
      (placed ?? block)?.image?.name ??
      (block?.onVolume?.volume.kind === 'file' ? undefined : block && describeSource(block)) ??
      transfer.label;
    const symbol = sourceMap.symbolAt(address);
    const place = `${transfer.kind === 'copy' ? 'the copy of ' : ''}${name}`;
    this.add({
      kind: 'jump',
      steps: machine.steps,
      text: `Jumped to ${hex(address)}`,
      detail: symbol ? `${symbol}, in ${place}` : `in ${place}`,
      location: (placed?.entry ?? sourceMap.locate(from)?.entry)?.location,
    });
  }

  private noteOutput({ channel, text }: EventOf<'output'>): void {
    if (channel !== 'screen' || !this.hasRoom('print', MOST_LINES)) return;
    for (const character of text) {
      const { line } = this.state;
      if (character === '\n' && line) {
        this.state = { ...this.state, line: undefined };
        this.add(line);
        if (!this.hasRoom('print', MOST_LINES)) return;
      } else if (character === '\b' && line) {
        const detail = line.detail?.slice(0, -1);
        this.state = { ...this.state, line: detail ? { ...line, detail } : undefined };
      } else if (line ? character >= ' ' && (line.detail ?? '').length < LONGEST_LINE : character > ' ') {
        const begun = line ?? { ...this.here(), kind: 'print', text: 'Printed' };
        this.state = { ...this.state, line: { ...begun, detail: (line?.detail ?? '') + character } };
      }
    }
  }
}
