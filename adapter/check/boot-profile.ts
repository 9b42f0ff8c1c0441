import type { BiosProfile, Machine, RunResult } from '../../emulator';
import { plural } from '../common/format';
import { createMachine, type Launch } from '../launch';
import { SourceMap } from '../sourcemap/source-map';
import { Path } from './observe/path';
import { ProgramParts } from './observe/program-parts';
import type { DecodedInstructions } from './observe/sites';
import { type DiskCall, WatchedRun } from './observe/watched-run';
import { COST, WorkMeter } from './observe/work-meter';
import { type Ending, endingOf, type Outcome, outcomeOf, watchIdling } from './outcome';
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

const STEPS_PER_SLICE = 5000;
/** An MBR that has not reached the program by then never will. */
const MOST_STEPS_BEFORE_ENTRY = 10_000_000;
/** A disk call that failed this shortly before a run was cut short may have been about to be put right. */
const STEPS_TO_RECOVER = 500;

export interface Boot {
  profile: BiosProfile;
  outcome: Outcome;
  /** Absent when the program never got control. */
  finished?: FinishedRun;
  rules: Rule[];
}

export interface BootPlan {
  launch: Launch;
  profile: BiosProfile;
  maxInstructions: number;
  /** In the units of `COST`. */
  budget: number;
  decoded: DecodedInstructions;
}

/** Boots one profile, and yields the fraction of its limits that has gone, between slices of the work. */
export function* bootProfile(plan: BootPlan): Generator<number, Boot> {
  const machine = createMachine(plan.launch, { bios: plan.profile.name });
  try {
    return yield* boot(machine, plan);
  } finally {
    // From here on the rules have the registers and their own notes, but no memory.
    machine.release();
  }
}

function* boot(machine: Machine, plan: BootPlan): Generator<number, Boot> {
  const { launch, profile, maxInstructions } = plan;
  const sourceMap = new SourceMap(machine, launch.images);
  const meter = new WorkMeter(machine, plan.budget);
  const refusal = yield* runToEntry(machine, meter);
  if (refusal) return { profile, outcome: outcomeOf(machine, refusal, meter.spent), rules: [] };

  const run = new WatchedRun(machine, launch, profile, sourceMap, meter, plan.decoded);
  const [path, rules] = [new Path(), rulesFor(run)];
  run.start([path, ...rules]);
  const stop = yield* runUntil(machine, meter, {
    steps: maxInstructions,
    advance: (steps) => run.advance(steps),
    isDone: () => run.verdict !== undefined,
  });
  run.catchUp();
  const ending = run.verdict ?? stop ?? stillRunning(run, maxInstructions);
  const outcome = outcomeOf(machine, ending, meter.spent, run.last?.site.address);
  if (outcome.isCutShort) forgetLatestFailures(run);
  return { profile, outcome, finished: { run, path, outcome }, rules };
}

/** Gives the ending if the program does not get control. */
function* runToEntry(machine: Machine, meter: WorkMeter): Generator<number, Ending | undefined> {
  let hasEntered = false;
  const subscriptions = [
    machine.on('bios-call', (call) => meter.chargeBiosCall(call)),
    machine.on('program-entry', () => {
      hasEntered = true;
      machine.requestStop();
    }),
  ];
  const refusal = yield* runUntil(machine, meter, {
    steps: MOST_STEPS_BEFORE_ENTRY,
    advance: (steps) => machine.run(steps),
    isDone: () => hasEntered,
  });
  for (const unsubscribe of subscriptions) unsubscribe();
  if (hasEntered) return undefined;
  if (refusal) return refusal;
  if (!meter.isSpent)
    return { kind: 'no-boot', message: 'The code before the program never passes control to it' };
  const message = `Cut short after ${plural(machine.steps, 'instruction')} of the code before the program`;
  return { kind: 'no-boot', message, isCutShort: true };
}

function stillRunning({ machine, entry }: WatchedRun, maxInstructions: number): Ending {
  const steps = machine.steps - entry.steps;
  const count = plural(steps, 'instruction');
  if (steps >= maxInstructions) return { kind: 'limit', message: `Still runs after ${count}` };
  return { kind: 'limit', message: `Cut short after ${count}, as they are slow to check`, isCutShort: true };
}

function forgetLatestFailures({ diskCalls, machine }: WatchedRun): void {
  const isTooLate = ({ failed, caller }: DiskCall) =>
    failed && machine.steps - caller.steps < STEPS_TO_RECOVER;
  diskCalls.length = diskCalls.findLastIndex((call) => !isTooLate(call)) + 1;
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

interface Course {
  steps: number;
  advance(steps: number): RunResult;
  isDone(): boolean;
}

function* runUntil(
  machine: Machine,
  meter: WorkMeter,
  course: Course,
): Generator<number, Ending | undefined> {
  const start = machine.steps;
  const end = start + course.steps;
  const idleWatch = watchIdling(machine);
  while (machine.steps < end && !meter.isSpent && !course.isDone()) {
    meter.beginSlice();
    const result = course.advance(Math.min(STEPS_PER_SLICE, end - machine.steps));
    if (result.kind === 'idle') meter.add(COST.wait);
    const ending = endingOf(result, idleWatch);
    if (ending) return ending;
    yield Math.max(meter.spent / meter.budget, (machine.steps - start) / course.steps);
  }
  return undefined;
}
