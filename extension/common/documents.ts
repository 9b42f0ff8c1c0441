// The assembler and the debugger know files by their paths. A buffer that was never saved gets a path that stands in.
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import * as vscode from 'vscode';
import { isSamePath } from '../../adapter/common/paths';

/** Ours, and those under which other extensions claim `.S` and `.asm`. The manifest lists them too. */
export const LANGUAGE_IDS = [
  'gas',
  'nasm',
  'asm',
  'asm-intel-x86-generic',
  'asm-collection',
  'cdt-gdb-asm',
  'x86asm',
  'assembly',
  'masm',
];

export function defaultFolder(): string {
  return vscode.workspace.workspaceFolders?.at(0)?.uri.fsPath ?? homedir();
}

export function filePath({ scheme, fsPath }: vscode.Uri): string {
  // `code new.S` opens an unsaved buffer that already knows where it will be saved.
  return scheme !== 'untitled' || isAbsolute(fsPath)
    ? fsPath
    : join(defaultFolder(), `${fsPath} (unsaved).S`);
}

/** Undefined for what cannot take part in a build: an output channel, a diff's old side, a scratch note. */
export function pathOf({ uri, languageId }: vscode.TextDocument): string | undefined {
  const takesPart = uri.scheme === 'file' || (uri.scheme === 'untitled' && LANGUAGE_IDS.includes(languageId));
  return takesPart ? filePath(uri) : undefined;
}

export function documentAt(path: string): vscode.TextDocument | undefined {
  return vscode.workspace.textDocuments.find((document) => {
    const own = pathOf(document);
    return own !== undefined && isSamePath(own, path);
  });
}

export function uriOf(path: string): vscode.Uri {
  const document = documentAt(path);
  return document?.isUntitled ? document.uri : vscode.Uri.file(path);
}
