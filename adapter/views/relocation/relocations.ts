import type { Cpu, SegmentName } from '../../../emulator';
import type { Restorable } from '../../common/restorable';
import type { DebugRun } from '../../debugger';
import type { Transfer } from '../../sourcemap/blocks';
import { isInBios, nextInstructionBytes } from '../../x86/linear-memory';
import { isRepeatedString, splitPrefixes } from '../../x86/opcodes';
import { append, type Chain, lengthOf, toArray } from '../chain';
import type { CopyDetails, CopySummary, OffsetRange, RelocationModel } from '../models';
import { type LocatedTransfer, TransferLines } from '../transfer-lines';

const MOST_COPIES = 200;
const FIRST_WINDOW: OffsetRange = { offset: 0, length: 1024 };
const LONGEST_WINDOW = 0x4000;
const DIRECTION_FLAG = 0x400;
const SUFFIXES: Record<number, string> = { 1: 'b', 2: 'w', 4: 'l' };
const SEGMENT_PREFIXES: Record<number, SegmentName | undefined> = {
  0x26: 'es',
  0x2e: 'cs',
  0x36: 'ss',
  0x64: 'fs',
  0x65: 'gs',
};

type CopyRegisters = NonNullable<CopyDetails['registers']>;

interface Ending {
  steps: number;
  /** Absent for a copy that the BIOS made. */
  registers?: CopyRegisters;
}

export function isRepeatedMove(bytes: Uint8Array): boolean {
  return isRepeatedString(bytes) && (splitPrefixes(bytes).body[0] & 0xfe) === 0xa4;
}

function copyRegisters(cpu: Cpu, instruction: Uint8Array): CopyRegisters {
  const isWide = (cpu.bits === 32) !== splitPrefixes(instruction).prefixes.includes(0x67);
  const read = (name: 'esi' | 'edi' | 'ecx'): number => (isWide ? cpu.get(name) : cpu.get(name) & 0xffff);
  return { si: read('esi'), di: read('edi'), count: read('ecx') };
}

/** The block copies that have been made, the one under way, and the one about to start. */
export class Relocations implements Restorable<Chain<Ending>> {
  private endings: Chain<Ending>;

  constructor(
    private readonly run: DebugRun,
    private readonly lines: TransferLines,
  ) {
    const { cpu, memory } = run.machine;
    run.provenance.onTransfer(({ kind, recognised, remaining, steps }) => {
      if (kind !== 'copy' || recognised || remaining > 0 || lengthOf(this.endings) >= MOST_COPIES) return;
      const instruction = memory.peekBytes(cpu.physicalAddress(cpu.instructionAddress) ?? 0, 4);
      const registers = isInBios(run.machine, cpu.instructionAddress)
        ? undefined
        : copyRegisters(cpu, instruction);
      this.endings = append(this.endings, { steps, registers });
    });
  }

  save(): Chain<Ending> {
    return this.endings;
  }

  restore(endings: Chain<Ending>): void {
    this.endings = endings;
  }

  /** Shows the copy with that id, or else the newest. */
  model(id?: number, window = FIRST_WINDOW): RelocationModel {
    const made = this.lines.locate(this.run.provenance.transfers.filter(({ kind }) => kind === 'copy'));
    const coming = this.coming();
    const all = coming ? [...made, coming] : made;
    const transfers =
      all.length > MOST_COPIES ? all.toSpliced(MOST_COPIES / 2, all.length - MOST_COPIES) : all;
    const copies = transfers.map(summarise);
    const shown = transfers[copies.findIndex((copy) => copy.id === id)] ?? transfers.at(-1);
    return { copies, shown: shown && this.details(shown, window) };
  }

  /** The `rep movs` at CS:IP, as a transfer of which nothing is done yet. */
  private coming(): LocatedTransfer | undefined {
    const { machine, provenance, sourceMap } = this.run;
    const { cpu, memory, steps } = machine;
    const bytes = nextInstructionBytes(machine);
    if (cpu.halted || !isRepeatedMove(bytes) || this.isUnderway()) return undefined;
    const { prefixes, body } = splitPrefixes(bytes);
    const { si, di, count } = copyRegisters(cpu, bytes);
    const itemSize = body[0] === 0xa4 ? 1 : (cpu.bits === 32) !== prefixes.includes(0x66) ? 4 : 2;
    const segment = [...prefixes].map((prefix) => SEGMENT_PREFIXES[prefix]).findLast(Boolean) ?? 'ds';
    const backwards = (cpu.get('eflags') & DIRECTION_FLAG) !== 0;
    const [source, address] = [cpu.segment(segment).base + si, cpu.segment('es').base + di].map((linear) =>
      cpu.physicalAddress(linear >>> 0),
    );
    if (count === 0 || source === undefined || address === undefined) return undefined;
    if (Math.max(source, address) >= memory.size) return undefined;
    const shift = backwards ? itemSize : 0;
    return {
      kind: 'copy',
      steps,
      series: steps,
      by: cpu.linearPc,
      location: sourceMap.currentLocation(),
      source: source + shift,
      address: address + shift,
      length: 0,
      remaining: count,
      backwards,
      itemSize,
      recognised: false,
      bytes: new Uint8Array(0),
      label: provenance.blockAt(source)?.image?.name ?? '',
    };
  }

  /** An interrupt between two rounds clears `inRep`, but the copy still goes on where it was. */
  private isUnderway(): boolean {
    const { cpu } = this.run.machine;
    const last = this.run.provenance.transfers.at(-1);
    return last?.by === cpu.linearPc && last.remaining > 0;
  }

  private details(transfer: LocatedTransfer, wanted: OffsetRange): CopyDetails {
    const { memory } = this.run.machine;
    const summary = summarise(transfer);
    const { backwards, itemSize, length, recognised, bytes } = transfer;
    const ending = recognised
      ? undefined
      : toArray(this.endings).find(({ steps }) => steps === transfer.steps);
    const copied = { offset: backwards ? summary.length - length : 0, length };
    const read = (start: number, size: number): Uint8Array =>
      memory.peekBytes(Math.min(start, memory.size), Math.max(0, Math.min(size, memory.size - start)));
    const [source, destination] = [summary.source, summary.destination].map((at) =>
      read(at + copied.offset, length),
    );
    const offset = Math.min(wanted.offset, summary.length);
    const size = Math.min(wanted.length, LONGEST_WINDOW, summary.length - offset);
    return {
      ...summary,
      method: methodOf(transfer, ending),
      backwards,
      itemSize,
      copied,
      registers: transfer.remaining > 0 ? this.liveRegisters(transfer) : ending?.registers,
      differing: differences(source, destination),
      changedInSource: differences(bytes, source),
      changedInDestination: differences(bytes, destination),
      window: {
        offset,
        source: [...read(summary.source + offset, size)],
        destination: [...read(summary.destination + offset, size)],
      },
    };
  }

  /** Absent while an interrupt handler has the registers. */
  private liveRegisters({ by }: Transfer): CopyRegisters | undefined {
    const { machine } = this.run;
    return by === machine.cpu.linearPc
      ? copyRegisters(machine.cpu, nextInstructionBytes(machine))
      : undefined;
  }
}

function methodOf({ recognised, itemSize }: Transfer, ending?: Ending): string {
  if (recognised) return 'a plain loop';
  return ending && !ending.registers ? 'the BIOS' : `rep movs${SUFFIXES[itemSize]}`;
}

function summarise(transfer: LocatedTransfer): CopySummary {
  const { address, source = 0, length, remaining, itemSize, backwards, label, location } = transfer;
  const toGo = remaining * itemSize;
  // A copy downwards that would pass address 0 wraps in its segment; show the part before that.
  const below = backwards ? Math.min(toGo, source, address) : 0;
  return {
    // A recognised copy has no moment of its own.
    id: transfer.recognised ? -1 - address : transfer.steps,
    state: remaining === 0 ? 'done' : length === 0 ? 'coming' : 'underway',
    source: source - below,
    destination: address - below,
    length: length + (backwards ? below : Math.min(toGo, 2 ** 23)),
    label: label || undefined,
    location,
  };
}

function differences(a: Uint8Array, b: Uint8Array): number {
  let count = 0;
  for (let index = Math.min(a.length, b.length) - 1; index >= 0; index--) if (a[index] !== b[index]) count++;
  return count;
}
