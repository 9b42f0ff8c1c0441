import type { BiosProfile, Machine, RunResult } from '../../emulator';
import { plural } from '../common/format';
import { createMachine, type Launch } from '../launch';
import { SourceMap } from '../sourcemap/source-map';
import { Path } from './observe/path';
import { ProgramParts } from './observe/program-parts';
import type { DecodedInstructions } from './observe/sites';
import { WatchedRun } from './observe/watched-run';
import { type Ending, endingOf, type Outcome, outcomeOf } from './outcome';
import { A20Assumed } from './rules/a20';
import { DiskCalls } from './rules/disk-calls';
import { EndlessPoll } from './rules/endless-poll';
import { EntrySegment } from './rules/entry-segment';
import { NotLoaded } from './rules/not-loaded';
import { ReadOverCode, StackOverCode } from './rules/overwritten-code';
import { ParameterBlock } from './rules/parameter-block';
import type { FinishedRun, Rule } from './rules/rule';
import { StrayExecution } from './rules/stray-execution';
import { UnsetRegisters } from './rules/unset-registers';

/** A few milliseconds' work. */
const STEPS_PER_SLICE = 5000;
/** An MBR that has not reached the program by then never will. */
const MOST_STEPS_BEFORE_ENTRY = 10_000_000;

export interface Boot {
  profile: BiosProfile;
  outcome: Outcome;
  /** Absent when the program never got control. */
  finished?: FinishedRun;
  rules: Rule[];
}

/** Boots one profile, and yields between slices of the work. */
export function* bootProfile(
  launch: Launch,
  profile: BiosProfile,
  maxInstructions: number,
  decoded: DecodedInstructions,
): Generator<void, Boot> {
  const machine = createMachine(launch, { bios: profile.name });
  const sourceMap = new SourceMap(machine, launch.images);
  let hasEntered = false;
  const unsubscribe = machine.on('program-entry', () => {
    hasEntered = true;
    machine.requestStop();
  });
  const refusal = yield* runUntil(
    machine,
    (steps) => machine.run(steps),
    MOST_STEPS_BEFORE_ENTRY,
    () => hasEntered,
  );
  unsubscribe();
  if (!hasEntered) {
    const ending = refusal ?? {
      kind: 'no-boot',
      message: 'The code before the program never passes control to it',
    };
    return { profile, outcome: outcomeOf(machine, ending), rules: [] };
  }

  const run = new WatchedRun(machine, launch, profile, sourceMap, decoded);
  const [path, rules] = [new Path(), rulesFor(run)];
  run.start([path, ...rules]);
  const stop = yield* runUntil(
    machine,
    (steps) => run.advance(steps),
    maxInstructions,
    () => run.verdict !== undefined,
  );
  const ending = run.verdict ??
    stop ?? { kind: 'limit', message: `Still runs after ${plural(maxInstructions, 'instruction')}` };
  const outcome = outcomeOf(machine, ending, run.last?.site.address);
  return { profile, outcome, finished: { run, path, outcome }, rules };
}

/** Where two rules blame the same step, the earlier one names the cause. */
function rulesFor(run: WatchedRun): Rule[] {
  const parts = new ProgramParts(run);
  return [
    ...(run.profile.patchesParameterBlock ? [new ParameterBlock(run)] : []),
    new UnsetRegisters(run),
    new EntrySegment(),
    new DiskCalls(),
    new A20Assumed(run),
    new EndlessPoll(run),
    new ReadOverCode(run),
    new StackOverCode(run),
    new NotLoaded(run, parts),
    new StrayExecution(run, parts),
  ];
}

function* runUntil(
  machine: Machine,
  advance: (steps: number) => RunResult,
  steps: number,
  isDone: () => boolean,
): Generator<void, Ending | undefined> {
  const end = machine.steps + steps;
  while (machine.steps < end && !isDone()) {
    const ending = endingOf(advance(Math.min(STEPS_PER_SLICE, end - machine.steps)));
    if (ending) return ending;
    yield;
  }
  return undefined;
}
