import { isFile } from '../common/files';
import { baseName } from '../common/paths';
import { type Host, type LaunchAttributes, LaunchError } from '../launch';
import { findProject } from '../launch/find-project';
import { type BuildCommand, buildCommandFor } from '../launch/project-build';
import { bootFileOf } from '../project/plan/plan';
import { type BuildResult, describeFailure } from './run-make';

export type RunBuild = (command: BuildCommand) => Promise<BuildResult>;

export class BuildFailure extends LaunchError {
  constructor(
    message: string,
    readonly result: BuildResult,
  ) {
    super(message, { programAtFault: result.missingTool === undefined });
  }
}

/**
 * Runs the build that the attributes ask for, if they do, and throws if nothing should be booted after it.
 * Where a tool is missing, an image from an earlier build will do; the result then says so.
 */
export async function buildFirst(
  attributes: LaunchAttributes,
  host: Host,
  run: RunBuild,
): Promise<string | undefined> {
  const command = buildCommandFor(attributes, host);
  if (!command) return undefined;
  const result = await run(command);
  const failure = describeFailure(command, result);
  if (failure === undefined) return undefined;
  const image = result.missingTool === undefined ? undefined : imageOf(attributes, host);
  if (image === undefined || !isFile(image, host))
    throw new BuildFailure(`${failure} Nothing was booted.`, result);
  return `${failure} ${baseName(image)} is booted as it is.`;
}

function imageOf(attributes: LaunchAttributes, host: Host): string | undefined {
  const plan = findProject(attributes, host)?.plan;
  return attributes.kernel ?? attributes.disk ?? (plan ? bootFileOf(plan.setup, host) : attributes.cdrom);
}
