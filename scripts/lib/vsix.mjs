import vsce from '@vscode/vsce';
import { cpSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bundle } from './bundle.mjs';
import { ROOT } from './root.mjs';

const SIZE_LIMIT = 2_000_000;

/** Builds and packs in a folder of its own, so that nothing stale in dist/ is shipped. */
export async function packageExtension(packagePath) {
  const stage = mkdtempSync(join(tmpdir(), 'bootscope-package-'));
  try {
    const files = await vsce.listFiles({ cwd: ROOT, packageManager: vsce.PackageManager.None });
    for (const file of ['.vscodeignore', ...files.filter((name) => !name.startsWith('dist/'))]) {
      cpSync(join(ROOT, file), join(stage, file));
    }
    // The repository's README is for someone with a clone. This page is for someone who has installed it.
    cpSync(join(ROOT, 'extension/details.md'), join(stage, 'README.md'));
    await bundle(join(stage, 'dist'));
    await vsce.createVSIX({
      cwd: stage,
      packagePath,
      dependencies: false,
      allowMissingRepository: true,
      rewriteRelativeLinks: false,
    });
  } finally {
    rmSync(stage, { recursive: true });
  }
  const { size } = statSync(packagePath);
  if (size >= SIZE_LIMIT) throw new Error(`${packagePath} has ${size} bytes; the limit is ${SIZE_LIMIT}.`);
}
