import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inScratchDirectory } from './gnu';

/** nasm never ends on some sources, such as sections that follow one another in a circle. */
const PATIENCE_MS = 20_000;

/**
 * What nasm makes of `source`: its output file and its warnings. Throws its messages if it rejects it.
 * Options: `path` (default main.asm), `files` (name to contents), `format`, `defines`, `includePaths`, `preIncludes`,
 * `optimization`, and `patience` in milliseconds. The error has `crashed` set if nasm crashed or did not end.
 */
export function runNasm(source, { path = 'main.asm', files = {}, format = 'bin', ...options } = {}) {
  const { defines = {}, includePaths = [], preIncludes = [], patience = PATIENCE_MS } = options;
  const flags = [
    ...(options.optimization === undefined ? [] : [`-O${options.optimization}`]),
    ...Object.entries(defines).map(([name, value]) => `-D${name}=${value}`),
    ...includePaths.map((folder) => `-I${folder}/`),
    ...preIncludes.map((file) => `-P${file}`),
  ];
  return inScratchDirectory({ ...files, [path]: source }, (directory) => {
    const command = ['-f', format, '--limit-passes', '150', ...flags, path, '-o', 'out.bin'];
    const settings = { cwd: directory, encoding: 'utf8', timeout: patience, maxBuffer: 1 << 28 };
    const { status, stderr, error } = spawnSync('nasm', command, settings);
    if (error && error.code !== 'ETIMEDOUT') throw error;
    if (status !== 0)
      throw Object.assign(new Error(stderr), { crashed: status === null || /^panic: /m.test(stderr) });
    return { bytes: new Uint8Array(readFileSync(join(directory, 'out.bin'))), warnings: stderr };
  });
}
