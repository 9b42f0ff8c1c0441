import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import * as vscode from 'vscode';

const PATIENCE = 30_000;

export const execute = vscode.commands.executeCommand;
export const root = () => vscode.workspace.workspaceFolders[0].uri.fsPath;

export async function eventually(check) {
  for (const deadline = Date.now() + PATIENCE; ; await sleep(50)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** Writes the files to a new folder in the workspace, and shows the first. */
export async function open(files) {
  const folder = mkdtempSync(join(root(), 'café '));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  const { document } = await vscode.window.showTextDocument(
    vscode.Uri.file(join(folder, Object.keys(files)[0])),
  );
  await vscode.extensions.getExtension('bootscope.bootscope').activate();
  return document;
}

export function positionOf(document, text) {
  assert.ok(document.getText().includes(text), `No "${text}" in the document.`);
  return document.positionAt(document.getText().indexOf(text));
}

/** Edits without saving. */
export async function replace(document, text, replacement) {
  const start = positionOf(document, text);
  const edit = new vscode.WorkspaceEdit();
  edit.replace(document.uri, new vscode.Range(start, start.translate(0, text.length)), replacement);
  assert.ok(await vscode.workspace.applyEdit(edit));
}

/** Waits until the file's problems are on exactly these lines, and gives them. */
export function problemsOn(uri, lines) {
  return eventually(() => {
    const problems = vscode.languages.getDiagnostics(uri);
    assert.deepEqual(
      problems.map(({ range }) => range.start.line + 1),
      lines,
      problems.map(({ message }) => message).join('\n'),
    );
    return problems;
  });
}

export async function tidyUp() {
  await vscode.debug.stopDebugging();
  await eventually(() => assert.equal(vscode.debug.activeDebugSession, undefined));
  vscode.debug.removeBreakpoints(vscode.debug.breakpoints);
  // `saveAll` misses a document that an edit has changed and whose editor has yet to open.
  await Promise.all(
    vscode.workspace.textDocuments.filter(({ isDirty }) => isDirty).map((each) => each.save()),
  );
  await execute('workbench.action.closeAllEditors');
  rmSync(join(root(), '.vscode'), { recursive: true, force: true });
}
