import * as vscode from 'vscode';
import { withCommas } from '../../adapter/common/format';
import { isSamePath } from '../../adapter/common/paths';
import { lineCountsOf } from '../../adapter/dap/annotations';
import { pathOf } from '../common/documents';
import type { Services } from '../common/services';
import { Toggle } from '../common/toggle';

type LineCount = { file: string; line: number; count: number };

/** Shades the lines that have run up to the present stop, each with its count. */
export function registerLineShading({ context, runs, builds }: Services): void {
  const shade = vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: new vscode.ThemeColor('bootscope.lineThatRanBackground'),
  });
  const countColumn = vscode.window.createTextEditorDecorationType({});
  let counts: LineCount[] = [];
  let latestRequest = 0;

  const draw = () => {
    for (const editor of vscode.window.visibleTextEditors) {
      const path = pathOf(editor.document);
      const own = counts.filter(({ file }) => path && isSamePath(file, path));
      editor.setDecorations(
        shade,
        own.map(({ line }) => new vscode.Range(line - 1, 0, line - 1, 0)),
      );
      editor.setDecorations(countColumn, countDecorations(own, editor.document.lineCount));
    }
  };
  const refresh = async () => {
    const request = ++latestRequest;
    const active = toggle.isOn ? runs.current : undefined;
    if (active?.run.running) return;
    const fresh = active ? await lineCountsOf(active.run, active.session.sources) : [];
    if (request !== latestRequest) return;
    counts = fresh;
    draw();
  };
  const toggle = new Toggle('shadeLinesThatRan', 'bootscope.toggleLinesThatRan', () => void refresh());
  context.subscriptions.push(
    shade,
    countColumn,
    toggle,
    runs.onDidCreate((run) => run.on('stopped', () => void refresh())),
    runs.onDidChangeCurrent(refresh),
    builds.onDidChange(refresh),
    vscode.window.onDidChangeVisibleTextEditors(draw),
  );
}

/** A column before the text. Lines that never ran get an empty cell, which keeps the source aligned. */
function countDecorations(counts: LineCount[], lineCount: number): vscode.DecorationOptions[] {
  if (counts.length === 0) return [];
  const labels = new Map(counts.map(({ line, count }) => [line, `${withCommas(count)}×`]));
  const width = [...labels.values()].reduce((widest, label) => Math.max(widest, label.length), 0);
  const color = new vscode.ThemeColor('editorCodeLens.foreground');
  return Array.from({ length: lineCount }, (_, index) => {
    const contentText = `${(labels.get(index + 1) ?? '').padStart(width, '\u00a0')}\u00a0`;
    return { range: new vscode.Range(index, 0, index, 0), renderOptions: { before: { contentText, color } } };
  });
}
