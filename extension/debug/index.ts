import * as vscode from 'vscode';
import { DEBUG_TYPE, type LaunchProblems, type Services } from '../common/services';
import type { BuildCache } from '../project/build-cache';
import { registerEditedSources } from './edited-sources';
import { BootTargets } from './boot-target';
import { registerCValues } from './c-values';
import { EditorSession } from './editor-session';
import { reportLaunchError } from './launch-errors';
import { registerLaunching } from './launching';
import { registerLineShading } from './line-shading';
import { ProjectBuilds } from './project-builds';
import type { RunTracker } from './run-tracker';
import { registerSaveFiles } from './save-files';
import { registerStartKeys } from './start-keys';
import { registerWhoWrote } from './who-wrote';

export function registerDebugging(
  services: Services,
  tracker: RunTracker,
  builds: BuildCache,
  problems: LaunchProblems,
): void {
  const projectBuilds = new ProjectBuilds(services);
  const createDebugAdapterDescriptor = (debugSession: vscode.DebugSession) => {
    const settings = () => vscode.workspace.getConfiguration('bootscope');
    const megabytes = settings().get<number>('historyMegabytes');
    const session: EditorSession = new EditorSession(projectBuilds, {
      host: services.host,
      historyBudget: megabytes && megabytes * 2 ** 20,
      disassemblySyntax: () => settings().get('disassemblySyntax', 'auto'),
      onRun: (run) => tracker.add({ run, session, debugSession }),
      onLaunchError: (error) => void reportLaunchError(error, problems),
    });
    return new vscode.DebugAdapterInlineImplementation(session);
  };
  services.context.subscriptions.push(
    vscode.debug.registerDebugAdapterDescriptorFactory(DEBUG_TYPE, { createDebugAdapterDescriptor }),
    vscode.debug.onDidStartDebugSession(showRegisters),
  );
  registerEditedSources(services);
  const targets = new BootTargets(services, builds);
  registerLaunching(services, targets, problems, projectBuilds);
  registerStartKeys(services, targets);
  registerSaveFiles(services, targets, problems);
  registerLineShading(services);
  registerWhoWrote(services, builds);
  registerCValues(services);
}

/** VS Code opens the Run view at a breakpoint, but not for a stop on entry. */
async function showRegisters({ type, configuration }: vscode.DebugSession): Promise<void> {
  const opening = vscode.workspace.getConfiguration('debug').get('openDebug');
  if (type !== DEBUG_TYPE || configuration.noDebug || opening !== 'openOnDebugBreak') return;
  await vscode.commands.executeCommand('workbench.debug.action.focusVariablesView', { preserveFocus: true });
}
