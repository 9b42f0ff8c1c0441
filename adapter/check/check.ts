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

export interface CheckOptions {
  /** Reads the sources, for their comments. */
  host: Pick<Host, 'readFile'>;
  /** On each profile, from the program's entry. */
  maxInstructions?: number;
  /** Makes the check reject with the signal's reason. */
  signal?: AbortSignal;
  onProfile?(name: string, index: number, count: number): void;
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
  const { maxInstructions = DEFAULT_MAX_INSTRUCTIONS, signal, host } = options;
  const profiles = profilesFor(launch);
  const decoded: DecodedInstructions = new Map();
  const boots: Boot[] = [];
  for (const profile of profiles) {
    options.onProfile?.(profile.name, boots.length, profiles.length);
    boots.push(await inSlices(bootProfile(launch, profile, maxInstructions, decoded), signal));
  }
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

async function inSlices<T>(work: Generator<void, T>, signal?: AbortSignal): Promise<T> {
  for (;;) {
    await letOthersRun();
    signal?.throwIfAborted();
    const deadline = performance.now() + SLICE_MILLISECONDS;
    do {
      const next = work.next();
      if (next.done) return next.value;
    } while (performance.now() < deadline);
  }
}

function resultOf({ profile, outcome, finished }: Boot, standard: Boot, { images }: Launch): ProfileResult {
  return {
    name: profile.name,
    description: profile.description,
    outcome: describeOutcome(outcome),
    same: isSameOutcome(outcome, standard.outcome),
    instructions: finished ? finished.run.machine.steps - finished.run.entry.steps : 0,
    screen: outcome.screen,
    coverage: coverageOf(images, finished?.run.sites.all ?? []),
  };
}
