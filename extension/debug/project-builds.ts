import { basename } from 'node:path';
import * as vscode from 'vscode';
import { pathKey } from '../../adapter/common/paths';
import { type LaunchAttributes, LaunchError } from '../../adapter/launch';
import { type BuildCommand, describeBuild } from '../../adapter/launch/project-build';
import { type BuildFailure, buildFirst } from '../../adapter/node/build-first';
import type { BuildResult } from '../../adapter/node/run-make';
import { toLocation } from '../common/locations';
import { withoutLinks } from '../common/notifications';
import { DEBUG_TYPE, type Services } from '../common/services';
import { BuildTasks } from '../project/build-task';
import { type Configuration, OPEN_FILE_CONFIGURATION } from '../project/configurations';
import { goToError } from './launch-errors';

const ALLOWED_KEY = 'buildsAllowedOutside';

/** Runs a project's build where that is allowed, and tells the user what came of it. */
export class ProjectBuilds {
  private readonly tasks: BuildTasks;
  private isBuilding = false;

  constructor(private readonly services: Services) {
    this.tasks = new BuildTasks(services.host);
    services.context.subscriptions.push(this.tasks);
  }

  /** False if the launch should not go on. */
  async buildFor(attributes: LaunchAttributes, outcome: string, signal?: AbortSignal): Promise<boolean> {
    try {
      const failure = await buildFirst(attributes, this.services.host, (command) =>
        this.run(command, signal),
      );
      if (failure) void report(failure, attributes, outcome);
      return failure?.bootsOldImage ?? true;
    } catch (error) {
      if (!(error instanceof LaunchError)) throw error;
      void vscode.window.showErrorMessage(withoutLinks(error.message));
      return false;
    }
  }

  private async run(command: BuildCommand, signal?: AbortSignal): Promise<BuildResult> {
    if (!vscode.workspace.isTrusted)
      throw new LaunchError('Nothing is built in a folder that is not trusted.');
    if (this.isBuilding) throw new LaunchError('The project is still being built.');
    this.isBuilding = true;
    try {
      if (!(await this.mayBuildIn(command))) throw new LaunchError('Nothing was built or booted.');
      return await this.tasks.run(command, signal);
    } finally {
      this.isBuilding = false;
    }
  }

  /** The user has just said yes to a build in this folder. */
  async allow(directory: string): Promise<void> {
    await this.services.context.globalState.update(ALLOWED_KEY, [
      ...new Set([...this.allowed, pathKey(directory)]),
    ]);
  }

  private get allowed(): string[] {
    return this.services.context.globalState.get<string[]>(ALLOWED_KEY, []);
  }

  /** Trust is given to the open folders. Outside them, a launch.json may have come with the download. */
  private async mayBuildIn({ directory, targets }: BuildCommand): Promise<boolean> {
    const isOpen = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(directory)) !== undefined;
    if (isOpen || this.allowed.includes(pathKey(directory))) return true;
    const detail = `${directory} is outside the folders that are open and trusted. Its Makefile can run any command.`;
    const answer = await vscode.window.showWarningMessage(
      `Run \`${describeBuild(targets)}\`?`,
      { modal: true, detail },
      'Run',
    );
    if (answer) await this.allow(directory);
    return answer !== undefined;
  }
}

export const startKernelTitle = (kernel: string): string => `Start ${basename(kernel)} without its loader`;

/** Takes the place of the run that there is, if any. */
export async function bootInstead(configuration: Configuration, file: string): Promise<void> {
  const session = vscode.debug.activeDebugSession;
  if (session?.type === DEBUG_TYPE) await vscode.debug.stopDebugging(session);
  const folder = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(file));
  await vscode.debug.startDebugging(folder, { ...OPEN_FILE_CONFIGURATION, ...configuration });
}

async function report(failure: BuildFailure, { program }: LaunchAttributes, outcome: string): Promise<void> {
  const { result, bootsOldImage, kernel } = failure;
  const errors = result.problems.filter(({ severity }) => severity === 'error');
  // What only make has reported is explained by the terminal, which should stay in view.
  if (errors.length > 0 && !errors[0].fromMake)
    return goToError(toLocation({ ...errors[0], column: errors[0].column ?? 1 }), errors.length, outcome);
  const show = bootsOldImage ? vscode.window.showWarningMessage : vscode.window.showErrorMessage;
  const answer = await show(withoutLinks(failure.message), ...(kernel ? [startKernelTitle(kernel)] : []));
  if (answer && kernel) await bootInstead({ name: basename(kernel), program, kernel }, kernel);
}
