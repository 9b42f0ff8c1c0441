// What the program is about to do with a table.
import type { Machine } from '../../../emulator';
import { PARTITION_ENTRY_SIZE, PARTITION_TABLE_SIZE } from '../../disk/partition-table';
import { decodeInstruction, LONGEST_INSTRUCTION } from '../../x86/decode';
import { addressOf, describeInstruction } from '../../x86/instruction-facts';
import { isInBios, nextInstructionBytes, readLinear } from '../../x86/linear-memory';

const MOST_INSTRUCTIONS = 400;

/** Whether direct jumps, calls and returns can lead from CS:IP to one of these linear addresses. */
export function canReach(machine: Machine, targets: ReadonlySet<number>): boolean {
  const { cpu } = machine;
  const decode = (address: number, base: number) =>
    decodeInstruction(readLinear(machine, address, LONGEST_INSTRUCTION), cpu.bits, address - base);
  const routines = new Map<number, boolean>();
  let budget = MOST_INSTRUCTIONS;
  let isReached = false;

  /** Walks the code from `start`, and says whether it can return. What follows a call that cannot may be text. */
  const explore = (start: number, base: number): boolean => {
    let returns = false;
    const queue = new Set([start]);
    for (const address of queue) {
      isReached ||= targets.has(address);
      if (isInBios(machine, address)) return true;
      if (isReached || budget-- <= 0) break;
      const { length, flow, target, invalid } = decode(address, base);
      returns ||= flow === 'return';
      if (invalid || flow === 'return') continue;
      if (target !== undefined && flow !== 'call') queue.add(base + target);
      if (flow === 'call' && target !== undefined && !routineReturns(base + target, base)) continue;
      if (flow !== 'jump') queue.add(address + length);
    }
    return returns;
  };
  const routineReturns = (start: number, base: number): boolean => {
    if (!routines.has(start)) routines.set(start, true).set(start, explore(start, base));
    return routines.get(start) === true;
  };

  let returns = explore(cpu.linearPc, cpu.segment('cs').base);
  for (const { address, eip, kind } of cpu.callStack().toReversed()) {
    const skipped = kind === 'hardware-interrupt' || kind === 'exception' ? 0 : decode(address, 0).length;
    returns &&= explore(address + skipped, address - eip);
  }
  return isReached;
}

/** The offset into the table that the next instruction reads, if it does. */
export function comingRead(machine: Machine, table: number): number | undefined {
  const { cpu } = machine;
  return describeInstruction(nextInstructionBytes(machine), cpu.bits)
    .memory.filter((operand) => operand.reads)
    .map((operand) => (cpu.physicalAddress(addressOf(cpu, operand)) ?? -1) - table)
    .find((offset) => offset >= 0 && offset < PARTITION_TABLE_SIZE);
}

/** An index register that points at the start of an entry. */
export function pointedEntry(
  { cpu }: Machine,
  table: number,
): { register: string; entry: number } | undefined {
  for (const name of ['esi', 'edi', 'ebx', 'ebp'] as const) {
    const offset = cpu.segment(name === 'ebp' ? 'ss' : 'ds').base + (cpu.get(name) & 0xffff) - table;
    if (offset >= 0 && offset < PARTITION_TABLE_SIZE && offset % PARTITION_ENTRY_SIZE === 0) {
      return { register: name.slice(1).toUpperCase(), entry: offset / PARTITION_ENTRY_SIZE + 1 };
    }
  }
  return undefined;
}
