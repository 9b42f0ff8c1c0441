// With no launch.json, VS Code's F5 picks a debugger by the language in front. For a disk image, a new buffer, the
// Disassembly view or a README it finds none, and asks. The manifest binds F5 to the command here for those cases.
import * as vscode from 'vscode';
import { DEBUG_TYPE, type Services } from '../common/services';
import { OPEN_FILE_CONFIGURATION } from '../project/configurations';
import type { BootTargets } from './boot-target';

const { executeCommand, registerCommand } = vscode.commands;

interface Manifest {
  contributes?: { debuggers?: { type: string; languages?: string[] }[] };
}

export function registerStartKeys({ context }: Services, targets: BootTargets): void {
  const start = async ({ noDebug = false } = {}) => {
    const isOurs = (await targets.inFront()) ?? (!isAnotherDebuggersFile() && (await targets.choose()));
    if (!isOurs || hasLaunchConfigurations()) {
      return executeCommand(noDebug ? 'workbench.action.debug.run' : 'workbench.action.debug.start');
    }
    return vscode.debug.startDebugging(undefined, { ...OPEN_FILE_CONFIGURATION, noDebug }, { noDebug });
  };
  context.subscriptions.push(registerCommand('bootscope.start', start));
}

function hasLaunchConfigurations(): boolean {
  const scopes = [undefined, ...(vscode.workspace.workspaceFolders ?? [])];
  return scopes.some(
    (scope) => vscode.workspace.getConfiguration('launch', scope).get<unknown[]>('configurations')?.length,
  );
}

/** F5 on a Python file stays Python's. */
function isAnotherDebuggersFile(): boolean {
  const language = vscode.window.activeTextEditor?.document.languageId ?? '';
  return vscode.extensions.all
    .flatMap(({ packageJSON }) => (packageJSON as Manifest).contributes?.debuggers ?? [])
    .some(({ type, languages }) => type !== DEBUG_TYPE && languages?.includes(language));
}
