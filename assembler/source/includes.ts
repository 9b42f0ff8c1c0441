import { FatalError, type Site, SourceError } from '../diagnostics';
import { grouped, LIMITS, mebibytes } from '../limits';
import type { AssembleOptions, Syntax } from '../types';
import { originAt } from './mapped-text';
import { directoryOf, joinPath } from './paths';
import { type SourceFile, type SourceSet, UnreadableFile } from './source-set';

/** How far above the main source a project's root is looked for. */
const PARENTS = ['..', '../..', '../../..'];

/** Finds the files that a source includes, within the limits. */
export class Includes {
  private count = 0;
  private characters = 0;

  constructor(
    private readonly sources: SourceSet,
    private readonly options: Pick<AssembleOptions, 'path' | 'includePaths' | 'workingDirectory'>,
    private readonly syntax: Syntax,
  ) {}

  /** A name in angle brackets is looked for on the include paths first. */
  find(name: string, site: Site, angled = false): string | undefined {
    const includer = this.sources.fileAt(originAt(site.source, 0).position).path;
    const directories = this.directories(directoryOf(includer || this.options.path), angled);
    return this.reading(site, () => this.sources.find(name, directories));
  }

  private directories(beside: string, angled: boolean): string[] {
    const { path, includePaths = [], workingDirectory } = this.options;
    const main = directoryOf(path);
    if (this.syntax === 'gas') return angled ? [...includePaths, main] : [beside, ...includePaths, main];
    // nasm looks only where it runs and on the include paths. The rest are guesses at where that is.
    const parents = PARENTS.map((parent) => joinPath(main, parent));
    return [workingDirectory ?? main, ...includePaths, main, beside, ...parents];
  }

  /** A file's path as from the folder where the assembler would run. */
  nameOf(path: string): string {
    const folder = joinPath(this.options.workingDirectory ?? directoryOf(this.options.path), '');
    return path.startsWith(folder) && /[\\/]/.test(path.charAt(folder.length))
      ? path.slice(folder.length + 1)
      : path;
  }

  /** For a source that is read again from its top. */
  startOver(): void {
    this.count = this.characters = 0;
  }

  require(name: string, site: Site, angled = false): string {
    const path = this.find(name, site, angled);
    if (path !== undefined) return path;
    const message = `cannot find "${name}" beside the source or on the include paths`;
    throw new SourceError(message, site, { kind: 'missing-include', name });
  }

  open(path: string, site: Site, depth: number): SourceFile {
    if (depth >= LIMITS.includeDepth) {
      throw new FatalError(
        `includes are nested more than ${LIMITS.includeDepth} deep; does ${path} include itself?`,
        site,
      );
    }
    const file = this.reading(site, () =>
      this.sources.load(path, originAt(site.source, site.index).position),
    );
    this.characters += file.text.length;
    if (++this.count > LIMITS.inclusions || this.characters > LIMITS.sourceSize) {
      const limit = `${grouped(LIMITS.inclusions)} inclusions or ${mebibytes(LIMITS.sourceSize)}`;
      throw new FatalError(`the included text passes the limit of ${limit}`, site);
    }
    return file;
  }

  private reading<T>(site: Site, read: () => T): T {
    try {
      return read();
    } catch (error) {
      throw error instanceof UnreadableFile ? new SourceError(error.message, site) : error;
    }
  }
}
