import * as vscode from 'vscode';
import { pathKey } from '../../adapter/common/paths';
import { isSourcePath } from '../../adapter/launch';
import type { Cursor } from '../../adapter/views';
import { pathOf } from '../common/documents';
import type { Build, Builds } from '../common/services';

/** The source that the user last worked in. It outlasts a click into the panels, where no editor is active. */
export class SourceFocus implements vscode.Disposable {
  private document?: vscode.TextDocument;
  private line?: number;
  private readonly editedFiles = new Set<string>();
  private readonly subscriptions: vscode.Disposable[];

  constructor(
    private readonly builds: Builds,
    private readonly onChange: () => void,
  ) {
    this.subscriptions = [
      vscode.window.onDidChangeActiveTextEditor((editor) => this.follow(editor)),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => this.follow(textEditor)),
      vscode.window.onDidChangeVisibleTextEditors(onChange),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        const path = pathOf(document);
        if (path && contentChanges.length > 0) this.editedFiles.add(pathKey(path));
      }),
      builds.onDidChange(onChange),
    ];
    this.follow(vscode.window.activeTextEditor);
  }

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  get build(): Build | undefined {
    const visible = vscode.window.visibleTextEditors.map(({ document }) => document);
    for (const document of [this.document, ...visible]) {
      const build = document && !document.isClosed ? this.builds.get(document) : undefined;
      if (build) return build;
    }
    return undefined;
  }

  get cursor(): Cursor | undefined {
    const { document, line } = this;
    const file = document && pathOf(document);
    return file && line !== undefined ? { file, line } : undefined;
  }

  /** Whether any of the build's files has been edited since `forgetEdits`. */
  isEdited({ assembly }: Build): boolean {
    return assembly.files.some((file) => this.editedFiles.has(pathKey(file)));
  }

  forgetEdits(): void {
    this.editedFiles.clear();
  }

  /** When the machine moves, it is the one to follow, until the cursor moves again. */
  forgetCursor(): void {
    this.line = undefined;
  }

  private follow(editor: vscode.TextEditor | undefined): void {
    // By name alone: asking for the build would assemble on every keystroke.
    const path = editor && pathOf(editor.document);
    if (!path || !(isSourcePath(path) || /\.(h|inc|mac)$/i.test(path))) return;
    this.document = editor.document;
    this.line = editor.selection.active.line + 1;
    this.onChange();
  }
}
