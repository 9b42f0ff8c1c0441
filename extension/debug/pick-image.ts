import { basename, relative } from 'node:path';
import * as vscode from 'vscode';
import type { Host } from '../../adapter/launch';
import { elfFilesAmong } from '../../adapter/launch/project-files';
import { isLinkedElf } from '../../adapter/project/file-kinds';
import { lyingIn } from '../../adapter/project/plan/guessed-plans';
import { bootFileOf } from '../../adapter/project/plan/plan';
import { walk } from '../../adapter/project/walk';
import type { Configuration } from '../project/configurations';
import { placeOf, updateLaunchJson } from '../project/launch-json';
import { portablePath } from '../project/paths';

interface FileItem extends vscode.QuickPickItem {
  path?: string;
}

/** For a project with no Makefile. The choice is saved in launch.json; undefined if the user backs out. */
export async function pickImage(folder: string, host: Host): Promise<Configuration | undefined> {
  const itemFor = (path: string): FileItem => ({
    label: basename(path),
    description: relative(folder, path),
    path,
  });
  const images = lyingIn(folder, host).map(({ setup }) => bootFileOf(setup, host));
  const picked = await vscode.window.showQuickPick<FileItem>(
    [...images.map(itemFor), { label: '$(folder-opened) Another file...' }],
    {
      title: 'Which disk image, CD image or kernel should be booted?',
    },
  );
  if (!picked) return undefined;
  const dialog = { title: 'Boot', defaultUri: vscode.Uri.file(folder) };
  const image = picked.path ?? (await vscode.window.showOpenDialog(dialog))?.at(0)?.fsPath;
  if (image === undefined) return undefined;

  // A kernel brings its own symbols.
  const isKernel = isLinkedElf(image, host);
  const linked = isKernel
    ? []
    : elfFilesAmong(walk(folder, host).files, host).filter((path) => isLinkedElf(path, host));
  const options = {
    title: `Which ELF files tell of the code in ${basename(image)}?`,
    canPickMany: true,
  } as const;
  const items = linked.map((path) => ({ ...itemFor(path), picked: true }));
  const chosen = items.length > 0 ? await vscode.window.showQuickPick(items, options) : [];
  if (!chosen) return undefined;

  const symbols = chosen.flatMap(({ path }) => path ?? []);
  const choice = (spell: (path: string) => string): Configuration => ({
    [isKernel ? 'kernel' : 'disk']: spell(image),
    symbols: symbols.length > 0 ? symbols.map(spell) : undefined,
  });
  const name = basename(image);
  const portable = choice((path) => portablePath(placeOf(folder).folder, path));
  await updateLaunchJson(
    folder,
    (entry) => Object.assign(entry, { kernel: undefined, disk: undefined }, portable),
    { name },
  );
  return { name, program: folder, ...choice((path) => path) };
}
