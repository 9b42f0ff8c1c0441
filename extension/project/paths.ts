import { isWindowsPath, relativePath } from '../../adapter/common/paths';

/** The path as launch.json should hold it, so that the file works on another machine. */
export function portablePath(folder: string, path: string): string {
  const way = relativePath(folder, path);
  if (isWindowsPath(way)) return way;
  const steps = way === '.' ? [] : way.split(isWindowsPath(folder) ? '\\' : '/');
  return ['${workspaceFolder}', ...steps].join('/');
}

/** Not `.asm`: that is nearly always for another assembler, and is assembled only on F5. */
export function isGnuSource(path: string): boolean {
  return /\.sx?$/i.test(path);
}
