import { LaunchError } from '../common/launch-error';
import { baseName, directoryOf } from '../common/paths';
import { ElfError, readElf } from '../program/elf';
import { debugInfoOfElf } from '../program/linked/from-elf';
import { layOut } from '../program/linked/layout';
import { SourcePaths } from '../program/linked/source-paths';
import type { Host, Launch } from './types';

/** What a project's folders hold. Nobody asked for these files, so one that is of no use is no error. */
export interface FoundFiles {
  /** Linked files and object files. */
  elfFiles: string[];
  /** Assembly sources. */
  sources: string[];
  /** Flat binaries that a link made, with the address that each was linked for, if that is known. */
  binaries: { path: string; origin?: number }[];
}

export function withSymbolFiles(launch: Launch, found: FoundFiles, host: Host): Launch {
  const { symbols = [], sourceMap } = launch.attributes;
  for (const path of new Set([...symbols, ...found.elfFiles])) {
    try {
      const bytes = host.readFile(path);
      if (!bytes) throw new ElfError('does not exist');
      const file = readElf(bytes);
      const { layout } = layOut(file);
      if (layout.codeSpans.length === 0) throw new ElfError('holds no linked code');
      const paths = new SourcePaths({
        folder: directoryOf(path),
        sourceMap,
        exists: (source) => host.identityOf(source) !== undefined,
        haveSameText: (a, b) => host.identityOf(a) === host.identityOf(b),
      });
      const debugInfo = debugInfoOfElf(file, layout, paths);
      launch.images.push({
        name: baseName(path),
        path,
        role: 'symbols',
        bytes: layout.bytes,
        debugInfo,
        placements: [],
      });
    } catch (error) {
      if (!(error instanceof ElfError)) throw error;
      if (symbols.includes(path)) throw new LaunchError(`The symbol file ${path} ${error.message}.`);
    }
  }
  return launch;
}
