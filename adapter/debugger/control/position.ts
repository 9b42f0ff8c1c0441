import type { Machine } from '../../../emulator';
import type { CompiledFunction } from '../../program/compiled';
import { chainOf, type SourceLocation } from '../../program/debug-info';
import { sharedLevels } from '../../sourcemap/listing';
import { hasLine, type Located, type Placed, type SourceMap } from '../../sourcemap/source-map';
import { isInBios } from '../../x86/linear-memory';

/** Where the machine is, as far as stepping cares. */
export interface Position {
  pc: number;
  depth: number;
  placed?: Placed;
  located?: Located;
  /** Empty without source. */
  chain: SourceLocation[];
  /** The function that it is in, if that has lines of C or the like. */
  compiledIn?: CompiledFunction;
}

export function positionOf(machine: Machine, sourceMap: SourceMap): Position {
  const { linearPc: pc, callDepth: depth } = machine.cpu;
  const placed = sourceMap.place(pc);
  const located = hasLine(placed) ? placed : undefined;
  const owner = placed?.listing.debugInfo.compiled?.functionAt(placed.offset);
  const isCompiled = owner && (located?.entry ?? placed?.listing.entryAt(owner.entry))?.compiled;
  const chain = located ? chainOf(located.entry) : [];
  return { pc, depth, placed, located, chain, compiledIn: isCompiled ? owner : undefined };
}

/** In C, a step by line ends only where a statement starts, and never in a prologue. */
export function isStepEnd({ placed, compiledIn }: Position): boolean {
  if (!compiledIn || !placed) return true;
  const { entry, offset } = placed;
  if (offset >= compiledIn.entry && offset <= compiledIn.bodyStart) return offset === compiledIn.bodyStart;
  return entry?.offset === offset && entry.compiled?.isStatement === true;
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
  const innermost = to.chain.length - 1;
  const shared = Math.min(sharedLevels(from.chain, to.chain), innermost);
  if (!to.compiledIn) return Math.max(shared, to.located.listing.openingLevel(to.located.entry));
  if (to.depth === from.depth) return shared;
  return to.depth < from.depth ? innermost : 0;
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
