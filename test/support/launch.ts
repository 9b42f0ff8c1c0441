import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { prepareLaunch, readAttributes } from '../../adapter/launch';
import { createNodeHost } from '../../adapter/node/node-host';

export const EXAMPLES = fileURLToPath(new URL('../../examples', import.meta.url));
export const EXAMPLE_BOOT1 = join(EXAMPLES, 'boot1', 'boot1.S');

const bundledDirectory = join(EXAMPLES, 'bundled');
export const testHost = createNodeHost({ bundledDirectory });

/** Attributes are written as in launch.json; their paths count from the program's folder. */
export function launchFile(path, attributes = {}, host = testHost) {
  return prepareLaunch(readAttributes({ program: path, ...attributes }, dirname(path)), host);
}

/** The source exists only in memory, alone in its folder. */
export function launchSource(text, attributes = {}, fileName = 'test.s') {
  const path = join(tmpdir(), 'bootscope-in-memory', fileName);
  const host = createNodeHost({ bundledDirectory, unsaved: (file) => (file === path ? text : undefined) });
  return launchFile(path, attributes, host);
}

/** Writes `{ 'relative/name': contents }` to a folder that lasts until the test ends, and gives its path. */
export function temporaryFolder(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'bootscope-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}
