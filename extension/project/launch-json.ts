import { parse } from 'jsonc-parser';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as vscode from 'vscode';
import { type Configuration, editConfiguration, listConfigurations, type Place } from './configurations';
import { unsavedText } from './editor-host';

/** A file outside every open folder keeps its launch.json in its own folder, where it also works once that is opened. */
export function placeOf(file: string): Place {
  const folder =
    vscode.workspace.getWorkspaceFolder(vscode.Uri.file(file))?.uri.fsPath ??
    (isFolder(file) ? file : dirname(file));
  return { folder, file };
}

const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

function launchJsonPath({ folder }: Place): string {
  return join(folder, '.vscode', 'launch.json');
}

function readLaunchJson(place: Place): string {
  const path = launchJsonPath(place);
  try {
    return unsavedText(path) ?? readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** From launch.json as it now stands, else from the `launch` of the workspace file or the settings. */
export function readConfigurations(place: Place): Configuration[] {
  const own = listConfigurations(parse(readLaunchJson(place)));
  if (own.length > 0) return own;
  return listConfigurations(vscode.workspace.getConfiguration('launch', vscode.Uri.file(place.file)));
}

/** Changes the entry that boots `program`, making the entry and the file if need be. */
export async function updateLaunchJson(
  program: string,
  change: (configuration: Configuration) => void,
  own?: { name: string },
): Promise<void> {
  const place = placeOf(program);
  const uri = vscode.Uri.file(launchJsonPath(place));
  if (!existsSync(uri.fsPath)) await vscode.workspace.fs.writeFile(uri, new Uint8Array());
  const document = await vscode.workspace.openTextDocument(uri);
  const text = editConfiguration(document.getText(), place, change, own);
  const edit = new vscode.WorkspaceEdit();
  edit.replace(uri, new vscode.Range(0, 0, document.lineCount, 0), text);
  const saved = (await vscode.workspace.applyEdit(edit)) && (!document.isDirty || (await document.save()));
  if (!saved) throw new Error(`Could not write ${uri.fsPath}.`);
}
