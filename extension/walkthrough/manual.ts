import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as vscode from 'vscode';

/** The details page cannot link to files in the extension, so a command lists the pages that it ships. */
export async function openManual({ extensionPath }: vscode.ExtensionContext): Promise<void> {
  const folder = join(extensionPath, 'docs');
  const pages = readdirSync(folder)
    .filter((name) => name.endsWith('.md'))
    .map((name) => {
      const path = join(folder, name);
      return { path, label: /^# (.*)/.exec(readFileSync(path, 'utf8'))?.[1] ?? name, description: name };
    });
  const page = await vscode.window.showQuickPick(pages, {
    title: 'Bootscope Manual',
    matchOnDescription: true,
  });
  if (page) await vscode.commands.executeCommand('markdown.showPreview', vscode.Uri.file(page.path));
}
