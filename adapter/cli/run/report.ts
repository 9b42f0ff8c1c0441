import type { Machine, Registers } from '../../../emulator';
import { plural, segmentOffset } from '../../common/format';
import { describePlace, namedCalls, type NamedPlace } from '../../sourcemap/naming';
import type { SourceMap } from '../../sourcemap/source-map';
import { readLinear } from '../../x86/linear-memory';
import { printable } from '../messages';
import type { Outcome, Stop } from './boot';
import type { Dump } from './places';

const MOST_CALLS_SHOWN = 12;

/** What `run --json` prints. */
export interface Report {
  stop: Stop;
  instructions: number;
  /** Innermost first. Present when it stopped in an ELF file's code, or in a call from it. */
  calls?: NamedPlace[];
  registers: Registers;
  a20: boolean;
  screen: string[];
  serial: string;
  debugPort: string;
  memory: Record<string, string>;
}

export function makeReport(
  machine: Machine,
  { stop, instructions }: Outcome,
  dumps: readonly Dump[],
  sourceMap?: SourceMap,
): Report {
  const calls = sourceMap ? namedCalls(machine, sourceMap) : [];
  const hexAt = ({ address, length, linkedIn }: Dump) =>
    Buffer.from(
      linkedIn ? readLinear(machine, address, length) : machine.memory.peekBytes(address, length),
    ).toString('hex');
  return {
    stop,
    instructions,
    calls: calls.length > 0 ? calls : undefined,
    registers: machine.cpu.registers(),
    a20: machine.a20,
    screen: machine.screenText(),
    serial: machine.serialText,
    debugPort: machine.debugPortText,
    memory: Object.fromEntries(dumps.map((dump) => [dump.name, hexAt(dump)])),
  };
}

export function formatReport({
  stop,
  instructions,
  calls = [],
  registers,
  screen,
  serial,
  debugPort,
  memory,
}: Report): string {
  const where = segmentOffset(registers.cs, registers.eip);
  const sections = [
    screen.join('\n'),
    serial && `Serial port:\n${serial}`,
    debugPort && `Port 0xe9:\n${debugPort}`,
    ...Object.entries(memory).map(([name, digits]) => formatDump(name, digits)),
    `Stopped (${stop.reason}) at ${where} after ${plural(instructions, 'instruction')}: ${stop.message}${formatCalls(calls)}`,
  ];
  return `${sections
    .map((section) => printable(section).trimEnd())
    .filter(Boolean)
    .join('\n\n')}\n`;
}

function formatCalls(calls: readonly NamedPlace[]): string {
  const lines = calls
    .slice(0, MOST_CALLS_SHOWN)
    .map((call, index) => `${index === 0 ? 'in' : 'from'} ${describePlace(call)}`);
  if (calls.length > lines.length) lines.push(`and ${calls.length - lines.length} more`);
  return lines.map((line) => `\n  ${line}`).join('');
}

function formatDump(name: string, digits: string): string {
  const rows = (digits.match(/.{1,32}/g) ?? []).map((row) => row.replace(/..(?!$)/g, '$& '));
  return `${name}: ${rows.join(`\n${' '.repeat(name.length + 2)}`)}`;
}
