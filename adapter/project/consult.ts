import type { Files } from '../common/files';
import { errorMessage } from '../common/format';
import { directoryOf, relativePath, resolvePath } from '../common/paths';
import { inferSettings } from './infer';
import { makefileIn, readMakefile } from './make/read-makefile';
import { isScriptName, readScript } from './read-script';
import { type BuildSettings, emptySettings } from './tool-flags';

const FOLDERS = ['.', '..', '../..'];
const MOST_SCRIPTS = 12;

export interface ProjectAdvice {
  /** The file that the settings are from, as a path from the source. */
  makefile?: string;
  settings: BuildSettings;
}

/** What the nearest Makefile says of a source. For NASM, a build script will do too. */
export function consultProject(
  source: string,
  isNasm: boolean,
  files: Files,
  notes: string[],
): ProjectAdvice {
  const fromMakefile = consultMakefile(source, isNasm, files, notes);
  if (!isNasm || fromMakefile.settings.nasm) return fromMakefile;
  const fromScripts = consultScripts(source, files);
  if (!fromScripts) return fromMakefile;
  fromScripts.settings.medium ??= fromMakefile.settings.medium;
  return fromScripts;
}

/** A Makefile above the source's folder must link this very source, or give it to NASM. */
function consultMakefile(source: string, isNasm: boolean, files: Files, notes: string[]): ProjectAdvice {
  const directory = directoryOf(source);
  for (const folder of FOLDERS) {
    const path = makefileIn(resolvePath(directory, folder), files);
    if (!path) continue;
    const makefile = relativePath(directory, path);
    const isBeside = folder === '.';
    try {
      const settings = inferSettings(readMakefile(path, files), makefile, source, isNasm, files);
      if (isBeside || settings.linked || settings.nasm) return { makefile, settings };
    } catch (error) {
      if (isBeside) notes.push(`Nothing was taken from ${makefile}: ${errorMessage(error)}.`);
    }
    break;
  }
  return { settings: emptySettings() };
}

/** The first script that gives the source to NASM. Another beside it, such as run.sh, may tell the medium. */
function consultScripts(source: string, files: Files): ProjectAdvice | undefined {
  const directory = directoryOf(source);
  for (const folder of FOLDERS) {
    const names = files.listDirectory(resolvePath(directory, folder)).filter(isScriptName);
    const advice = names
      .sort()
      .slice(0, MOST_SCRIPTS)
      .flatMap((name) => consultScript(resolvePath(directory, `${folder}/${name}`), source, files));
    const builder = advice.find(({ settings }) => settings.nasm);
    if (!builder) continue;
    builder.settings.medium ??= advice.find(({ settings }) => settings.medium)?.settings.medium;
    return builder;
  }
  return undefined;
}

function consultScript(path: string, source: string, files: Files): ProjectAdvice[] {
  const makefile = relativePath(directoryOf(source), path);
  try {
    return readScript(path, files).map((part) => ({
      makefile,
      settings: inferSettings(part, makefile, source, true, files),
    }));
  } catch {
    // It may be any kind of script, so one that cannot be read is not worth a note.
    return [];
  }
}
