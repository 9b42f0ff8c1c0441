import { type AssembleOptions, type Assembly, decodeSource, detectSyntax } from '../../assembler';
import { hex } from '../common/format';
import { baseName, directoryOf, isSamePath, relativePath, resolvePath } from '../common/paths';
import { consultProject } from '../project/consult';
import { isAssemblyPath } from '../project/file-kinds';
import type { BuildSettings, InferredMedium } from '../project/tool-flags';
import { freeBsdDefaults, isBoot1 } from './freebsd-defaults';
import type { Host, LaunchAttributes } from './types';

const STAGE2_BEHIND_BOOT1 = 0x8e00;
const STAGE2_BEHIND_BOOT_SECTOR = 0x7e00;

export const BUNDLED_ORIGINS = { mbr: 0x600, stage2: STAGE2_BEHIND_BOOT1, partition: 0x7c00 };

export const isSourcePath = isAssemblyPath;

export interface BuiltSource {
  assembly: Assembly;
  notes: string[];
  /** Set where the project's own command for QEMU tells what the source is booted from. */
  medium?: InferredMedium;
}

/**
 * Assembles with the attributes, and with what the files beside the source say where they are silent.
 * With `leaveOpen`, a source may use symbols from other files; it is then not fit to run.
 */
export function buildSource(
  path: string,
  attributes: LaunchAttributes,
  host: Host,
  { leaveOpen }: Pick<AssembleOptions, 'leaveOpen'> = {},
): BuiltSource {
  const notes: string[] = [];
  const { options, medium } = chooseOptions(path, attributes, host, notes);
  const assembly = host.assemblies.assemble({ ...options, leaveOpen });
  const isPlaced = options.origin !== undefined || options.linkerScript !== undefined;
  const defaults = freeBsdDefaults(path, assembly, isPlaced);
  if (!defaults) return { assembly, notes, medium };
  const completed = {
    ...options,
    leaveOpen,
    defines: { ...options.defines, ...defaults.defines },
    origin: options.origin ?? defaults.origin,
  };
  return { assembly: host.assemblies.assemble(completed), notes: [...notes, defaults.note], medium };
}

/** Undefined where the text does not tell, or cannot be read: assembling it will say why. */
function languageOf(path: string, host: Host): ReturnType<typeof detectSyntax> {
  try {
    return detectSyntax(decodeSource(host.readFile(path) ?? new Uint8Array()));
  } catch {
    return undefined;
  }
}

function chooseOptions(
  path: string,
  attributes: LaunchAttributes,
  host: Host,
  notes: string[],
): { options: AssembleOptions; medium?: InferredMedium } {
  const name = baseName(path);
  const directory = directoryOf(path);
  const neighbours = host.listDirectory(directory);
  const { program = path, stage2, sources = [], defines = {}, includePaths = [] } = attributes;
  const isStage2 = stage2 !== undefined && isSamePath(stage2, path);
  const isProgram =
    isSamePath(program, path) && (attributes.program !== undefined || !sources.includes(path));
  // The link attributes are the program's alone.
  const given = isProgram ? { origin: attributes.origin, linkerScript: attributes.linkerScript } : {};

  const named = isProgram ? attributes.syntax : undefined;
  const language = named ?? languageOf(path, host);
  const { makefile, settings: inferred } = consultProject(path, language === 'nasm', host, notes);
  const isNasm = language === 'nasm' || (language === undefined && inferred.nasm !== undefined);
  // NASM places a flat binary itself, by `org`, so a guess would change its bytes.
  const isFlatNasm = isNasm && (inferred.nasm?.format ?? 'bin') === 'bin';
  if (makefile) {
    for (const key of Object.keys(defines)) {
      inferred.defines.delete(key);
      inferred.symbols.delete(key);
    }
    if (given.origin !== undefined || given.linkerScript !== undefined) inferred.origin = undefined;
    if (given.linkerScript !== undefined) inferred.linkerScript = undefined;
    const taken = describeSettings(inferred, directory);
    if (taken) notes.push(`For ${name}, ${makefile} gives ${taken}.`);
    notes.push(...inferred.doubts.map((doubt) => `${makefile} ${doubt}.`));
  }

  let origin = given.origin ?? inferred.origin ?? bundledOrigin(path, host);
  let linkerScript = given.linkerScript ?? inferred.linkerScript;
  const isUnplaced = () => !isFlatNasm && origin === undefined && linkerScript === undefined;
  if (isUnplaced() && !inferred.linked && (isProgram || !isSamePath(directoryOf(program), directory))) {
    const scripts = neighbours
      .filter((neighbour) => /\.(?:ld|lds|ldscript)$/i.test(neighbour))
      .filter((script) => !inferred.foreignScripts.includes(resolvePath(directory, script)));
    if (scripts.length === 1) {
      linkerScript = resolvePath(directory, scripts[0]);
      notes.push(`${name} is linked with ${scripts[0]}, the one linker script beside it.`);
    } else if (scripts.length > 1) {
      notes.push(
        `There are ${scripts.length} linker scripts beside ${name}, and none was used. Name one in "linkerScript".`,
      );
    }
  }
  if (isUnplaced() && isStage2) {
    origin =
      isBoot1(program) || attributes.layout === 'slice' ? STAGE2_BEHIND_BOOT1 : STAGE2_BEHIND_BOOT_SECTOR;
    notes.push(`${name} is linked at ${hex(origin)}, where such a stage 2 is usually loaded.`);
  }

  const options: AssembleOptions = {
    path,
    syntax: isNasm ? 'nasm' : named,
    ...inferred.nasm,
    files: { read: (file) => host.readFile(file) },
    defines: { ...Object.fromEntries(inferred.defines), ...defines },
    symbols: Object.fromEntries(inferred.symbols),
    includePaths: [...includePaths, ...inferred.includePaths],
    preprocess: inferred.preprocess,
    pageAligned: inferred.pageAligned,
    viaElf: inferred.viaElf,
    sectionStarts: inferred.sectionStarts,
    onlySections: inferred.onlySections,
    origin,
    linkerScript,
  };
  return { options, medium: isNasm ? inferred.medium : undefined };
}

function bundledOrigin(path: string, host: Host): number | undefined {
  const isNamed = (name: string) => isSamePath(resolvePath(host.bundledDirectory, `${name}.s`), path);
  return Object.entries(BUNDLED_ORIGINS).find(([name]) => isNamed(name))?.[1];
}

function describeSettings(settings: BuildSettings, directory: string): string {
  const { defines, symbols, includePaths, origin, linkerScript, sectionStarts = {}, onlySections } = settings;
  const assignments = [...defines, ...symbols].map(([name, value]) =>
    value === '' ? name : `${name}=${value}`,
  );
  const preIncludes = (settings.nasm?.preIncludes ?? []).map(baseName);
  const includes = includePaths.map((path) => relativePath(directory, path));
  return [
    assignments.length > 0 && `the defines ${assignments.join(', ')}`,
    includes.length > 0 && `the include paths ${includes.join(', ')}`,
    settings.nasm?.optimization !== undefined && `the flag -O${settings.nasm.optimization}`,
    preIncludes.length > 0 && `the pre-included files ${preIncludes.join(', ')}`,
    origin !== undefined && `the origin ${hex(origin)}`,
    ...Object.entries(sectionStarts).map(([section, address]) => `${section} at ${hex(address)}`),
    onlySections && `only the sections ${onlySections.join(', ')}`,
    linkerScript !== undefined && `the linker script ${relativePath(directory, linkerScript)}`,
  ]
    .filter(Boolean)
    .join('; ');
}
