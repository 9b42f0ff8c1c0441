// Names for places in ELF files. In assembly the line says it all; in C, people think in functions.
import type { Machine } from '../../emulator';
import { baseName } from '../common/paths';
import type { DebugInfo, LineEntry, SourceLocation } from '../program/debug-info';
import { outsideBios } from '../x86/linear-memory';
import { nameOf, type Placed, type SourceMap } from './source-map';

export interface NamedPlace extends Partial<SourceLocation> {
  /** The innermost one, if calls were inlined. Without a line of C, a label with the distance from it. */
  function: string;
}

/** The innermost function of a line of C. */
export function functionOf(
  info: DebugInfo | undefined,
  entry: LineEntry,
  offset: number,
): string | undefined {
  return entry.expandedFrom.at(0)?.macro ?? info?.compiled?.functionAt(offset)?.name;
}

export function namedPlace(placed: Placed | undefined): NamedPlace | undefined {
  if (!placed?.listing.isLinked) return undefined;
  const { entry, listing, offset } = placed;
  const owner = entry?.compiled && functionOf(listing.debugInfo, entry, offset);
  return { function: owner ?? nameOf(placed) ?? placed.image.name, ...entry?.location };
}

/** Such as `kmain (kernel.c:12)`. */
export function describePlace({ function: name, file, line }: NamedPlace): string {
  return file === undefined ? name : `${name} (${baseName(file)}:${line})`;
}

/** The code that is running or, in the BIOS, that called it. */
export function runningPlace(machine: Machine, sourceMap: SourceMap): NamedPlace | undefined {
  return namedPlace(sourceMap.place(outsideBios(machine, sourceMap.shownPc)));
}

/** The running code and its callers, innermost first, as far as they are in ELF files. */
export function namedCalls(machine: Machine, sourceMap: SourceMap): NamedPlace[] {
  const addresses = [...machine.cpu.callStack().map(({ address }) => address), sourceMap.shownPc];
  return addresses.reverse().flatMap((address) => {
    const placed = sourceMap.place(address);
    const innermost = namedPlace(placed);
    if (!placed || !innermost) return [];
    const inlined = placed.entry?.expandedFrom ?? [];
    const outermost = placed.listing.debugInfo.compiled?.functionAt(placed.offset)?.name ?? placed.image.name;
    const callers = inlined.map(({ location }, index) => ({
      function: inlined.at(index + 1)?.macro ?? outermost,
      ...location,
    }));
    return [innermost, ...callers];
  });
}
