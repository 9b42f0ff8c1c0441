import type { Machine } from '../../../emulator';
import { isSamePath } from '../../common/paths';
import type { LineEntry } from '../../program/debug-info';
import type { Listing } from '../../sourcemap/listing';
import type { SourceMap } from '../../sourcemap/source-map';
import { describeInstruction, registerNamed } from '../../x86/instruction-facts';
import { outsideBios } from '../../x86/linear-memory';
import type { Scope } from './compiler';

export interface FileLine {
  file: string;
  line: number;
}

const MOST_SEARCHED_LINES = 2000;

/** What names mean on a line of source or, without one, where the machine is. */
export function scopeAt(machine: Machine, sourceMap: SourceMap, place?: FileLine): Scope {
  const running = sourceMap.locate(outsideBios(machine, machine.cpu.linearPc));
  const holdsPlace = ({ debugInfo }: Listing): boolean =>
    place !== undefined && debugInfo.files.some((file) => isSamePath(file, place.file));
  const rank = (listing: Listing): number =>
    (holdsPlace(listing) ? 0 : 2) + (listing === running?.listing ? 0 : 1);
  const listings = sourceMap.listings.toSorted((a, b) => rank(a) - rank(b));
  const entry = place ? entryAtLine(listings.at(0), place) : running?.entry;
  return {
    machine,
    listings,
    notation: (entry ?? assembledLines(listings.at(0)).at(0))?.syntax ?? 'att',
    isFromSource: false,
    offset: entry?.offset,
    addressOfLabel: (listing, label) => sourceMap.addressOfLabel(listing, label),
    operandSize(base, displacement) {
      const listing = listings.at(0);
      const near = listing?.isLinked && entry && !entry.compiled ? [entry] : assembledLines(listing);
      const code = near.filter((entry) => entry.kind === 'code');
      const isHere = (entry: LineEntry): boolean =>
        place
          ? entry.location.line === place.line && isSamePath(entry.location.file, place.file)
          : entry === running?.entry;
      for (const entry of [...code.filter(isHere), ...code.slice(0, MOST_SEARCHED_LINES)]) {
        const memory = listing && memoryOperandOf(listing, entry);
        if (!memory || ![1, 2, 4].includes(memory.size)) continue;
        const isSame =
          memory.base?.whole === (base && registerNamed(base)?.whole) &&
          ((memory.displacement ^ displacement) & 0xffff) === 0;
        if (isSame || (place && isHere(entry))) return memory.size;
      }
      return machine.cpu.bits / 8;
    },
  };
}

/** An ELF file's lines are too many to read for this. */
function assembledLines(listing?: Listing): readonly LineEntry[] {
  return listing && !listing.isLinked ? listing.debugInfo.lines : [];
}

/** The first statement on the line or after it. */
function entryAtLine(listing: Listing | undefined, { file, line }: FileLine): LineEntry | undefined {
  const next = listing?.nextLineWithBytes(file, line);
  return next === undefined ? undefined : listing?.startsOfLine(file, next).at(0)?.entry;
}

function memoryOperandOf({ image }: Listing, { offset, size, bits }: LineEntry) {
  const { operands } = describeInstruction(image.bytes.subarray(offset, offset + size), bits ?? 32);
  return operands.find((operand) => operand.kind === 'memory');
}
