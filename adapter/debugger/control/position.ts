import type { Machine } from '../../../emulator';
import { chainOf, type SourceLocation } from '../../program/debug-info';
import { sharedLevels } from '../../sourcemap/listing';
import type { Located, SourceMap } from '../../sourcemap/source-map';
import { isInBios } from '../../x86/linear-memory';

/** Where the machine is, as far as stepping cares. */
export interface Position {
  pc: number;
  depth: number;
  located?: Located;
  /** Empty without source. */
  chain: SourceLocation[];
}

export function positionOf(machine: Machine, sourceMap: SourceMap): Position {
  const { linearPc: pc, callDepth: depth } = machine.cpu;
  const located = sourceMap.locate(pc);
  return { pc, depth, located, chain: located ? chainOf(located.entry) : [] };
}

/** Whether two positions are on one line, looking `level` macro calls deep. Without source, a line is an instruction. */
export function isSameLine(a: Position, b: Position, level: number): boolean {
  if (!a.located || !b.located || a.located.entry.kind === 'padding') return a.pc === b.pc;
  if (a.located.base !== b.located.base) return false;
  return sharedLevels(a.chain, b.chain) > Math.min(level, a.chain.length - 1);
}

/** How deep in macros to show `to`, reached by a step from `from`: no deeper than needed to see the move. */
export function levelAfterStep(from: Position, to: Position): number {
  if (!to.located) return 0;
  const shared = Math.min(sharedLevels(from.chain, to.chain), to.chain.length - 1);
  return Math.max(shared, to.located.listing.openingLevel(to.located.entry));
}

function hardwareInterrupts(machine: Machine): number {
  const { cpu } = machine;
  return cpu.callDepth === 0
    ? 0
    : cpu.callStack().filter((call) => call.kind === 'hardware-interrupt').length;
}

/** A test for the moments at which a step may end: not in the BIOS, nor in an interrupt that cut in. */
export function visibleFromHere(machine: Machine): () => boolean {
  const interrupts = hardwareInterrupts(machine);
  return () => !isInBios(machine) && hardwareInterrupts(machine) <= interrupts;
}
