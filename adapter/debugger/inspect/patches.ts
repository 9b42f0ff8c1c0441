// Instructions whose bytes in memory are not those of their source line.
import { countWhile } from '../../common/search';
import { type LineEntry, linesNear } from '../../program/debug-info';
import type { Located } from '../../sourcemap/source-map';
import { decodeInstruction, LONGEST_INSTRUCTION } from '../../x86/decode';
import { outsideBios, readLinear } from '../../x86/linear-memory';
import type { Inspected } from './values';

/** More than a screen holds. */
const LINES_AROUND = 100;

export interface Patch {
  entry: LineEntry;
  /** Such as `patched: runs as nop`. */
  text: string;
}

/** What a line's instruction has become in the copy at `base`; undefined if it is unchanged. */
export function changeTo(
  { machine }: Inspected,
  { listing, entry, base }: Omit<Located, 'offset' | 'image'>,
): string | undefined {
  if (entry.kind !== 'code') return undefined;
  const address = base + entry.offset;
  const bytes = readLinear(machine, address, entry.size + LONGEST_INSTRUCTION);
  const own = bytes.subarray(0, entry.size);
  const changed = own.findIndex((byte, index) => !listing.agrees(entry.offset + index, byte));
  if (changed < 0) return undefined;
  const bits = entry.bits ?? machine.cpu.bits;
  // In an ELF file, an assembly line takes in the variables that follow it.
  const isOnlyData =
    listing.isLinked && !entry.compiled && changed >= decodeInstruction(bytes, bits, 0, entry.syntax).length;
  if (isOnlyData) return undefined;

  const texts: string[] = [];
  for (let at = 0; at < own.length;) {
    const { text, length } = decodeInstruction(bytes.subarray(at), bits, entry.address + at, entry.syntax);
    if (texts.at(-1) !== text) texts.push(text);
    at += length;
  }
  return `patched: runs as ${texts.join(', then ')}`;
}

/** What the instruction that runs next has become, as a sentence for the stop. */
export function describePatchHere(inspected: Inspected): string | undefined {
  const { cpu } = inspected.machine;
  const located = cpu.halted ? undefined : inspected.sourceMap.locate(cpu.linearPc);
  const change = located && changeTo(inspected, located);
  return change && `This line is ${change}.`;
}

/** The patched lines of the copy that is running. */
export function patchesNearby(inspected: Inspected): Patch[] {
  const { machine, sourceMap } = inspected;
  const running = sourceMap.locate(outsideBios(machine, sourceMap.shownPc));
  if (!running) return [];
  const { listing, base, offset } = running;
  const lines = linesNear(listing.debugInfo, offset);
  const index = countWhile(lines, (entry) => entry.offset <= offset);
  return lines.slice(Math.max(0, index - LINES_AROUND), index + LINES_AROUND).flatMap((entry) => {
    const text = changeTo(inspected, { listing, entry, base });
    // Code that something else has replaced altogether is gone, not patched.
    return text && sourceMap.locate(base + entry.offset)?.entry === entry ? { entry, text } : [];
  });
}
