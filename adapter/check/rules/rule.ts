import type { FindingCode } from '../codes';
import type { Fix } from '../fixes';
import type { Path } from '../observe/path';
import type { Place } from '../observe/sites';
import type { Observer, WatchedRun } from '../observe/watched-run';
import type { Outcome } from '../outcome';
import type { Severity } from '../types';

/** A fault as one run showed it. */
export interface Sighting {
  code: FindingCode;
  severity: Severity;
  /** What is to blame, and when it was about to run. */
  at: { site: Place; steps: number };
  message: string;
  /** In place of the code's general advice. */
  fix?: Fix;
  /** Sightings with the same code and cause are one finding. The place, when absent. */
  cause?: string;
  /** The run went wrong here, so what it did later is an effect and not a further fault. */
  derails: boolean;
}

export interface FinishedRun {
  run: WatchedRun;
  path: Path;
  outcome: Outcome;
}

export interface Comparison {
  own: FinishedRun;
  /** On the `standard` profile. */
  baseline: FinishedRun;
  all: readonly FinishedRun[];
}

/** Watches one run, and gives its verdict when every profile has run. */
export interface Rule extends Observer {
  conclude(comparison: Comparison): Sighting[];
}
