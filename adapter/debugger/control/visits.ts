// "The same place" in two builds of a program is the same visit to the same line: the third, say.
import { plural } from '../../common/format';
import { Breakpoints } from '../breakpoints/breakpoints';
import type { FileLine } from '../expressions/scope';
import { ReversibleMachine } from '../time/reversible-machine';
import { LiveRunner } from './live-runner';
import type { Hit, Stop } from './stop';

export interface Visit extends FileLine {
  /** From 1. */
  number: number;
  /** When it happened in the build that it was counted in. */
  steps: number;
}

const GROUP = 'visits';
/** No breakpoint of the client's has it. */
const ID = -1;
/** A changed program may take longer to come to the line, but not without end. */
const SPARE_STEPS = 10_000_000;

const isVisit = ({ stop }: Hit): boolean => stop.breakpointIds?.includes(ID) ?? false;

/** Counts the visits to a line, and runs to one of them. */
export class Visits {
  constructor(
    private readonly target: ReversibleMachine,
    private readonly breakpoints: Breakpoints,
    private readonly runner: LiveRunner,
  ) {}

  /** Replays the whole past, and comes back to the present. */
  async latest(place: FileLine): Promise<Visit> {
    const { machine, history, replayer } = this.target;
    const present = history.bookmark();
    let number = 0;
    this.watch(place);
    try {
      history.approach(0);
      const count = (hit: Hit): void => void (number += Number(isVisit(hit)));
      await this.breakpoints.armedDuring(count, () => replayer.seek(present.steps));
    } finally {
      this.breakpoints.replace(GROUP, []);
      history.restore(present);
    }
    return { ...place, number: Math.max(number, 1), steps: machine.steps };
  }

  /** Other breakpoints are passed on the way. If the line now runs less often, its last visit stands in. */
  async runTo({ number, steps, ...place }: Visit): Promise<Stop> {
    const { machine, replayer } = this.target;
    let seen = 0;
    let last: Hit | undefined;
    this.watch(place);
    const ending = await this.runner.run({
      hasArrived: () => machine.steps > 2 * steps + SPARE_STEPS,
      ignores(hit) {
        if (!isVisit(hit)) return true;
        last = hit;
        return ++seen < number;
      },
    });
    this.breakpoints.replace(GROUP, []);
    if (ending?.reason === 'pause') return ending;
    if (!last) {
      const message = `The program no longer comes to line ${place.line}. ${ending?.message ?? ''}`.trimEnd();
      return { reason: ending?.reason ?? 'pause', message };
    }
    await replayer.seek(last.forward);
    const shortfall = `Line ${place.line} now runs ${plural(seen, 'time')}, not ${number}. This is the last.`;
    return {
      reason: 'goto',
      macroLevel: last.stop.macroLevel,
      message: seen < number ? shortfall : undefined,
    };
  }

  private watch(place: FileLine): void {
    this.breakpoints.replace(GROUP, [{ id: ID, kind: 'line', ...place }]);
  }
}
