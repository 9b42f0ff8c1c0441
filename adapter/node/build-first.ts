import { isFile } from '../common/files';
import { baseName } from '../common/paths';
import type { Host, LaunchAttributes } from '../launch';
import { findProject } from '../launch/find-project';
import { freshKernel } from '../launch/fresh-kernel';
import { type BuildCommand, buildCommandFor } from '../launch/project-build';
import { bootFileOf } from '../project/plan/plan';
import { type BuildResult, describeFailure } from './run-make';

export interface BuildFailure {
  /** What went wrong, and what is booted all the same. */
  message: string;
  result: BuildResult;
  /** Only a tool is missing, and an image from an earlier build will do. */
  bootsOldImage: boolean;
  /** The build has got as far as this kernel, which can be started without the image. */
  kernel?: string;
}

/** Runs the build that the attributes ask for, if they do. Undefined if all is well. */
export async function buildFirst(
  attributes: LaunchAttributes,
  host: Host,
  run: (command: BuildCommand) => Promise<BuildResult>,
): Promise<BuildFailure | undefined> {
  const command = buildCommandFor(attributes, host);
  if (!command) return undefined;
  const result = await run(command);
  const reason = describeFailure(command, result);
  if (reason === undefined) return undefined;
  const plan = findProject(attributes, host)?.plan;
  const image =
    attributes.kernel ?? attributes.disk ?? (plan ? bootFileOf(plan.setup, host) : attributes.cdrom);
  const bootsOldImage = result.missingTool !== undefined && image !== undefined && isFile(image, host);
  const message = `${reason} ${bootsOldImage ? `${baseName(image)} is booted as it is.` : 'Nothing was booted.'}`;
  const kernel = plan && attributes.kernel === undefined ? freshKernel(plan, host) : undefined;
  return { message, result, bootsOldImage, kernel };
}
