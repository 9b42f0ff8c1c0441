import * as vscode from 'vscode';
import { plural } from '../../adapter/common/format';
import type { LaunchError } from '../../adapter/launch';
import { toLocation } from '../common/locations';
import type { LaunchProblems } from '../common/services';

/** Lists the errors in Problems and goes to the first. False if none has a place in a source. */
export async function reportLaunchError(
  { diagnostics }: LaunchError,
  problems: LaunchProblems,
  outcome = 'Not started',
): Promise<boolean> {
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  if (errors.length === 0) return false;
  problems.setLaunchDiagnostics(diagnostics);
  await goToError(toLocation(errors[0].span), errors.length, outcome);
  return true;
}

export async function goToError(
  { uri, range }: vscode.Location,
  count: number,
  outcome: string,
): Promise<void> {
  const shown = vscode.window.visibleTextEditors.find(
    ({ document }) => document.uri.toString() === uri.toString(),
  );
  await vscode.commands.executeCommand('workbench.panel.markers.view.focus');
  await vscode.window.showTextDocument(uri, {
    selection: new vscode.Range(range.start, range.start),
    viewColumn: shown?.viewColumn ?? vscode.ViewColumn.One,
  });
  vscode.window.setStatusBarMessage(`$(error) ${outcome}: ${plural(count, 'error')}`, 8000);
}
