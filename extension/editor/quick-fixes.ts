import { dirname } from 'node:path';
import * as vscode from 'vscode';
import { errorMessage } from '../../adapter/common/format';
import { isSamePath } from '../../adapter/common/paths';
import type { Diagnostic } from '../../assembler';
import { filePath } from '../common/documents';
import { SOURCE_FILES, toLocation, toRange } from '../common/locations';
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

/** The assembler's own fixes first, then those that change launch.json. */
export function registerQuickFixes(builds: BuildCache): vscode.Disposable[] {
  const provideCodeActions = (
    document: vscode.TextDocument,
    range: vscode.Range,
    context: vscode.CodeActionContext,
  ) => {
    const build = builds.get(document);
    if (!build) return undefined;
    const actions = new Map<string, vscode.CodeAction>();
    for (const diagnostic of build.assembly.diagnostics) {
      const { span, message } = diagnostic;
      if (!isSamePath(span.file, filePath(document.uri)) || !toRange(span).intersection(range)) continue;
      for (const action of [...sourceEdits(diagnostic), ...launchEdits(diagnostic, build.path)]) {
        action.diagnostics = context.diagnostics.filter((shown) => shown.message === message);
        // An error in a macro's body comes once for each call.
        actions.set(`${action.title} ${action.edit ? `${span.line}:${span.column}` : ''}`, action);
      }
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

function sourceEdits({ fixes = [] }: Diagnostic): vscode.CodeAction[] {
  return fixes.map(({ title, span, text }, index) => {
    const action = new vscode.CodeAction(title, vscode.CodeActionKind.QuickFix);
    const { uri, range } = toLocation(span);
    action.edit = new vscode.WorkspaceEdit();
    action.edit.replace(uri, range, text);
    action.isPreferred = index === 0;
    return action;
  });
}

/** For what the build, not the source, has to supply. */
function launchEdits({ cause }: Diagnostic, program: string): vscode.CodeAction[] {
  if (cause?.kind !== 'undefined-symbol' && cause?.kind !== 'missing-include') return [];
  // No build can define a label that belongs to one part of the source.
  if (cause.kind === 'undefined-symbol' && !/^[a-z_]\w*$/i.test(cause.name)) return [];
  const title = FIXES[cause.kind].title(cause.name);
  const action = new vscode.CodeAction(title, vscode.CodeActionKind.QuickFix);
  action.command = { title, command: FIXES[cause.kind].command, arguments: [program, cause.name] };
  return [action];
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
