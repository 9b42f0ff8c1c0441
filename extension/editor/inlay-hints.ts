import * as vscode from 'vscode';
import { filePath } from '../common/documents';
import { SOURCE_FILES } from '../common/locations';
import { Toggle } from '../common/toggle';
import type { LinesWithValues } from '../common/services';
import { describeBytes, displayWidth, entriesByLine } from '../language/line-bytes';
import type { BuildCache } from '../project/build-cache';

/** The hints stand in one column, as in a listing: after the longest line, or here at the latest. */
const LAST_COLUMN = 78;

export function registerInlayHints(builds: BuildCache, inlineValues: LinesWithValues): vscode.Disposable[] {
  const changed = new vscode.EventEmitter<void>();
  const toggle = new Toggle('showAddressesAndBytes', 'bootscope.toggleAddressesAndBytes', () =>
    changed.fire(),
  );

  const hintedLines = (document: vscode.TextDocument) => {
    const assembly = toggle.isOn ? builds.get(document)?.assembly : undefined;
    // After an error, later addresses are guesses.
    if (!assembly?.ok) return [];
    // A line with an inline value goes without: its spacer would push the value out of view.
    return [...entriesByLine(assembly, filePath(document.uri))]
      .filter(([number]) => number <= document.lineCount && !inlineValues.areOn(document, number))
      .map(([number, entries]) => ({
        line: document.lineAt(number - 1),
        label: () => describeBytes(assembly, entries),
      }));
  };

  const provideInlayHints = (document: vscode.TextDocument, { start, end }: vscode.Range) =>
    hintedLines(document)
      .filter(({ line }) => line.lineNumber >= start.line && line.lineNumber <= end.line)
      .map(({ line, label }) => new vscode.InlayHint(line.range.end, label()));

  // Blanks inside a hint would take the theme's background for hints, and show as a long bar.
  const spacer = vscode.window.createTextEditorDecorationType({});
  const align = () => {
    for (const editor of vscode.window.visibleTextEditors) {
      const lines = hintedLines(editor.document).map(({ line }) => line);
      editor.setDecorations(spacer, spacersAfter(lines, Number(editor.options.tabSize)));
    }
  };

  return [
    changed,
    toggle,
    spacer,
    changed.event(align),
    inlineValues.onDidDraw(() => changed.fire()),
    builds.onDidSettle(() => changed.fire()),
    vscode.window.onDidChangeVisibleTextEditors(align),
    vscode.window.onDidChangeTextEditorOptions(align),
    vscode.languages.registerInlayHintsProvider(SOURCE_FILES, {
      provideInlayHints,
      onDidChangeInlayHints: changed.event,
    }),
  ];
}

function spacersAfter(lines: vscode.TextLine[], tabSize: number): vscode.DecorationOptions[] {
  const widths = lines.map(({ text }) => displayWidth(text, tabSize));
  const column = Math.min(
    widths.reduce((widest, width) => Math.max(widest, width), 0),
    LAST_COLUMN,
  );
  return lines.map(({ range }, index) => {
    const margin = `0 0 0 ${Math.max(column - widths[index], 0) + 2}ch`;
    return { range, renderOptions: { after: { contentText: '', margin } } };
  });
}
