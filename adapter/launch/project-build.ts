import { errorMessage } from '../common/format';
import { LaunchError } from '../common/launch-error';
import { baseName, isInside } from '../common/paths';
import { type Builder, isTargetName } from '../project/plan/builder';
import { PlanFinder } from '../project/plan/find-plans';
import { findProject } from './find-project';
import type { Host, LaunchAttributes } from './types';

/** A call of `make`. Whoever has the user's consent runs it. */
export interface BuildCommand {
  directory: string;
  targets: string[];
}

export const describeBuild = (targets: string[]): string => ['make', ...targets].join(' ');

/** What `build` asks for; undefined if it asks for nothing. */
export function buildCommandFor(attributes: LaunchAttributes, host: Host): BuildCommand | undefined {
  const { build, program, kernel, disk, cdrom } = attributes;
  const image = kernel ?? disk ?? cdrom;
  const file = program ?? image;
  if (!build || file === undefined) return undefined;
  const plan = findProject(attributes, host)?.plan;
  const finder = new PlanFinder(file, host);
  // A Makefile above a project's own scripts is another project's.
  const nearest = plan?.builder ?? finder.nearestBuilder();
  const builder = nearest && (!plan?.toldBy || isInside(plan.folder, nearest.folder)) ? nearest : undefined;
  if (!builder) {
    const reason =
      [...finder.faults].join(' ') || `${baseName(file)} has no Makefile, and a build script is never run.`;
    throw new LaunchError(`Nothing can be built. ${reason}`);
  }
  try {
    const inferred = () => (plan?.builder ? plan.targets : builder.targetsFor([image ?? file]));
    const targets = build === true ? inferred() : build.trim().split(/\s+/);
    if (targets.length === 0) {
      const reason =
        plan?.doubts.at(0) ?? `No target of ${builder.makefile} is known to make the image; name one.`;
      throw new LaunchError(`Nothing can be built. ${reason}`);
    }
    for (const target of targets) checkTarget(target, builder, plan?.targets ?? []);
    return { directory: builder.folder, targets };
  } catch (error) {
    if (error instanceof LaunchError) throw error;
    throw new LaunchError(
      `Nothing can be built. ${builder.makefile} could not be read: ${errorMessage(error)}.`,
    );
  }
}

function checkTarget(target: string, builder: Builder, usual: string[]): void {
  if (!isTargetName(target))
    throw new LaunchError(`"build" takes targets, and "${target}" would be an option or a variable to make.`);
  if (!builder.startsEmulator(target)) return;
  const advice = usual.length > 0 ? `"${usual.join(' ')}"` : 'the target that makes the image';
  throw new LaunchError(`"make ${target}" starts an emulator, so it is never run. Build ${advice} instead.`);
}
