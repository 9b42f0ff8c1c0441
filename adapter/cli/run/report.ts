import type { Machine, Registers } from '../../../emulator';
import { plural, segmentOffset } from '../../common/format';
import { printable } from '../messages';
import type { Outcome, Stop } from './boot';
import type { Dump } from './places';

/** What `run --json` prints. */
export interface Report {
  stop: Stop;
  instructions: number;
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
): Report {
  const hexAt = ({ address, length }: Dump) =>
    Buffer.from(machine.memory.peekBytes(address, length)).toString('hex');
  return {
    stop,
    instructions,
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
    `Stopped (${stop.reason}) at ${where} after ${plural(instructions, 'instruction')}: ${stop.message}`,
  ];
  return `${sections
    .map((section) => printable(section).trimEnd())
    .filter(Boolean)
    .join('\n\n')}\n`;
}

function formatDump(name: string, digits: string): string {
  const rows = (digits.match(/.{1,32}/g) ?? []).map((row) => row.replace(/..(?!$)/g, '$& '));
  return `${name}: ${rows.join(`\n${' '.repeat(name.length + 2)}`)}`;
}
