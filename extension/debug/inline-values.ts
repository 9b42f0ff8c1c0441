import * as vscode from 'vscode';
import { inlineValuesIn } from '../../adapter/dap/annotations';
import { filePath } from '../common/documents';
import type { ActiveRuns, LinesWithValues } from '../common/services';
import type { BuildCache } from '../project/build-cache';

/**
 * Drawn between the code and its comment. VS Code's own inline values go at the end of the line, which in
 * commented assembly beside a panel is out of view.
 */
export class InlineValues implements LinesWithValues, vscode.Disposable {
  private readonly drawn = new vscode.EventEmitter<void>();
  readonly onDidDraw = this.drawn.event;
  private readonly style = vscode.window.createTextEditorDecorationType({
    after: {
      margin: '0 0 0 1ch',
      color: new vscode.ThemeColor('editor.foreground'),
      backgroundColor: new vscode.ThemeColor('editor.inlineValuesBackground'),
    },
  });
  private readonly shown = new WeakMap<vscode.TextDocument, vscode.DecorationOptions[]>();
  private readonly subscriptions: vscode.Disposable[];
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly runs: ActiveRuns,
    private readonly builds: BuildCache,
  ) {
    const drawSoon = () => this.drawSoon();
    this.subscriptions = [
      this.drawn,
      this.style,
      runs.onDidCreate((run) => {
        for (const event of ['stopped', 'continued', 'changed'] as const) run.on(event, drawSoon);
      }),
      runs.onDidChangeCurrent(drawSoon),
      builds.onDidSettle(() => runs.current && drawSoon()),
      vscode.window.onDidChangeVisibleTextEditors(drawSoon),
    ];
  }

  dispose(): void {
    clearTimeout(this.timer);
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  areOn(document: vscode.TextDocument, line: number): boolean {
    return this.shown.get(document)?.some(({ range }) => range.start.line === line - 1) ?? false;
  }

  /** Finding the values replays a little history: not inside the run's own event, and once for a burst of steps. */
  private drawSoon(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      for (const editor of vscode.window.visibleTextEditors) {
        const decorations = this.decorationsFor(editor.document);
        this.shown.set(editor.document, decorations);
        editor.setDecorations(this.style, decorations);
      }
      this.drawn.fire();
    }, 40);
  }

  private decorationsFor(document: vscode.TextDocument): vscode.DecorationOptions[] {
    const active = this.runs.current;
    const setting = vscode.workspace.getConfiguration('debug', document).get('inlineValues');
    const program = active && setting !== 'off' && setting !== false && this.builds.programFor(document);
    if (!program) return [];
    const file = filePath(document.uri);
    active.session.sources.refresh();
    return inlineValuesIn(active.run, active.session.sources, file).map(({ line, text }) => {
      const end = new vscode.Position(line - 1, program.textOf(file).endOfCode(line));
      return { range: new vscode.Range(end, end), renderOptions: { after: { contentText: text } } };
    });
  }
}
