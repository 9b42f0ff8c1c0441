import * as vscode from 'vscode';
import { equalBytes } from '../../adapter/common/bytes';
import { errorMessage } from '../../adapter/common/format';
import type { DebugRun } from '../../adapter/debugger';
import type { ActiveRun, Services } from '../common/services';

const RESTART_HERE = 'bootscope.restartHere';
const TITLE = 'Restart and Come Back Here';

/** Keeps the arrow on its line while a running program's source is edited, and offers to run the new text. */
export function registerEditedSources({ context, runs, builds }: Services): void {
  const status = vscode.window.createStatusBarItem('edited', vscode.StatusBarAlignment.Left);
  status.name = 'Bootscope: Edited Source';
  status.text = '$(debug-restart) Edited: restart here';
  status.tooltip = 'The machine still runs the old bytes. Boot the new ones, and come back to this line.';
  status.command = RESTART_HERE;
  const offered = new WeakSet<DebugRun>();
  /** The run whose call stack, as VS Code has it, was fetched before the latest edit. */
  let outdated: ActiveRun | undefined;

  const offerRestart = async () => {
    const active = runs.current;
    if (!active || !runsOldBytes(active, builds)) return status.hide();
    status.show();
    if (offered.has(active.run)) return;
    offered.add(active.run);
    const message = 'The source has changed, and the machine still runs the old bytes.';
    if (await vscode.window.showInformationMessage(message, TITLE)) await restartHere(runs.current);
  };

  const noteEdit = ({ document, contentChanges }: vscode.TextDocumentChangeEvent) => {
    const isRunning = contentChanges.length > 0 && runs.current?.session.sources.has(document.uri.fsPath);
    if (isRunning) outdated = runs.current;
  };

  // VS Code moves the arrow with the text, but draws it at the old line when it shows the file again.
  // Asking it to fetch the stack moves the cursor too, so that is not done while the user types.
  const redrawArrow = (editor: vscode.TextEditor | undefined) => {
    if (!editor || !outdated?.session.sources.has(editor.document.uri.fsPath) || outdated.run.running) return;
    outdated.session.invalidateStack();
    outdated = undefined;
  };

  context.subscriptions.push(
    status,
    vscode.commands.registerCommand(RESTART_HERE, () => restartHere(runs.current)),
    vscode.workspace.onDidChangeTextDocument(noteEdit),
    vscode.window.onDidChangeActiveTextEditor(redrawArrow),
    builds.onDidChange(() => void offerRestart()),
    runs.onDidChangeCurrent(() => {
      outdated = undefined;
      status.hide();
    }),
    runs.onDidCreate((run) => run.on('stopped', () => (outdated = undefined))),
  );
}

/** An edit to a comment needs no restart, and a source with errors cannot have one. */
function runsOldBytes({ run, session }: ActiveRun, builds: Services['builds']): boolean {
  session.sources.refresh();
  if (!session.sources.areEdited) return false;
  return vscode.workspace.textDocuments.some((document) => {
    const build = builds.get(document);
    const path = build && session.sources.launchedPath(build.path);
    const image = run.launch.images.find((each) => each.path === path && each.role !== 'bundled');
    return build?.assembly.ok && image && !equalBytes(image.bytes, build.assembly.bytes);
  });
}

async function restartHere(active: ActiveRun | undefined): Promise<void> {
  try {
    await active?.session.restartHere();
  } catch (error) {
    void vscode.window.showErrorMessage(`Not restarted. ${errorMessage(error)}`);
  }
}
