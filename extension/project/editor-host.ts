import { realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as vscode from 'vscode';
import { isInside } from '../../adapter/common/paths';
import type { Host } from '../../adapter/launch';
import { createNodeHost } from '../../adapter/node/node-host';
import { documentAt } from '../common/documents';

/** A document without edits is left aside: it lags behind a file that has just changed on the disk. */
export function unsavedText(path: string): string | undefined {
  const document = documentAt(path);
  return document?.isDirty || document?.isUntitled ? document.getText() : undefined;
}

export function createEditorHost(context: vscode.ExtensionContext): Host {
  return createNodeHost({
    bundledDirectory: join(context.extensionPath, 'examples', 'bundled'),
    unsaved: unsavedText,
    allowRead: (path) =>
      vscode.workspace.isTrusted || openFolders().some((folder) => isInside(realpathSync(folder), path)),
  });
}

/** With no folder open, a file's own folder stands in. */
function openFolders(): string[] {
  const { workspaceFolders, textDocuments } = vscode.workspace;
  if (workspaceFolders?.length) return workspaceFolders.map(({ uri }) => uri.fsPath);
  return textDocuments.filter(({ uri }) => uri.scheme === 'file').map(({ uri }) => dirname(uri.fsPath));
}
