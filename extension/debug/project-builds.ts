import * as vscode from 'vscode';
import { errorMessage } from '../../adapter/common/format';
import { pathKey } from '../../adapter/common/paths';
import { type LaunchAttributes, LaunchError } from '../../adapter/launch';
import { type BuildCommand, describeBuild } from '../../adapter/launch/project-build';
import { BuildFailure, buildFirst } from '../../adapter/node/build-first';
import type { BuildResult } from '../../adapter/node/run-make';
import { toLocation } from '../common/locations';
import { withoutLinks } from '../common/notifications';
import type { Services } from '../common/services';
import { BuildTasks } from '../project/build-task';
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
  async buildFor(attributes: LaunchAttributes): Promise<boolean> {
    try {
      const note = await buildFirst(attributes, this.services.host, (command) => this.run(command));
      if (note) void vscode.window.showWarningMessage(withoutLinks(note));
      return true;
    } catch (error) {
      if (!(error instanceof LaunchError)) throw error;
      await this.report(error, 'Not started');
      return false;
    }
  }

  async run(command: BuildCommand, signal?: AbortSignal): Promise<BuildResult> {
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

  async report(error: unknown, outcome: string): Promise<void> {
    const result = error instanceof BuildFailure ? error.result : undefined;
    const errors = result?.problems.filter(({ severity }) => severity === 'error') ?? [];
    // An error that only make has reported is explained by what the terminal shows.
    if (!result?.missingTool && errors.length > 0 && !errors[0].message.startsWith('['))
      return goToError(toLocation({ ...errors[0], column: errors[0].column ?? 1 }), errors.length, outcome);
    void vscode.window.showErrorMessage(withoutLinks(errorMessage(error)));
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
