import { biosTrapInstruction } from '../../../emulator/cpu';
import { hex } from '../../common/format';
import type { SourceLocation } from '../../program/debug-info';
import { type Bits, decodeInstruction, LONGEST_INSTRUCTION } from '../../x86/decode';
import { isInBios, readLinear } from '../../x86/linear-memory';
import type { Notation } from '../../x86/notation';
import { codeLabelAt } from './names';
import type { Inspected } from './values';

export interface Row {
  /** Linear; below zero for the rows that pad a listing at the start of memory. */
  address: number;
  /** Empty where there is no memory. */
  bytes: Uint8Array;
  text: string;
  label?: string;
  location?: SourceLocation;
}

const DATA_BYTES_PER_ROW = 8;
/** Decoding from a guessed start falls into step with the true instructions well within this many bytes. */
const RUN_UP = 64;

/** Exactly `count` rows, where row number `-first` starts at `reference`. `notation` is for code without source. */
export function disassemble(
  inspected: Inspected,
  reference: number,
  first: number,
  count: number,
  notation = programNotation(inspected),
): Row[] {
  const lister = new Lister(inspected, reference, notation);
  const before = first < 0 ? lister.rowsBefore(reference, -first) : [];
  const after: Row[] = [];
  for (let address = reference; after.length < first + count;) {
    const row = lister.rowAt(address, Infinity);
    after.push(row);
    address += Math.max(row.bytes.length, 1);
  }
  return [...before, ...after.slice(Math.max(first, 0))].slice(0, count);
}

/** That of the first source, which is the program's if it has one. */
function programNotation({ sourceMap }: Inspected): Notation {
  const assembled = sourceMap.listings.find(({ isLinked }) => !isLinked);
  return assembled?.debugInfo.lines.find(({ kind }) => kind === 'code')?.syntax ?? 'att';
}

class Lister {
  /** For code without source: as it is run, by the processor now or by a caller. */
  private readonly bits: 16 | 32;
  private readonly segmentBase: number;

  constructor(
    private readonly inspected: Inspected,
    reference: number,
    private readonly notation: Notation,
  ) {
    const { cpu } = inspected.machine;
    const here = { address: cpu.linearPc, eip: cpu.get('eip'), bits: cpu.bits };
    const distance = ({ address }: typeof here): number => Math.abs(address - reference);
    const nearest = cpu.callStack().reduce((a, b) => (distance(b) < distance(a) ? b : a), here);
    this.bits = nearest.bits;
    this.segmentBase = nearest.address - nearest.eip;
  }

  rowsBefore(end: number, count: number): Row[] {
    for (let reach = count * 4 + RUN_UP; ; reach *= 2) {
      const rows: Row[] = [];
      for (let address = end - reach; address < end;) {
        const row = this.rowAt(address, end);
        rows.push(row);
        address += Math.max(row.bytes.length, 1);
      }
      if (rows.length >= count + RUN_UP / 8) return rows.slice(-count);
    }
  }

  /** No row crosses `limit`, the start of a source line, or the instruction pointer. */
  rowAt(address: number, limit: number): Row {
    const { machine, sourceMap } = this.inspected;
    const pc = machine.cpu.linearPc;
    const room = Math.min(limit - address, pc > address ? pc - address : Infinity, LONGEST_INSTRUCTION);
    const bytes = readLinear(machine, address, room);
    if (bytes.length === 0) return { address, bytes, text: '(no memory)' };
    const placed = sourceMap.place(address);
    if (!placed) return this.unknownCode(address, bytes);
    const { entry, offset, listing } = placed;
    const label = listing.labelAt(offset);
    const known = { location: entry?.location, label: label?.offset === offset ? label.name : undefined };
    if (!entry || listing.isLinked) {
      // A line of an ELF file may be many instructions.
      const inLine = entry && address !== pc ? bytes.subarray(0, entry.offset + entry.size - offset) : bytes;
      return {
        ...this.code(address, inLine, address === pc ? machine.cpu.bits : (entry?.bits ?? this.bits)),
        ...known,
      };
    }
    const isCode = address === pc || (entry.kind === 'code' && offset === entry.offset);
    if (isCode)
      return {
        ...this.code(
          address,
          bytes,
          address === pc ? machine.cpu.bits : (entry.bits ?? machine.cpu.bits),
          entry.syntax,
        ),
        ...known,
      };
    const length = Math.min(entry.offset + entry.size - offset, DATA_BYTES_PER_ROW);
    return { ...data(address, bytes.subarray(0, length), entry.syntax), ...known };
  }

  private unknownCode(address: number, bytes: Uint8Array): Row {
    const { machine, sourceMap } = this.inspected;
    if (isInBios(machine, address)) {
      const trap = biosTrapInstruction(bytes[2]);
      const isTrap = bytes.length >= trap.length && trap.every((byte, index) => byte === bytes[index]);
      return isTrap
        ? { address, bytes: Uint8Array.from(trap), text: '(BIOS service)' }
        : this.code(address, bytes, 16);
    }
    const row = this.code(address, bytes, this.bits);
    const cut = row.bytes.findIndex(
      (_, index) => index > 0 && sourceMap.locate(address + index) !== undefined,
    );
    return cut > 0 ? data(address, bytes.subarray(0, cut), this.notation) : row;
  }

  private code(address: number, bytes: Uint8Array, bits: Bits, notation = this.notation): Row {
    const inSegment = address - this.segmentBase;
    const isReachable = inSegment >= 0 && (bits !== 16 || inSegment <= 0xffff);
    const ip = isReachable ? inSegment : bits === 16 ? address & 0xffff : address;
    const { length, text, invalid, target } = decodeInstruction(bytes, bits, ip, notation);
    if (invalid) return data(address, bytes.subarray(0, 1), notation);
    const label = target === undefined ? undefined : codeLabelAt(this.inspected, address - ip + target);
    return { address, bytes: bytes.subarray(0, length), text: label ? `${text} ${label}` : text };
  }
}

function data(address: number, bytes: Uint8Array, notation: Notation): Row {
  const directive = notation === 'nasm' ? 'db' : '.byte';
  return { address, bytes, text: `${directive} ${Array.from(bytes, (byte) => hex(byte, 2)).join(',')}` };
}
