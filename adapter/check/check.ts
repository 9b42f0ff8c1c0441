import { BIOS_PROFILES, type BiosProfile } from '../../emulator';
import { letOthersRun } from '../common/turns';
import { type Host, type Launch, LaunchError } from '../launch';
import { type Boot, bootProfile } from './boot-profile';
import { coverageOf } from './coverage';
import { findingsOf } from './findings';
import type { DecodedInstructions } from './observe/sites';
import { describeOutcome, isSameOutcome } from './outcome';
import { isSilenced } from './silencing';
import type { CheckReport, ProfileResult } from './types';

export const DEFAULT_MAX_INSTRUCTIONS = 2_000_000;
const SLICE_MILLISECONDS = 15;
/** For all profiles together at the default limit, in the units of a `WorkMeter`. A higher limit gets more. */
const DEFAULT_BUDGET = 3e9;
/** `standard` gets so many shares, as it is where a fault that any machine has is first seen. */
const SHARES_OF_STANDARD = 3;

export interface CheckOptions {
  /** Reads the sources, for their comments. */
  host: Pick<Host, 'readFile'>;
  /** On each profile, from the program's entry. */
  maxInstructions?: number;
  /** The most work on all profiles together, in the units of a `WorkMeter`. By default it follows the limit. */
  budget?: number;
  /** Makes the check reject with the signal's reason. */
  signal?: AbortSignal;
  onProfile?(name: string, index: number, count: number): void;
  /** Between slices. `fraction` rises to 1 at the most that the whole check can take. */
  onProgress?(profile: string, fraction: number): void;
}

/** Those whose quirk can show on this disk, `standard` first. */
export function profilesFor({ medium, programSectors }: Launch): BiosProfile[] {
  const isMbr = medium === 'hard-disk' && programSectors.includes(0);
  return BIOS_PROFILES.filter(
    ({ media, patchesParameterBlock }) => media.includes(medium) && !(isMbr && patchesParameterBlock),
  );
}

/** Boots the launch on every profile that fits, in slices that leave the thread free in between. */
export async function checkLaunch(launch: Launch, options: CheckOptions): Promise<CheckReport> {
  const { host } = options;
  if (launch.kernel) {
    throw new LaunchError(
      `There is nothing to check: the check tries boot code on BIOSes that differ, and ${launch.kernel.name} is a kernel that is started without any. Its header is in order; run or debug it to see what it does.`,
    );
  }
  const boots = await bootAll(launch, options);
  const found = findingsOf(launch, boots);
  if (!boots.some(({ finished }) => finished) && !found.some(({ severity }) => severity === 'error')) {
    const message = `The program never gets control, so there is nothing to check. ${describeOutcome(boots[0].outcome)}`;
    throw new LaunchError(message, { programAtFault: true });
  }
  const silenced = found.filter((finding) => isSilenced(finding, host));
  return {
    findings: found.filter((finding) => !silenced.includes(finding)),
    silenced,
    profiles: boots.map((boot) => resultOf(boot, boots[0], launch)),
  };
}

/** What one profile leaves of its share of the budget goes to those after it. */
async function bootAll(launch: Launch, options: CheckOptions): Promise<Boot[]> {
  const { maxInstructions = DEFAULT_MAX_INSTRUCTIONS, signal } = options;
  const profiles = profilesFor(launch);
  const decoded: DecodedInstructions = new Map();
  const boots: Boot[] = [];
  let left = options.budget ?? DEFAULT_BUDGET * Math.max(1, maxInstructions / DEFAULT_MAX_INSTRUCTIONS);
  for (const [index, profile] of profiles.entries()) {
    options.onProfile?.(profile.name, index, profiles.length);
    const shares = index === 0 ? SHARES_OF_STANDARD : 1;
    const budget = (left * shares) / (shares + profiles.length - index - 1);
    const report = (fraction: number) =>
      options.onProgress?.(profile.name, (index + Math.min(fraction, 1)) / profiles.length);
    const boot = await inSlices(
      bootProfile({ launch, profile, maxInstructions, budget, decoded }),
      report,
      signal,
    );
    left -= Math.min(boot.outcome.work, budget);
    boots.push(boot);
  }
  return boots;
}

async function inSlices<T>(
  work: Iterator<number, T>,
  report: (fraction: number) => void,
  signal?: AbortSignal,
): Promise<T> {
  try {
    for (let fraction = 0; ;) {
      report(fraction);
      await letOthersRun();
      signal?.throwIfAborted();
      const deadline = performance.now() + SLICE_MILLISECONDS;
      do {
        const next = work.next();
        if (next.done) return next.value;
        fraction = Math.max(fraction, next.value);
      } while (performance.now() < deadline);
    }
  } finally {
    // Work that is given up releases its machine.
    work.return?.();
  }
}

function resultOf({ profile, outcome, finished }: Boot, standard: Boot, { images }: Launch): ProfileResult {
  return {
    name: profile.name,
    description: profile.description,
    outcome: describeOutcome(outcome),
    same: isSameOutcome(outcome, standard.outcome),
    cutShort: outcome.isCutShort ?? false,
    instructions: finished ? finished.run.machine.steps - finished.run.entry.steps : 0,
    screen: outcome.screen,
    coverage: coverageOf(images, finished?.run.sites.all ?? []),
  };
}
