// What the program is about to do with a table.
import type { UsedMemory } from 'iced-x86';
import type { Machine, SegmentName } from '../../../emulator';
import { ENTRY_SIZE, TABLE_SIZE } from '../../disk/partition-fields';
import { decodeInstruction, LONGEST_INSTRUCTION, withInstruction } from '../../x86/decode';
import { isInBios, nextInstructionBytes, readLinear } from '../../x86/linear-memory';
import { findRegister, readRegister } from '../../x86/registers';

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
  const linear = withInstruction(nextInstructionBytes(machine), cpu.bits, 0, (instruction, iced) => {
    const viewOf = (register: number) => findRegister(iced.Register[register]);
    const valueOf = (register: number): number => {
      const view = viewOf(register);
      return view ? readRegister(cpu, view) : 0;
    };
    const factory = new iced.InstructionInfoFactory();
    const info = factory.info(instruction);
    const reads = (info.usedMemory() as UsedMemory[]).flatMap((used) => {
      const sum =
        valueOf(used.base) + valueOf(used.index) * used.scale + Number(BigInt.asUintN(32, used.displacement));
      const isShort = [used.base, used.index].some((register) => viewOf(register)?.width === 16);
      const offset = isShort ? sum & 0xffff : sum >>> 0;
      const segment = iced.Register[used.segment].toLowerCase() as SegmentName;
      const isRead = iced.OpAccess[used.access].includes('Read');
      used.free();
      return isRead ? cpu.segment(segment).base + offset : [];
    });
    info.free();
    factory.free();
    return reads;
  });
  return linear
    .map((each) => (cpu.physicalAddress(each >>> 0) ?? -1) - table)
    .find((offset) => offset >= 0 && offset < TABLE_SIZE);
}

/** An index register that points at the start of an entry. */
export function pointedEntry(
  { cpu }: Machine,
  table: number,
): { register: string; entry: number } | undefined {
  for (const name of ['esi', 'edi', 'ebx', 'ebp'] as const) {
    const offset = cpu.segment(name === 'ebp' ? 'ss' : 'ds').base + (cpu.get(name) & 0xffff) - table;
    if (offset >= 0 && offset < TABLE_SIZE && offset % ENTRY_SIZE === 0) {
      return { register: name.slice(1).toUpperCase(), entry: offset / ENTRY_SIZE + 1 };
    }
  }
  return undefined;
}
