import * as vscode from 'vscode';
import { describeForeign, describeStatus, type Status } from '../language/status';
import type { BuildCache, Outcome } from '../project/build-cache';

export function registerStatusItem(builds: BuildCache): vscode.Disposable[] {
  const item = vscode.window.createStatusBarItem('bytesFree', vscode.StatusBarAlignment.Right, 101);
  item.name = 'Bootscope: Bytes Free';
  const update = () => {
    // With the focus in a panel there is no active editor, but the source is still in view.
    const { document } = vscode.window.activeTextEditor ?? vscode.window.visibleTextEditors[0] ?? {};
    const outcome = document && builds.outcomeFor(document);
    if (!outcome) return item.hide();
    const { text, tooltip, isProblem } = statusOf(outcome);
    item.text = `$(${isProblem ? 'error' : 'chip'}) ${text}`;
    item.tooltip = tooltip;
    item.backgroundColor = isProblem ? new vscode.ThemeColor('statusBarItem.warningBackground') : undefined;
    item.command = isProblem ? 'workbench.actions.view.problems' : undefined;
    if (outcome.kind === 'built') item.command ??= 'bootscope.showSector';
    item.show();
  };
  return [item, builds.onDidSettle(update), vscode.window.onDidChangeActiveTextEditor(update)];
}

function statusOf(outcome: Outcome): Status {
  if (outcome.kind === 'built') return describeStatus(outcome.build.assembly);
  if (outcome.kind === 'failed') return { text: 'Not assembled', tooltip: outcome.message, isProblem: true };
  return describeForeign(outcome.foreign);
}
