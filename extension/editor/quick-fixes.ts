import { dirname } from 'node:path';
import * as vscode from 'vscode';
import { errorMessage } from '../../adapter/common/format';
import { isSamePath } from '../../adapter/common/paths';
import { filePath } from '../common/documents';
import { SOURCE_FILES, toRange } from '../common/locations';
import type { BuildCache } from '../project/build-cache';
import { addDefine, addIncludePath, type Configuration } from '../project/configurations';
import { placeOf, updateLaunchJson } from '../project/launch-json';
import { portablePath } from '../project/paths';

const FIXES = {
  'undefined-symbol': {
    command: 'bootscope.addDefine',
    title: (name: string) => `Define ${name} in launch.json…`,
  },
  'missing-include': {
    command: 'bootscope.addIncludePath',
    title: (name: string) => `Add the folder of ${name} to launch.json…`,
  },
};

/** Fixes for what the build, not the source, has to supply. */
export function registerQuickFixes(builds: BuildCache): vscode.Disposable[] {
  const provideCodeActions = (
    document: vscode.TextDocument,
    range: vscode.Range,
    context: vscode.CodeActionContext,
  ) => {
    const build = builds.get(document);
    const actions = new Map<string, vscode.CodeAction>();
    for (const { cause, span, message } of build?.assembly.diagnostics ?? []) {
      if (cause?.kind !== 'undefined-symbol' && cause?.kind !== 'missing-include') continue;
      if (!isSamePath(span.file, filePath(document.uri)) || !toRange(span).intersection(range)) continue;
      const title = FIXES[cause.kind].title(cause.name);
      const action = new vscode.CodeAction(title, vscode.CodeActionKind.QuickFix);
      action.command = { title, command: FIXES[cause.kind].command, arguments: [build?.path, cause.name] };
      action.diagnostics = context.diagnostics.filter((shown) => shown.message === message);
      actions.set(title, action);
    }
    return [...actions.values()];
  };

  return [
    vscode.languages.registerCodeActionsProvider(
      SOURCE_FILES,
      { provideCodeActions },
      { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] },
    ),
    vscode.commands.registerCommand(FIXES['undefined-symbol'].command, defineSymbol),
    vscode.commands.registerCommand(FIXES['missing-include'].command, findInclude),
  ];
}

async function defineSymbol(program: string, name: string): Promise<void> {
  const value = await vscode.window.showInputBox({ title: `Value of ${name}`, value: '1' });
  if (value !== undefined)
    await save(program, (configuration) => addDefine(configuration, name, value.trim()));
}

async function findInclude(program: string, name: string): Promise<void> {
  const { folder } = placeOf(program);
  const steps = name.split(/[\\/]/).filter((step) => step !== '.' && step !== '..');
  const glob = `**/${steps.join('/').replace(/[*?[\]{}]/g, '[$&]')}`;
  const matches = await vscode.workspace.findFiles(new vscode.RelativePattern(folder, glob), undefined, 50);
  const folders = matches.map(({ fsPath }) => steps.reduce((path) => dirname(path), fsPath));
  const chosen = await chooseFolder(folders.sort(), name);
  if (chosen)
    await save(program, (configuration) => addIncludePath(configuration, portablePath(folder, chosen)));
}

async function chooseFolder(candidates: string[], name: string): Promise<string | undefined> {
  const title = `Folder in which to look for ${name}`;
  if (candidates.length === 1) return candidates[0];
  if (candidates.length > 1) return vscode.window.showQuickPick(candidates, { title });
  const picked = await vscode.window.showOpenDialog({ title, canSelectFiles: false, canSelectFolders: true });
  return picked?.[0].fsPath;
}

async function save(program: string, change: (configuration: Configuration) => void): Promise<void> {
  try {
    await updateLaunchJson(program, change);
  } catch (error) {
    void vscode.window.showErrorMessage(errorMessage(error));
  }
}
