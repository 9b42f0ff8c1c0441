// Paths by the rules of the system that they are from, whatever we run on.

/** A drive letter or a UNC prefix makes a path a Windows one. */
export const isWindowsPath = (file: string): boolean => /^(?:[a-z]:[\\/]|\\\\)/i.test(file);

/** A path without `.`, and without `..` except at the start of a relative one. */
interface ParsedPath {
  /** `/`, `C:\` or `\\server\share\`; empty for a relative path. */
  root: string;
  names: string[];
  isWindows: boolean;
}

/** `\\?\C:\boot` is `C:\boot`, and `\\?\UNC\server\share` is `\\server\share`. */
function withoutLongPrefix(file: string): string {
  return file.replace(/^\\\\\?\\UNC\\/i, '\\\\').replace(/^\\\\\?\\(?=[a-z]:)/i, '');
}

function parse(file: string, isWindows = isWindowsPath(file)): ParsedPath {
  const text = isWindows ? withoutLongPrefix(file.replaceAll('/', '\\')) : file;
  const rootPattern = isWindows ? /^(?:[a-z]:\\|\\\\[^\\]+\\+[^\\]+\\?|\\)/i : /^\//;
  const [written = ''] = rootPattern.exec(text) ?? [];
  const root = isWindows && written !== '' && !written.endsWith('\\') ? `${written}\\` : written;
  return descend({ root, names: [], isWindows }, text.slice(written.length).split(isWindows ? '\\' : '/'));
}

function descend(from: ParsedPath, steps: readonly string[]): ParsedPath {
  const names = [...from.names];
  for (const step of steps) {
    if (step === '' || step === '.') continue;
    if (step !== '..') names.push(step);
    else if (names.length > 0 && names.at(-1) !== '..') names.pop();
    else if (from.root === '') names.push(step);
  }
  return { ...from, names };
}

const format = ({ root, names, isWindows }: ParsedPath): string =>
  root + names.join(isWindows ? '\\' : '/') || '.';

export const baseName = (file: string): string => parse(file).names.at(-1) ?? '';

export function directoryOf(file: string): string {
  const path = parse(file);
  return format({ ...path, names: path.names.slice(0, -1) });
}

export function resolvePath(directory: string, file: string): string {
  const base = parse(directory);
  const path = parse(file, base.isWindows || isWindowsPath(file));
  if (path.root === '') return format(descend(base, path.names));
  // `\boot` is on the drive of the folder that it starts from.
  return format(path.root === '\\' ? { ...path, root: base.root } : path);
}

/** `file` itself where no relative path leads to it, as on another drive. */
export function relativePath(directory: string, file: string): string {
  const base = parse(directory);
  const target = parse(file, base.isWindows || isWindowsPath(file));
  const isSame = (a: string, b = ''): boolean =>
    base.isWindows ? a.toLowerCase() === b.toLowerCase() : a === b;
  if (!isSame(base.root, target.root)) return format(target);
  let shared = 0;
  while (shared < base.names.length && isSame(base.names[shared], target.names.at(shared))) shared++;
  const upwards = base.names.slice(shared).map(() => '..');
  return format({ ...target, root: '', names: [...upwards, ...target.names.slice(shared)] });
}

/** Equal for two spellings of one absolute path; on Windows the editor and the user differ in case and slashes. */
export function pathKey(file: string): string {
  const normal = format(parse(file));
  return isWindowsPath(file) ? normal.toLowerCase() : normal;
}

export const isSamePath = (a: string, b: string): boolean => a === b || pathKey(a) === pathKey(b);

export function isInside(directory: string, file: string): boolean {
  const { root, names } = parse(
    relativePath(directory, file),
    isWindowsPath(directory) || isWindowsPath(file),
  );
  return root === '' && names[0] !== '..';
}

export const withoutExtension = (file: string): string => file.replace(/(?<=[^\\/])\.[^.\\/]*$/, '');
