import { describeOutcome, surelyEndsOtherwise } from '../outcome';
import type { Comparison, Sighting } from './rule';

export function crashOf({ own: { run, outcome } }: Comparison): Sighting[] {
  // A fault with an empty interrupt table is the usual way to reset on purpose.
  if (!outcome.isException || !run.last || run.machine.cpu.idtr.limit === 0) return [];
  return [{ code: 'crash', severity: 'error', at: run.last, message: outcome.message, derails: true }];
}

/** For a run that ends otherwise than the baseline, when no rule has said why. */
export function differenceOf({ own, baseline }: Comparison): Sighting[] {
  if (!surelyEndsOtherwise(own.outcome, baseline.outcome)) return [];
  const fork = own.path.forkFrom(baseline.path)?.at;
  const at = fork?.site.isUnderTest ? fork : own.path.waypoints[0].step;
  const usual = baseline.run.profile.name;
  const lead =
    at === fork ? `Here the run parts from the one on ${usual}.` : `The run ends otherwise than on ${usual}.`;
  const row = own.outcome.screen.find((each, index) => each !== baseline.outcome.screen[index]);
  const detail =
    row && own.outcome.kind === baseline.outcome.kind
      ? `It shows "${row.trim()}".`
      : describeOutcome(own.outcome);
  const cause = own.run.profile.name;
  return [
    { code: 'outcome-differs', severity: 'note', at, cause, message: `${lead} ${detail}`, derails: false },
  ];
}
