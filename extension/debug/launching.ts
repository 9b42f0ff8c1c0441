import { basename, dirname } from 'node:path';
import * as vscode from 'vscode';
import { plural } from '../../adapter/common/format';
import { type Host, LaunchError, prepareLaunch, readAttributes } from '../../adapter/launch';
import { toLocation } from '../common/locations';
import { DEBUG_TYPE, type LaunchProblems, type Services } from '../common/services';
import {
  attributeFor,
  configurationFor,
  namesNoFile,
  OPEN_FILE_CONFIGURATION,
  substitute,
} from '../project/configurations';
import { placeOf, readConfigurations } from '../project/launch-json';
import type { BootTargets } from './boot-target';

const NOTHING_TO_BOOT =
  'Bootscope has nothing to boot. Open an assembly source or a disk image, or set "program" or "disk" in launch.json.';

/** F5, with or without launch.json. */
export function registerLaunching(
  { context, host }: Services,
  targets: BootTargets,
  problems: LaunchProblems,
): void {
  const provider: vscode.DebugConfigurationProvider = {
    async resolveDebugConfiguration(_folder, configuration) {
      const bootsOpenFile = configuration.program === '${file}';
      if (!namesNoFile(configuration) && !bootsOpenFile) return configuration;
      const file = await targets.choose();
      if (!file) return void vscode.window.showErrorMessage(NOTHING_TO_BOOT);
      if (!bootsOpenFile) return configurationToBoot(file, configuration);
      const named = { ...configuration, program: undefined, [attributeFor(file)]: file };
      return substitute(named, placeOf(file));
    },
    async resolveDebugConfigurationWithSubstitutedVariables(folder, configuration) {
      const named: unknown = configuration.program ?? configuration.disk;
      const cwd = String(configuration.cwd ?? folder?.uri.fsPath ?? dirname(String(named)));
      const error = tryLaunch(configuration, cwd, host);
      problems.setLaunchDiagnostics([]);
      // An error with a place in the source needs no dialog; the adapter reports the others.
      if (error && (await reportLaunchError(error, problems))) return undefined;
      return { ...(panelsOpenBelow() && { internalConsoleOptions: 'neverOpen' }), ...configuration, cwd };
    },
  };
  context.subscriptions.push(
    vscode.debug.registerDebugConfigurationProvider(DEBUG_TYPE, provider),
    vscode.commands.registerCommand('bootscope.debugFile', async (uri?: vscode.Uri) => {
      const file = await targets.named(uri);
      const configuration = file ? configurationToBoot(file) : OPEN_FILE_CONFIGURATION;
      return vscode.debug.startDebugging(uri && vscode.workspace.getWorkspaceFolder(uri), configuration);
    }),
  );
}

/** The Debug Console would then cover them, since it has the same place. */
function panelsOpenBelow(): boolean {
  const panels = vscode.workspace.getConfiguration('bootscope.panels');
  return panels.get('openOnStart') === true && panels.get('location') === 'below';
}

function configurationToBoot(file: string, chosen?: vscode.DebugConfiguration): vscode.DebugConfiguration {
  const place = placeOf(file);
  const configuration = substitute(configurationFor(readConfigurations(place), place, chosen), place);
  return { cwd: place.folder, ...configuration, ...OPEN_FILE_CONFIGURATION, name: basename(file) };
}

function tryLaunch(
  configuration: vscode.DebugConfiguration,
  cwd: string,
  host: Host,
): LaunchError | undefined {
  try {
    prepareLaunch(readAttributes(configuration, cwd), host).disk.close();
    return undefined;
  } catch (error) {
    if (error instanceof LaunchError) return error;
    throw error;
  }
}

/** Lists the errors in Problems and goes to the first. False if none has a place in a source. */
export async function reportLaunchError(
  { diagnostics }: LaunchError,
  problems: LaunchProblems,
  outcome = 'Not started',
): Promise<boolean> {
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  if (errors.length === 0) return false;
  problems.setLaunchDiagnostics(diagnostics);
  const { uri, range } = toLocation(errors[0].span);
  const shown = vscode.window.visibleTextEditors.find(
    ({ document }) => document.uri.toString() === uri.toString(),
  );
  await vscode.commands.executeCommand('workbench.panel.markers.view.focus');
  await vscode.window.showTextDocument(uri, {
    selection: new vscode.Range(range.start, range.start),
    viewColumn: shown?.viewColumn ?? vscode.ViewColumn.One,
  });
  vscode.window.setStatusBarMessage(`$(error) ${outcome}: ${plural(errors.length, 'error')}`, 8000);
  return true;
}
