// The text of launch.json: which entry applies to a source, and changing one in place.
import { applyEdits, modify, parse, type ParseError } from 'jsonc-parser';
import { homedir } from 'node:os';
import { sep } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import {
  baseName,
  directoryOf,
  isInside,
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
  return ['program', 'disk', 'kernel', 'cdrom'].every((key) => configuration[key] === undefined);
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

/** The index of the first entry with a path that passes the test, or -1. */
function findEntry(
  configurations: Configuration[],
  place: Place,
  pathsOf: (entry: Configuration) => unknown,
  test = (path: string) => isSamePath(path, place.file),
): number {
  return configurations.findIndex((entry) => {
    const cwd = resolvePath(place.folder, typeof entry.cwd === 'string' ? substitute(entry.cwd, place) : '.');
    const passes = (path: unknown) =>
      typeof path === 'string' && test(resolvePath(cwd, substitute(path, place)));
    return entry.type === DEBUG_TYPE && [pathsOf(entry)].flat(2).some(passes);
  });
}

const fixedProgram = ({ program }: Configuration): unknown =>
  /\$\{(file|relativeFile)/.test(String(program)) ? undefined : program;

/** The entry that the file takes part in, or -1. One that names it comes before one for `${file}`. */
function indexFor(configurations: Configuration[], place: Place): number {
  const choices: ((entry: Configuration) => unknown)[] = [
    fixedProgram,
    ({ stage2, sources }) => [stage2, sources],
    ({ program }) => program,
    ({ disk, kernel, cdrom }) => [disk, kernel, cdrom],
  ];
  return (
    choices.map((pathsOf) => findEntry(configurations, place, pathsOf)).find((index) => index >= 0) ?? -1
  );
}

/** The entry whose `program` is this very file. */
export const namedEntry = (configurations: Configuration[], place: Place): Configuration | undefined =>
  configurations[findEntry(configurations, place, fixedProgram)];

/** The entry for the file's project: its `program` is the Makefile, or a folder that holds the file. */
export function projectEntry(
  configurations: Configuration[],
  place: Place,
  makefile?: string,
): Configuration | undefined {
  const isProject = (path: string) =>
    makefile === undefined
      ? isInside(path, place.file)
      : [makefile, directoryOf(makefile)].some((own) => isSamePath(own, path));
  return configurations[findEntry(configurations, place, fixedProgram, isProject)];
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

/**
 * New text for launch.json with the file's entry changed, or made. Comments and other entries stay.
 * With `own`, only an entry that names the file will do, and a new one gets that name.
 */
export function editConfiguration(
  oldText: string,
  place: Place,
  change: (configuration: Configuration) => void,
  own?: { name: string },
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

  const index = own ? findEntry(configurations, place, fixedProgram) : indexFor(configurations, place);
  const { folder, file } = place;
  const entry: Configuration = structuredClone(configurations[index]) ?? {
    ...OPEN_FILE_CONFIGURATION,
    name: own?.name ?? baseName(file),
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
