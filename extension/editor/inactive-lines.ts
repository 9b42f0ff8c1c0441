import * as vscode from 'vscode';
import { isSamePath } from '../../adapter/common/paths';
import { filePath } from '../common/documents';
import type { BuildCache } from '../project/build-cache';

/** Dims what a false `#if` or `.if` leaves out. */
export function registerInactiveLines(builds: BuildCache): vscode.Disposable[] {
  const dimmed = vscode.window.createTextEditorDecorationType({ opacity: '0.45' });
  const draw = () => {
    for (const editor of vscode.window.visibleTextEditors) {
      const ranges = (builds.get(editor.document)?.assembly.inactive ?? [])
        .filter(({ file }) => isSamePath(file, filePath(editor.document.uri)))
        .map(({ firstLine, lastLine }) => new vscode.Range(firstLine - 1, 0, lastLine, 0));
      editor.setDecorations(dimmed, ranges);
    }
  };
  return [dimmed, builds.onDidSettle(draw), vscode.window.onDidChangeVisibleTextEditors(draw)];
}
