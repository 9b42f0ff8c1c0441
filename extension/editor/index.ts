import * as vscode from 'vscode';
import type { LinesWithValues, Services } from '../common/services';
import type { BuildCache } from '../project/build-cache';
import { registerAssistance } from './assistance';
import { registerInactiveLines } from './inactive-lines';
import { registerInlayHints } from './inlay-hints';
import { OWN_LANGUAGES, registerLanguageChoice } from './language-choice';
import { registerNavigation } from './navigation';
import { registerQuickFixes } from './quick-fixes';
import { registerStatusItem } from './status-item';

export function registerEditorFeatures(
  { context, host }: Services,
  builds: BuildCache,
  inlineValues: LinesWithValues,
): void {
  context.subscriptions.push(
    ...registerAssistance(builds),
    ...registerNavigation(builds, host),
    ...registerQuickFixes(builds),
    ...registerInlayHints(builds, inlineValues),
    ...registerInactiveLines(builds),
    ...registerStatusItem(builds),
    ...registerLanguageChoice(builds),
  );
  applyTabSize();
}

/** An editor that opened with the window, before the language's defaults were read, can miss them. */
function applyTabSize(): void {
  for (const editor of vscode.window.visibleTextEditors) {
    if (!OWN_LANGUAGES.includes(editor.document.languageId) || editor.options.insertSpaces) continue;
    editor.options = { tabSize: vscode.workspace.getConfiguration('editor', editor.document).get('tabSize') };
  }
}
