import path from 'node:path';

/** A drive letter or a UNC prefix makes a path a Windows one, whatever we run on. */
export const isWindowsPath = (file: string): boolean => /^(?:[a-z]:[\\/]|\\\\)/i.test(file);

const rulesFor = (sample: string): path.PlatformPath => (isWindowsPath(sample) ? path.win32 : path);

export const baseName = (file: string): string => rulesFor(file).basename(file);

export const directoryOf = (file: string): string => rulesFor(file).dirname(file);

export function resolvePath(directory: string, file: string): string {
  return rulesFor(file) === path.win32
    ? path.win32.resolve(directory, file)
    : rulesFor(directory).resolve(directory, file);
}

export function relativePath(directory: string, file: string): string {
  return rulesFor(directory).relative(directory, file) || '.';
}

/** On Windows, case and the kind of slash make no difference. */
export const isSamePath = (a: string, b: string): boolean => a === b || relativePath(a, b) === '.';

/** Equal for two spellings of one absolute path; on Windows the editor and the user differ in case and slashes. */
export function pathKey(file: string): string {
  const normal = resolvePath(file, '.');
  return isWindowsPath(file) ? normal.toLowerCase() : normal;
}

export function isInside(directory: string, file: string): boolean {
  const relative = relativePath(directory, file);
  return !/^\.\.(?:[\\/]|$)/.test(relative) && !rulesFor(directory).isAbsolute(relative);
}

export const withoutExtension = (file: string): string => file.replace(/(?<=[^\\/])\.[^.\\/]*$/, '');
