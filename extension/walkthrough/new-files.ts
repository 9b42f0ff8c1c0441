import { existsSync } from 'node:fs';
import { join, parse } from 'node:path';
import * as vscode from 'vscode';
import { defaultFolder } from '../common/documents';

const STARTING_POINTS = [
  {
    label: 'GNU as',
    description: 'movw $greeting,%si',
    detail: 'AT&T syntax, as in FreeBSD and Linux',
    extensions: ['S', 's'],
  },
  {
    label: 'NASM',
    description: 'mov si, greeting',
    detail: 'Intel syntax, as in most tutorials',
    extensions: ['asm', 'nasm', 'nas', 's'],
  },
];

export function examplePath({ extensionPath }: vscode.ExtensionContext, ...parts: string[]): string {
  return join(extensionPath, 'examples', ...parts);
}

/** `boot.S`, or else `boot-2.S` and so on. */
function unusedPath(path: string): string {
  const { dir, name, ext } = parse(path);
  let candidate = path;
  for (let number = 2; existsSync(candidate); number++) candidate = join(dir, `${name}-${number}${ext}`);
  return candidate;
}

/** Writes the bytes afresh: a copy would keep the read-only mode of an installed file. */
async function copyAndShow(from: string, to: vscode.Uri): Promise<void> {
  await vscode.workspace.fs.writeFile(to, await vscode.workspace.fs.readFile(vscode.Uri.file(from)));
  await vscode.window.showTextDocument(to, { viewColumn: vscode.ViewColumn.One, preview: false });
}

export async function newBootSector(context: vscode.ExtensionContext): Promise<void> {
  const title = 'New Boot Sector';
  const start = await vscode.window.showQuickPick(STARTING_POINTS, {
    title,
    placeHolder: 'In which syntax?',
  });
  if (!start) return;
  const target = await vscode.window.showSaveDialog({
    title,
    saveLabel: 'Create',
    defaultUri: vscode.Uri.file(unusedPath(join(defaultFolder(), `boot.${start.extensions[0]}`))),
    filters: { [start.label]: start.extensions },
  });
  if (!target) return;
  await copyAndShow(examplePath(context, 'hello', `hello.${start.extensions[0]}`), target);
  await vscode.commands.executeCommand('bootscope.showSector', { keepFocus: true });
}

/** Gives the copy's path. It never replaces a file: beside another boot1.S it gets a folder of its own. */
export async function copyExample(context: vscode.ExtensionContext): Promise<string | undefined> {
  const folders = await vscode.window.showOpenDialog({
    title: 'Copy the boot1 Example to a Folder',
    openLabel: 'Copy Here',
    defaultUri: vscode.Uri.file(defaultFolder()),
    canSelectFiles: false,
    canSelectFolders: true,
  });
  if (!folders) return undefined;
  const folder = folders[0].fsPath;
  const isTaken = existsSync(join(folder, 'boot1.S'));
  const path = join(isTaken ? unusedPath(join(folder, 'boot1-example')) : folder, 'boot1.S');
  await copyAndShow(examplePath(context, 'boot1', 'boot1.S'), vscode.Uri.file(path));
  return path;
}
