import { directoryPart, filePart, matchesGlob } from './words';

/** What functions see of the Makefile's folder. A path may be relative to it. */
export interface Folder {
  resolve(path: string): string;
  list(path: string): string[];
  isFolder(path: string): boolean;
}

export function findFiles(pattern: string, folder: Folder): string[] {
  const written = directoryPart(pattern);
  const directories = written.includes('*')
    ? findFiles(written.slice(0, -1), folder)
        .filter((path) => folder.isFolder(path))
        .map((path) => `${path}/`)
    : [written];
  return directories.flatMap((directory) => {
    const names = folder.list(directory || '.').filter((name) => matchesGlob(filePart(pattern), name));
    return names.sort().map((name) => directory + name);
  });
}
