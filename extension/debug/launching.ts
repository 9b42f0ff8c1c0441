import { basename, dirname } from 'node:path';
import * as vscode from 'vscode';
import {
  type Host,
  type LaunchAttributes,
  LaunchError,
  prepareLaunch,
  readAttributes,
} from '../../adapter/launch';
import { defaultFolder } from '../common/documents';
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
import { reportLaunchError } from './launch-errors';
import { pickImage } from './pick-image';
import type { ProjectBuilds } from './project-builds';
import { ProjectOffer } from './project-offer';

const NOTHING_TO_BOOT =
  'Bootscope has nothing to boot. Open a source or a disk image, or set "program" or "disk" in launch.json.';

/** F5, with or without launch.json. */
export function registerLaunching(
  { context, host }: Services,
  targets: BootTargets,
  problems: LaunchProblems,
  builds: ProjectBuilds,
): void {
  const offer = new ProjectOffer(host, builds);
  const provider: vscode.DebugConfigurationProvider = {
    async resolveDebugConfiguration(_folder, configuration) {
      const bootsOpenFile = configuration.program === '${file}';
      if (!namesNoFile(configuration) && !bootsOpenFile) return configuration;
      const file = (await targets.choose()) ?? targets.partInFront();
      if (!file) return void vscode.window.showErrorMessage(NOTHING_TO_BOOT);
      if (!bootsOpenFile) return configurationToBoot(file, configuration);
      const named = { ...configuration, program: undefined, [attributeFor(file)]: file };
      return substitute(named, placeOf(file));
    },
    async resolveDebugConfigurationWithSubstitutedVariables(folder, given) {
      const named: unknown = given.program ?? given.disk ?? given.kernel ?? given.cdrom;
      const cwd = String(given.cwd ?? folder?.uri.fsPath ?? dirname(String(named)));
      // A launch that goes to a step must boot just what the step was counted in.
      const asked = 'stopAtStep' in given ? undefined : attributesIfValid(given, cwd);
      const answer = asked ? await offer.settle(asked) : {};
      if (!answer) return undefined;
      const configuration = { ...given, ...answer };
      const attributes = attributesIfValid(configuration, cwd);
      if (attributes && !(await builds.buildFor(attributes, 'Not started'))) return undefined;
      targets.willBoot(attributes);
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
    vscode.commands.registerCommand('bootscope.pickImage', async () => {
      const front = targets.partInFront();
      const folder = front === undefined ? defaultFolder() : placeOf(front).folder;
      const choice = await pickImage(folder, host);
      const scope = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(folder));
      return choice && vscode.debug.startDebugging(scope, { ...OPEN_FILE_CONFIGURATION, ...choice });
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

/** The adapter reports what is wrong with the others. */
function attributesIfValid(
  configuration: vscode.DebugConfiguration,
  cwd: string,
): LaunchAttributes | undefined {
  try {
    return readAttributes(configuration, cwd);
  } catch (error) {
    if (error instanceof LaunchError) return undefined;
    throw error;
  }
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
