import { realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as vscode from 'vscode';
import { isInside, pathKey } from '../../adapter/common/paths';
import type { Host } from '../../adapter/launch';
import { identityOf } from '../../adapter/node/file-identity';
import { createNodeHost } from '../../adapter/node/node-host';
import { pathOf } from '../common/documents';

/** An unsaved buffer has no file to be known by. */
const keyOf = (path: string) => identityOf(path) ?? pathKey(path);

/** A document without edits is left aside: it lags behind a file that has just changed on the disk. */
export function unsavedText(path: string): string | undefined {
  const edited = vscode.workspace.textDocuments.filter(({ isDirty, isUntitled }) => isDirty || isUntitled);
  // An include may name the file through a link, or in another letter case.
  const isTheFile = (other?: string) => other !== undefined && keyOf(other) === keyOf(path);
  return edited.find((document) => isTheFile(pathOf(document)))?.getText();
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
