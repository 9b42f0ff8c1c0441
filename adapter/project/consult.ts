import type { Files } from '../common/files';
import { errorMessage } from '../common/format';
import { directoryOf, relativePath, resolvePath } from '../common/paths';
import { inferFromMakefile } from './infer';
import { type BuildSettings, emptySettings } from './tool-flags';

/** In the order that GNU make tries them, then BSD make's own. */
const MAKEFILE_NAMES = ['GNUmakefile', 'makefile', 'Makefile', 'BSDmakefile'];

/** The settings of the nearest Makefile, and its path from the source. One above must link this very source. */
export function consultMakefile(
  source: string,
  files: Files,
  notes: string[],
): { makefile?: string; settings: BuildSettings } {
  const directory = directoryOf(source);
  for (const folder of ['.', '..', '../..']) {
    const names = files.listDirectory(resolvePath(directory, folder));
    const name = MAKEFILE_NAMES.find((candidate) => names.includes(candidate));
    if (!name) continue;
    const path = resolvePath(directory, `${folder}/${name}`);
    const isBeside = folder === '.';
    try {
      const settings = inferFromMakefile(path, source, files);
      if (isBeside || settings.linked) return { makefile: relativePath(directory, path), settings };
    } catch (error) {
      if (isBeside) notes.push(`Nothing was taken from ${name}: ${errorMessage(error)}.`);
    }
    break;
  }
  return { settings: emptySettings() };
}
