import { basename, dirname, join } from 'node:path';
import { isSamePath } from '../../adapter/common/paths';
import type { Host } from '../../adapter/launch';
import { decodeSource } from '../../assembler';
import { isGnuSource } from './paths';

const MOST_SOURCES_READ = 200;

export function readText(host: Host, path: string): string | undefined {
  try {
    const bytes = host.readFile(path);
    return bytes && decodeSource(bytes);
  } catch {
    return undefined;
  }
}

/** Sources beside the file, or one folder up, with an include of its name. */
export function findIncluders(host: Host, path: string): string[] {
  const name = basename(path);
  const includesIt = (source: string) =>
    [...(readText(host, source) ?? '').matchAll(/^[ \t]*(?:#[ \t]*|\.)include[ \t]*["<]([^">\n]+)/gim)].some(
      ([, included]) => included.split(/[\\/]/).at(-1) === name,
    );
  return [dirname(path), dirname(dirname(path))]
    .flatMap((folder) => host.listDirectory(folder).map((entry) => join(folder, entry)))
    .filter((source) => isGnuSource(source) && !isSamePath(source, path))
    .slice(0, MOST_SOURCES_READ)
    .filter(includesIt);
}
