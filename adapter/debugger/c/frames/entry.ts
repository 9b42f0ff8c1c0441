// The moment at which a function was entered.
import type { CallRecord } from '../../../../emulator';
import { Unavailable } from '../values/place';
import { LONGEST_REPLAY, type Past, TOO_FAR_BACK } from './past';
import { ESP, type FrameRegisters, registersBefore, registersOf } from './registers';

/** No other thread's stack can be as near as this. */
const SAME_STACK = 1024;
const LARGEST_FRAME = 1 << 20;

/** The entries to one function between two moments. */
interface Search {
  start: number;
  end: number;
  arrivals: FrameRegisters[];
}

const stackOf = ({ general, stackBase }: FrameRegisters): number => stackBase + general[ESP];

/** The registers at the first instruction, `entry`, of the function whose frame has the registers `current`. */
export function registersAtEntry(
  past: Past,
  entry: number,
  current: FrameRegisters,
  enteredBy?: CallRecord,
): FrameRegisters {
  if (enteredBy?.target !== entry || enteredBy.kind !== 'near') {
    return searchForEntry(past, entry, current, enteredBy);
  }
  // The moment after the call will not do: an interrupt may have come in the same step.
  const before = registersBefore(past, enteredBy);
  return { ...before, general: before.general.with(ESP, (enteredBy.stackAddress - before.stackBase) >>> 0) };
}

/** A tail call, a jump from assembly, or the `ret` that starts a thread leaves no record of its own. */
function searchForEntry(past: Past, entry: number, current: FrameRegisters, enteredBy?: CallRecord) {
  const now = current.steps;
  const earliest = enteredBy ? enteredBy.entered - 1 : 0;
  const search = past.remember<Search>(`entries ${entry} ${earliest}`, () => ({
    ...{ start: now, end: now },
    arrivals: [],
  }));
  if (now < search.start || now - search.end > LONGEST_REPLAY) {
    Object.assign(search, { start: now, end: now, arrivals: [] });
  }
  const scan = (start: number, end: number): void =>
    past.visitArrivals(entry, start, end, (machine) => {
      const isSameCall = machine.cpu.callStack().at(-1)?.entered === enteredBy?.entered;
      if (isSameCall) search.arrivals.push(registersOf(machine));
    });
  const depth = (arrival: FrameRegisters): number => stackOf(arrival) - stackOf(current);
  // Several threads may have begun with this function. This one's is the latest entry on this stack.
  const best = (): FrameRegisters | undefined =>
    search.arrivals
      .filter((each) => each.steps <= now && depth(each) >= 0 && depth(each) < LARGEST_FRAME)
      .sort((a, b) => Math.max(depth(a), SAME_STACK) - Math.max(depth(b), SAME_STACK) || b.steps - a.steps)
      .at(0);

  if (now > search.end) scan(search.end, now);
  search.end = Math.max(search.end, now);
  for (
    let found = best();
    search.start > earliest && !(found && depth(found) <= SAME_STACK);
    found = best()
  ) {
    if (now - search.start > LONGEST_REPLAY) throw new Unavailable(TOO_FAR_BACK);
    const start = Math.max(earliest, past.lastCheckpointBy(search.start - 1));
    if (search.start - start > LONGEST_REPLAY) throw new Unavailable(TOO_FAR_BACK);
    scan(start, search.start);
    search.start = start;
  }
  const found = best();
  if (!found) throw new Unavailable('the function was not entered at its start');
  return found;
}
