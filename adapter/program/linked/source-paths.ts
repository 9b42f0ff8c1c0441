import { directoryOf, isInside, isWindowsPath, relativePath, resolvePath } from '../../common/paths';
import { remember } from '../lazy';

export interface SourceSearch {
  /** The folder of the file that has the debug information. */
  folder: string;
  /** From a folder as the debug information names it, to where it is now. */
  sourceMap?: Readonly<Record<string, string>>;
  exists(path: string): boolean;
  haveSameText(a: string, b: string): boolean;
}

/** How far above the ELF file the project's top folder may be. */
const MOST_PARENTS = 5;

const namesIn = (path: string): string[] =>
  path.split(/[\\/]/).filter((name) => !/^(?:\.{0,2}|[a-z]:)$/i.test(name));
const isAbsolute = (path: string): boolean => path.startsWith('/') || isWindowsPath(path);

/** Finds the files that debug information names, which may have been built on another system or in another place. */
export class SourcePaths {
  private readonly known = new Map<string, string>();
  private readonly roots: string[];

  constructor(private readonly search: SourceSearch) {
    const roots = [search.folder];
    while (roots.length <= MOST_PARENTS) roots.push(directoryOf(roots[roots.length - 1]));
    this.roots = [...new Set(roots)];
  }

  /** `buildFolder` is where the compiler ran, if that is known. A file that is nowhere keeps the path that it had. */
  resolve(buildFolder: string, folder: string, name: string): string {
    return remember(this.known, `${buildFolder}\0${folder}\0${name}`, () => {
      const written = isAbsolute(name) || folder === '' ? name : `${folder}/${name}`;
      const named = resolvePath(buildFolder, isAbsolute(written) ? written : written.replaceAll('\\', '/'));
      return this.mapped(named) ?? this.find(named, buildFolder);
    });
  }

  private mapped(named: string): string | undefined {
    const [longest] = Object.entries(this.search.sourceMap ?? {})
      .filter(([from]) => isInside(from, named))
      .sort(([a], [b]) => b.length - a.length)
      .map(([from, to]) => resolvePath(to, namesIn(relativePath(from, named)).join('/')));
    return longest;
  }

  private find(named: string, buildFolder: string): string {
    const { search } = this;
    if (!isAbsolute(named)) {
      const places = this.roots.map((root) => resolvePath(root, named));
      return places.find((place) => search.exists(place)) ?? this.nearby(named, named) ?? places[0];
    }
    const original = this.onThisSystem(named);
    const isThere = search.exists(original);
    if (isThere && isAbsolute(buildFolder) && isInside(buildFolder, search.folder)) return original;
    const copy = this.nearby(named, isAbsolute(buildFolder) ? relativePath(buildFolder, named) : named);
    // In a copy of a project, the copy's file is the one that the user has open.
    return copy !== undefined && (!isThere || copy === original || search.haveSameText(copy, original))
      ? copy
      : original;
  }

  /** MSYS, Cygwin and WSL each have their own names for Windows drives. */
  private onThisSystem(path: string): string {
    const { folder } = this.search;
    if (isWindowsPath(folder) === isWindowsPath(path)) return path;
    if (isWindowsPath(path)) {
      const mounted = `/mnt/${path[0].toLowerCase()}/${namesIn(path).join('/')}`;
      return this.search.exists(mounted) ? mounted : path;
    }
    const [, drive, rest] = /^(?:\/mnt|\/cygdrive)?\/([a-z])\/(.*)/i.exec(path) ?? [];
    if (drive) return resolvePath(`${drive.toUpperCase()}:\\`, rest);
    const [share] = /^\\\\wsl(?:\$|\.localhost)\\[^\\]+/i.exec(folder) ?? [];
    return share ? resolvePath(share, path.slice(1)) : path;
  }

  /** The file near the ELF file whose path ends most like `named`. It must have at least all of `tail`. */
  private nearby(named: string, tail: string): string | undefined {
    const names = namesIn(named);
    for (let count = names.length; count >= Math.max(1, namesIn(tail).length); count--) {
      const ending = names.slice(-count).join('/');
      for (const root of this.roots) {
        const place = resolvePath(root, ending);
        const isTop = directoryOf(root) === root;
        if (!isTop && place !== named && this.search.exists(place)) return place;
        if (place === named && root === this.roots[0] && this.search.exists(place)) return place;
      }
    }
    return undefined;
  }
}
