import type { Files } from '../common/files';
import { resolvePath } from '../common/paths';

const MOST_ENTRIES = 5000;
const DEEPEST = 8;
/** Other people's code, and the tools that build ours. */
const SKIPPED = /^(?:\.|node_modules$|toolchains?$|cross$|(?:gcc|binutils|gdb|qemu|bochs)-\d|incremental$)/i;

export interface Tree extends Files {
  /** Equal for two names of one file. */
  identityOf(path: string): string | undefined;
}

export interface Entry {
  path: string;
  size: number;
  modified: number;
  /** 0 in the folder itself. */
  depth: number;
}

/** The files under a folder, nearest first, as far as the limits go. Links are followed, each folder once. */
export function walk(root: string, tree: Tree, deepest = DEEPEST): { files: Entry[]; isCut: boolean } {
  const files: Entry[] = [];
  const seen = new Set([tree.identityOf(root)]);
  const queue = [{ folder: root, depth: 0 }];
  let left = MOST_ENTRIES;
  for (const { folder, depth } of queue) {
    for (const name of tree.listDirectory(folder).sort()) {
      if (SKIPPED.test(name)) continue;
      if (left-- === 0) return { files, isCut: true };
      const path = resolvePath(folder, name);
      const facts = tree.factsOf(path);
      if (facts?.isFolder === false) files.push({ path, size: facts.size, modified: facts.modified, depth });
      const identity = facts?.isFolder && depth < deepest ? tree.identityOf(path) : undefined;
      if (identity === undefined || seen.has(identity)) continue;
      seen.add(identity);
      queue.push({ folder: path, depth: depth + 1 });
    }
  }
  return { files, isCut: false };
}

export function subfolders(folder: string, files: Files): string[] {
  return files
    .listDirectory(folder)
    .filter((name) => !SKIPPED.test(name))
    .sort()
    .slice(0, MOST_ENTRIES / 10)
    .map((name) => resolvePath(folder, name))
    .filter((path) => files.factsOf(path)?.isFolder);
}
