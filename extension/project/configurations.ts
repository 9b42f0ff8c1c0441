// The text of launch.json: which entry applies to a source, and changing one in place.
import { applyEdits, modify, parse, type ParseError } from 'jsonc-parser';
import { homedir } from 'node:os';
import { sep } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import {
  baseName,
  directoryOf,
  isSamePath,
  relativePath,
  resolvePath,
  withoutExtension,
} from '../../adapter/common/paths';
import { isDiskFile } from '../../adapter/node/file-kind';
import { DEBUG_TYPE } from '../common/services';
import { portablePath } from './paths';

export type Configuration = Record<string, unknown>;

export const OPEN_FILE_CONFIGURATION = { type: DEBUG_TYPE, request: 'launch', name: 'Boot the open file' };

/** What `${workspaceFolder}` and `${file}` stand for. */
export interface Place {
  folder: string;
  file: string;
}

function isObject(value: unknown): value is Configuration {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Every entry, other debuggers' too, so that indexes are those of the file. */
export function listConfigurations(launch: unknown): Configuration[] {
  const entries: unknown = isObject(launch) ? launch.configurations : undefined;
  return Array.isArray(entries) ? entries.map((entry) => (isObject(entry) ? entry : {})) : [];
}

/** Such an entry boots whichever source is open. */
export function namesNoFile(configuration: Configuration): boolean {
  return configuration.program === undefined && configuration.disk === undefined;
}

/** Fills in the variables that need no question to the user; the rest stay as written. */
export function substitute<T>(value: T, { folder, file }: Place): T {
  const variables = new Map([
    ['workspaceFolder', folder],
    ['workspaceRoot', folder],
    ['workspaceFolderBasename', baseName(folder)],
    ['file', file],
    ['relativeFile', relativePath(folder, file)],
    ['fileDirname', directoryOf(file)],
    ['fileBasename', baseName(file)],
    ['fileBasenameNoExtension', withoutExtension(baseName(file))],
    ['pathSeparator', sep],
    ['/', sep],
    ['userHome', homedir()],
  ]);
  const valueOf = (written: string, name: string) =>
    name.startsWith('env:') ? (process.env[name.slice(4)] ?? '') : (variables.get(name) ?? written);
  return JSON.parse(JSON.stringify(value), (_key, item: unknown) =>
    typeof item === 'string' ? item.replace(/\$\{([^}]+)\}/g, valueOf) : item,
  ) as T;
}

export const attributeFor = (file: string) => (isDiskFile(file) ? 'disk' : 'program');

/** The entry that the file takes part in, or -1. One that names it comes before one for `${file}`. */
function indexFor(configurations: Configuration[], place: Place): number {
  const find = (pathsOf: (entry: Configuration) => unknown) =>
    configurations.findIndex((entry) => {
      const cwd = resolvePath(
        place.folder,
        typeof entry.cwd === 'string' ? substitute(entry.cwd, place) : '.',
      );
      const isTheFile = (path: unknown) =>
        typeof path === 'string' && isSamePath(resolvePath(cwd, substitute(path, place)), place.file);
      return entry.type === DEBUG_TYPE && [pathsOf(entry)].flat(2).some(isTheFile);
    });
  const choices = [
    find(({ program }) => (/\$\{(file|relativeFile)/.test(String(program)) ? undefined : program)),
    find(({ stage2, sources }) => [stage2, sources]),
    find(({ program }) => program),
    find(({ disk }) => disk),
  ];
  return choices.find((index) => index >= 0) ?? -1;
}

/** The file's own entry over `general`, the entry for whichever file is open. */
export function configurationFor(
  configurations: Configuration[],
  place: Place,
  general = configurations.find((entry) => entry.type === DEBUG_TYPE && namesNoFile(entry)),
): Configuration {
  const own: Configuration = configurations[indexFor(configurations, place)] ?? {
    [attributeFor(place.file)]: place.file,
  };
  const merged = { ...general, ...own };
  if (isObject(general?.defines) && isObject(own.defines))
    merged.defines = { ...general.defines, ...own.defines };
  if (Array.isArray(general?.includePaths) && Array.isArray(own.includePaths)) {
    merged.includePaths = [own.includePaths, general.includePaths].flat();
  }
  return merged;
}

/** New text for launch.json with the file's entry changed, or made. Comments and other entries stay. */
export function editConfiguration(
  oldText: string,
  place: Place,
  change: (configuration: Configuration) => void,
): string {
  const fresh = { version: '0.2.0', configurations: [OPEN_FILE_CONFIGURATION] };
  let text = oldText.trim() === '' ? `${JSON.stringify(fresh, undefined, 2)}\n` : oldText;
  const errors: ParseError[] = [];
  const configurations = listConfigurations(parse(text, errors, { allowTrailingComma: true }));
  if (errors.length > 0) {
    const line = text.slice(0, errors[0].offset).split('\n').length;
    throw new Error(`launch.json has a syntax error on line ${line}. Mend that first.`);
  }
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const formattingOptions = { insertSpaces: indent[0] === ' ', tabSize: indent.length };
  const write = (path: (string | number)[], before: unknown, after: unknown): void => {
    if (isObject(before) && isObject(after)) {
      for (const key of Object.keys({ ...before, ...after })) write([...path, key], before[key], after[key]);
    } else if (!isDeepStrictEqual(before, after)) {
      text = applyEdits(text, modify(text, path, after, { formattingOptions }));
    }
  };

  const index = indexFor(configurations, place);
  const { folder, file } = place;
  const entry: Configuration = structuredClone(configurations[index]) ?? {
    ...OPEN_FILE_CONFIGURATION,
    name: baseName(file),
    [attributeFor(file)]: portablePath(folder, file),
  };
  change(entry);
  write(['configurations', index], configurations[index], entry);
  return text;
}

export function addDefine(configuration: Configuration, name: string, value: string): void {
  configuration.defines = {
    ...(isObject(configuration.defines) ? configuration.defines : {}),
    [name]: value,
  };
}

export function addIncludePath(configuration: Configuration, folder: string): void {
  configuration.includePaths = [...new Set([configuration.includePaths ?? [], folder].flat())];
}
