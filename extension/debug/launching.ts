import { basename, dirname } from 'node:path';
import * as vscode from 'vscode';
import { plural } from '../../adapter/common/format';
import { type Host, LaunchError, prepareLaunch, readAttributes } from '../../adapter/launch';
import { LANGUAGE_IDS, toLocation } from '../common/locations';
import { type Builds, DEBUG_TYPE, type LaunchProblems, type Services } from '../common/services';
import {
  configurationFor,
  namesNoFile,
  OPEN_FILE_CONFIGURATION,
  substitute,
} from '../project/configurations';
import { placeOf, readConfigurations } from '../project/launch-json';
import { isGnuSource } from '../project/paths';

/** F5, with or without launch.json. */
export function registerLaunching({ context, host, builds }: Services, problems: LaunchProblems): void {
  const provider: vscode.DebugConfigurationProvider = {
    resolveDebugConfiguration(_folder, configuration) {
      if (!namesNoFile(configuration)) return configuration;
      const file = openSource(builds);
      if (file) return configurationToBoot(file, configuration);
      void vscode.window.showErrorMessage(
        'Bootscope has nothing to boot. Open a .S or .s file that has been saved, or set "program" or "disk" in launch.json.',
      );
      return undefined;
    },
    async resolveDebugConfigurationWithSubstitutedVariables(folder, configuration) {
      const named: unknown = configuration.program ?? configuration.disk;
      const cwd = String(configuration.cwd ?? folder?.uri.fsPath ?? dirname(String(named)));
      const error = tryLaunch(configuration, cwd, host);
      problems.setLaunchDiagnostics([]);
      // An error with a place in the source needs no dialog; the adapter reports the others.
      if (error && (await reportLaunchError(error, problems))) return undefined;
      return { ...configuration, cwd };
    },
  };
  context.subscriptions.push(
    vscode.debug.registerDebugConfigurationProvider(DEBUG_TYPE, provider),
    vscode.commands.registerCommand('bootscope.debugFile', (uri?: vscode.Uri) => {
      const configuration = uri ? configurationToBoot(uri.fsPath) : OPEN_FILE_CONFIGURATION;
      return vscode.debug.startDebugging(uri && vscode.workspace.getWorkspaceFolder(uri), configuration);
    }),
  );
}

/** The source in front of the user, also when the focus is on a panel or on launch.json. */
function openSource(builds: Builds): string | undefined {
  for (const editor of [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors]) {
    if (editor?.document.uri.scheme !== 'file') continue;
    const { uri, languageId } = editor.document;
    const isSource = isGnuSource(uri.fsPath) || LANGUAGE_IDS.includes(languageId);
    const path = builds.get(editor.document)?.path ?? (isSource ? uri.fsPath : undefined);
    if (path) return path;
  }
  return undefined;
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
): Promise<boolean> {
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  if (errors.length === 0) return false;
  problems.setLaunchDiagnostics(diagnostics);
  const { uri, range } = toLocation(errors[0].span);
  const shown = vscode.window.visibleTextEditors.find(({ document }) => document.uri.fsPath === uri.fsPath);
  await vscode.commands.executeCommand('workbench.panel.markers.view.focus');
  await vscode.window.showTextDocument(uri, {
    selection: new vscode.Range(range.start, range.start),
    viewColumn: shown?.viewColumn ?? vscode.ViewColumn.One,
  });
  vscode.window.setStatusBarMessage(`$(error) Not started: ${plural(errors.length, 'error')}`, 8000);
  return true;
}
