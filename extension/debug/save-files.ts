import { basename } from 'node:path';
import * as vscode from 'vscode';
import { byteSize } from '../../adapter/common/byte-size';
import { errorMessage } from '../../adapter/common/format';
import { isSamePath, withoutExtension } from '../../adapter/common/paths';
import { type Launch, LaunchError, prepareLaunch } from '../../adapter/launch';
import { InputGuard, type OutputFile, writeAll } from '../../adapter/node/output-file';
import { writeDisk } from '../../adapter/node/write-disk';
import { SECTOR_SIZE } from '../../emulator';
import { withoutLinks } from '../common/notifications';
import type { LaunchProblems, Services } from '../common/services';
import type { BootTargets } from './boot-target';
import { reportLaunchError } from './launch-errors';

interface Product {
  title: string;
  extension: string;
  /** Throws if the launch has no such thing. */
  from(launch: Launch, path: string): { size: number; write(file: OutputFile): void };
}

const PRODUCTS: Record<string, Product> = {
  'bootscope.saveBinary': {
    title: 'Save Binary',
    extension: 'bin',
    from({ images }, source) {
      const bytes = images.find(({ path, debugInfo }) => isSamePath(path, source) && debugInfo)?.bytes;
      if (!bytes) throw new LaunchError(`${basename(source)} is not an assembly source.`);
      return { size: bytes.length, write: (file) => writeAll(file, bytes) };
    },
  },
  'bootscope.saveDiskImage': {
    title: 'Save Disk Image',
    extension: 'img',
    from: ({ disk }) => ({ size: disk.sectorCount * SECTOR_SIZE, write: (file) => writeDisk(disk, file) }),
  },
};

/** Commands that write what F5 would boot. */
export function registerSaveFiles(services: Services, targets: BootTargets, problems: LaunchProblems): void {
  for (const [command, product] of Object.entries(PRODUCTS)) {
    const run = async (uri?: vscode.Uri) => {
      try {
        await save(product, await targets.named(uri), services);
      } catch (error) {
        if (error instanceof LaunchError && (await reportLaunchError(error, problems, 'Not saved'))) return;
        void vscode.window.showErrorMessage(withoutLinks(`Nothing was saved. ${errorMessage(error)}`));
      }
    };
    services.context.subscriptions.push(vscode.commands.registerCommand(command, run));
  }
}

async function save(product: Product, path: string | undefined, { host, builds }: Services): Promise<void> {
  if (path === undefined) throw new LaunchError('Open an assembly source first.');
  const guard = new InputGuard(host, 'That path');
  const launch = prepareLaunch(builds.attributesFor(path), guard.host);
  try {
    const contents = product.from(launch, path);
    const target = await vscode.window.showSaveDialog({
      title: product.title,
      defaultUri: vscode.Uri.file(`${withoutExtension(path)}.${product.extension}`),
    });
    if (!target) return;
    if (target.scheme !== 'file')
      throw new LaunchError('Choose a folder on the machine that has the source.');
    guard.write(target.fsPath, launch.attributes, (file) => contents.write(file));
    void vscode.window.showInformationMessage(
      withoutLinks(`Saved ${basename(target.fsPath)}, ${byteSize(contents.size)}.`),
    );
  } finally {
    launch.disk.close();
  }
}
