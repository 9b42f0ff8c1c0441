// The moment at which a function was entered.
import type { CallRecord } from '../../../../emulator';
import { Unavailable } from '../values/place';
import { LONGEST_REPLAY, type Past, TOO_FAR_BACK } from './past';
import { ESP, type FrameRegisters, registersBefore, registersOf } from './registers';

/** What tells one frame from the others of its function. */
export interface Identity {
  /** The linear address of the function's first instruction. */
  entry: number;
  enteredBy?: CallRecord;
  /** As the processor tells them apart, by the moment at which each began. */
  thread: number;
}

/** The entries to one function between two moments. */
interface Search {
  start: number;
  end: number;
  arrivals: FrameRegisters[];
}

/** The registers with which a function was entered. It was running at the moment `now`. */
export function registersAtEntry(past: Past, frame: Identity, now: number): FrameRegisters {
  const { entry, enteredBy } = frame;
  if (enteredBy?.target !== entry || enteredBy.kind !== 'near') return searchForEntry(past, frame, now);
  // The moment after the call will not do: an interrupt may have come in the same step.
  const before = registersBefore(past, enteredBy);
  return { ...before, general: before.general.with(ESP, (enteredBy.stackAddress - before.stackBase) >>> 0) };
}

/** A tail call, a jump from assembly, or the `ret` that starts a thread leaves no record of its own. */
function searchForEntry(past: Past, { entry, enteredBy, thread }: Identity, now: number): FrameRegisters {
  const earliest = Math.max(0, (enteredBy?.entered ?? thread) - 1);
  const search = past.remember<Search>(`entries ${entry} ${earliest}`, () => ({
    start: now,
    end: now,
    arrivals: [],
  }));
  if (now < search.start || now - search.end > LONGEST_REPLAY) {
    Object.assign(search, { start: now, end: now, arrivals: [] });
  }
  const scan = (start: number, end: number): FrameRegisters[] => {
    const arrivals: FrameRegisters[] = [];
    past.visitArrivals(entry, start, end, (machine) => {
      const call = machine.cpu.callStack().at(-1);
      const isSame = enteredBy ? call?.entered === enteredBy.entered : !call && machine.cpu.thread === thread;
      if (isSame) arrivals.push(registersOf(machine));
    });
    return arrivals;
  };
  if (now > search.end)
    Object.assign(search, { end: now, arrivals: search.arrivals.concat(scan(search.end, now)) });
  for (;;) {
    const latest = search.arrivals.findLast(({ steps }) => steps <= now);
    if (latest) return latest;
    if (search.start <= earliest) throw new Unavailable('the function was not entered at its start');
    const start = Math.max(earliest, past.lastCheckpointBy(search.start - 1));
    if (now - start > LONGEST_REPLAY) throw new Unavailable(TOO_FAR_BACK);
    Object.assign(search, { start, arrivals: scan(start, search.start).concat(search.arrivals) });
  }
}
