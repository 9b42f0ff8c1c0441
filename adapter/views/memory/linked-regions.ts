// Where the code and data of ELF files lie. No record of loads is needed, so it holds for any loader.
import type { Machine } from '../../../emulator';
import { hex } from '../../common/format';
import { linkAddress } from '../../program/debug-info';
import type { Listing } from '../../sourcemap/listing';
import { describePlace, runningPlace } from '../../sourcemap/naming';
import type { SourceMap } from '../../sourcemap/source-map';
import { PAGE_SIZE, physicalRanges } from '../../x86/linear-memory';
import type { MemoryRegion } from '../models';

/** With paging, a program may lie in any number of pieces. */
const MOST_PIECES = 8;
const LONGEST_PADDING = 64;

interface Part {
  what: 'code' | 'data' | 'zeroed data';
  address: number;
  end: number;
}

/** For the programs that are running or waiting for a call, and those that lie at their link addresses. */
export function linkedRegions(machine: Machine, sourceMap: SourceMap): MemoryRegion[] {
  const running = runningPlace(machine, sourceMap);
  const pc = machine.cpu.physicalAddress(sourceMap.shownPc) ?? -1;
  return sourceMap.listings.flatMap((listing) => {
    const shift = listing.isLinked ? sourceMap.shiftOf(listing) : undefined;
    if (shift === undefined) return [];
    return partsOf(listing).flatMap(({ what, address, end }) =>
      physicalRanges(machine, address + shift, end - address)
        .slice(0, MOST_PIECES)
        .map((range, index): MemoryRegion => {
          const isRunning = running && pc >= range.address && pc < range.address + range.length;
          const notes = [
            what,
            index === 0 && range.address !== address && `linked for ${hex(address)}`,
            isRunning && `now in ${describePlace(running)}`,
          ];
          return {
            kind: 'load',
            ...range,
            name: listing.image.name,
            origin: notes.filter(Boolean).join(', '),
          };
        }),
    );
  });
}

function partsOf({ debugInfo }: Listing): Part[] {
  const parts: Part[] = [];
  const add = (what: Part['what'], address: number, size: number): void => {
    const last = parts.at(-1);
    if (size <= 0) return;
    if (last?.what === what && address >= last.address && address - last.end < PAGE_SIZE)
      last.end = Math.max(last.end, address + size);
    else parts.push({ what, address, end: address + size });
  };
  for (const { offset, size } of debugInfo.segments) {
    let reached = offset;
    for (const span of debugInfo.compiled?.codeSpans ?? []) {
      if (span.offset < offset || span.offset >= offset + size) continue;
      const gap = span.offset - reached;
      if (gap > LONGEST_PADDING) add('data', linkAddress(debugInfo, reached), gap);
      add('code', linkAddress(debugInfo, span.offset), span.size);
      reached = span.offset + span.size;
    }
    if (reached < offset + size) add('data', linkAddress(debugInfo, reached), offset + size - reached);
  }
  const zeroed = debugInfo.symbols.filter(
    ({ kind, offset, size }) => kind === 'label' && offset === undefined && size,
  );
  for (const { value, size = 0 } of zeroed.sort((a, b) => a.value - b.value)) add('zeroed data', value, size);
  return parts;
}
