import { isWindowsPath, relativePath } from '../../adapter/common/paths';

/** The path as launch.json should hold it, so that the file works on another machine. */
export function portablePath(folder: string, path: string): string {
  const way = relativePath(folder, path);
  if (isWindowsPath(way)) return way;
  const steps = way === '.' ? [] : way.split(isWindowsPath(folder) ? '\\' : '/');
  return ['${workspaceFolder}', ...steps].join('/');
}
