import { pointersOf } from './bios-arguments';
import type { BiosCall, Observer, Step } from './watched-run';

/** Each instruction's first few turns say enough of a loop, and keep the path as short as the code. */
const TURNS_KEPT = 24;
const LONGEST_PATH = 100_000;

export interface Waypoint {
  step: Step;
  previous?: Step;
  /** The memory that the instruction, or the BIOS for it, used. */
  addresses: readonly number[];
  isBiosCall: boolean;
}

/** Where a run went, to be laid beside another. */
export class Path implements Observer {
  readonly waypoints: Waypoint[] = [];

  step(step: Step, previous?: Step): void {
    const isLaterRound = step.site.instruction.counter && previous?.site === step.site;
    if (this.keeps(step) && !isLaterRound)
      this.waypoints.push({ step, previous, addresses: step.addresses, isBiosCall: false });
  }

  biosCall(call: BiosCall): void {
    if (this.keeps(call.caller))
      this.waypoints.push({ step: call.caller, addresses: pointersOf(call), isBiosCall: true });
  }

  /** How many waypoints, from the start, are at the same instructions in both. */
  sharedLength(other: Path): number {
    const end = Math.min(this.waypoints.length, other.waypoints.length);
    let index = 0;
    while (
      index < end &&
      this.waypoints[index].step.site.address === other.waypoints[index].step.site.address
    ) {
      index++;
    }
    return index;
  }

  /** The last instruction that both ran, and where each went next. */
  forkFrom(other: Path): { at: Step; here: Step; there: Step } | undefined {
    const shared = this.sharedLength(other);
    const [here, there] = [this.waypoints.at(shared), other.waypoints.at(shared)];
    if (shared === 0 || !here || !there) return undefined;
    const isCommon = here.previous?.site.address === there.previous?.site.address;
    const at = (isCommon ? here.previous : undefined) ?? this.waypoints[shared - 1].step;
    return { at, here: here.step, there: there.step };
  }

  private keeps({ turn }: Step): boolean {
    return turn < TURNS_KEPT && this.waypoints.length < LONGEST_PATH;
  }
}
