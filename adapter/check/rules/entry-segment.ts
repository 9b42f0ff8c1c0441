import { hex, segmentOffset } from '../../common/format';
import type { Waypoint } from '../observe/path';
import type { Step } from '../observe/watched-run';
import { surelyEndsOtherwise } from '../outcome';
import type { Comparison, FinishedRun, Rule, Sighting } from './rule';

const ENTRY = 0x7c00;
const SEGMENT_SIZE = 0x10000;

/** An absolute offset under the other CS is 0x7c00 away, and a relative jump that wraps is 64 KiB away. */
function isShiftedByCs(here: number, there: number): boolean {
  const distance = Math.abs(here - there);
  return [ENTRY, SEGMENT_SIZE, SEGMENT_SIZE - ENTRY].includes(distance);
}

function wasLoadedBy({ run }: FinishedRun, address: number): boolean {
  return (address >= ENTRY && address < ENTRY + 512) || run.provenance.blockAt(address)?.lba !== undefined;
}

const entryOf = ({ run }: FinishedRun): string =>
  segmentOffset(run.profile.entrySegment, ENTRY - run.profile.entrySegment * 16);

interface Departure {
  at: Step;
  /** Such as `reads`. */
  verb: string;
  here: number;
  there: number;
  /** The other run met the program there, and this one did not. */
  isMiss: boolean;
}

function verbOf({ step, isBiosCall }: Waypoint, slot: number): string | undefined {
  if (isBiosCall) return 'hands the BIOS';
  const { segment, writes } = step.site.instruction.memory[slot];
  // A stack may lie anywhere.
  if (segment.whole === 'ss' && step.site.instruction.usesStack) return undefined;
  return writes ? 'writes' : 'reads';
}

/** Each place where two runs, while they keep step, use addresses that differ by their CS. */
function* departures(own: FinishedRun, other: FinishedRun): Generator<Departure> {
  const written = new Set<number>();
  const shared = own.path.sharedLength(other.path);
  for (let index = 0; index < shared; index++) {
    const [mine, theirs] = [own.path.waypoints[index], other.path.waypoints[index]];
    for (let slot = 0; slot < mine.addresses.length; slot++) {
      const [here, there] = [mine.addresses[slot], theirs.addresses[slot]];
      const verb = here !== there && isShiftedByCs(here, there) ? verbOf(mine, slot) : undefined;
      if (!verb) continue;
      // A variable that is stored before it is read works wherever it lands.
      const isMiss =
        verb === 'reads' && !written.has(here) && wasLoadedBy(other, there) && !wasLoadedBy(own, here);
      if (verb === 'writes')
        for (let byte = 0; byte < mine.step.site.instruction.memory[slot].size; byte++)
          written.add(here + byte);
      yield { at: mine.step, verb, here, there, isMiss };
    }
  }
  const fork = own.path.forkFrom(other.path);
  if (!fork || !isShiftedByCs(fork.here.site.address, fork.there.site.address)) return;
  const holdsCode = ({ site }: Step, { run }: FinishedRun): boolean =>
    !!site.block || run.written.has(site.physical);
  if (holdsCode(fork.here, own) && !holdsCode(fork.there, other)) return;
  const isMiss = holdsCode(fork.there, other) && !holdsCode(fork.here, own);
  yield {
    at: fork.at,
    verb: 'goes to',
    here: fork.here.site.address,
    there: fork.there.site.address,
    isMiss,
  };
}

/** Lays the run beside one that was entered with the other CS. Either may be the one that goes wrong. */
export class EntrySegment implements Rule {
  conclude({ own, baseline, all }: Comparison): Sighting[] {
    const isUsual = own.run.profile.entrySegment === baseline.run.profile.entrySegment;
    const other = isUsual
      ? all.find(({ run }) => run.profile.entrySegment !== own.run.profile.entrySegment)
      : baseline;
    if (!other) return [];
    let culprit = findFirst(departures(own, other), ({ isMiss }) => isMiss);
    if (!culprit && !isUsual && surelyEndsOtherwise(own.outcome, other.outcome)) {
      const isOtherAtFault = findFirst(departures(other, own), ({ isMiss }) => isMiss) !== undefined;
      if (!isOtherAtFault) culprit = findFirst(departures(own, other), () => true);
    }
    if (!culprit) return [];
    const { at, verb, here, there } = culprit;
    const message = `Entered at ${entryOf(own)}, this ${verb} ${hex(here)}; entered at ${entryOf(other)}, ${hex(there)}.`;
    return [{ code: 'cs-assumed', severity: 'warning', at, message, derails: true }];
  }
}

function findFirst<T>(items: Iterable<T>, test: (item: T) => boolean): T | undefined {
  for (const item of items) if (test(item)) return item;
  return undefined;
}
