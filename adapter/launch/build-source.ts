import type { AssembleOptions, Assembly } from '../../assembler';
import { hex } from '../common/format';
import { baseName, directoryOf, isSamePath, relativePath, resolvePath } from '../common/paths';
import { consultMakefile } from '../project/consult';
import type { BuildSettings } from '../project/tool-flags';
import type { Host, LaunchAttributes } from './types';

const STAGE2_BEHIND_BOOT1 = 0x8e00;
const STAGE2_BEHIND_BOOT_SECTOR = 0x7e00;

export const BUNDLED_ORIGINS = { mbr: 0x600, stage2: STAGE2_BEHIND_BOOT1, partition: 0x7c00 };

/** `.asm` counts so that the assembler can name another syntax for what it is. */
export const isSourcePath = (path: string): boolean => /\.(?:s|sx|asm|nasm)$/i.test(path);

export const isBoot1 = (path: string): boolean => /^boot1\b/i.test(baseName(path));

/** Assembles with the attributes, and with what the files beside the source say where they are silent. */
export function buildSource(
  path: string,
  attributes: LaunchAttributes,
  host: Host,
): { assembly: Assembly; notes: string[] } {
  const notes: string[] = [];
  const options = chooseOptions(path, attributes, host, notes);
  const assembly = host.assemblies.assemble(options);
  const lacksFlags = assembly.diagnostics.some(
    ({ cause }) => cause?.kind === 'undefined-symbol' && cause.name === 'FLAGS',
  );
  if (!lacksFlags || !isBoot1(path)) return { assembly, notes };
  notes.push(
    `${baseName(path)} needs FLAGS, which FreeBSD's Makefile defines; its value there, FLAGS=0x80, was used.`,
  );
  return {
    assembly: host.assemblies.assemble({ ...options, defines: { ...options.defines, FLAGS: '0x80' } }),
    notes,
  };
}

function chooseOptions(
  path: string,
  attributes: LaunchAttributes,
  host: Host,
  notes: string[],
): AssembleOptions {
  const name = baseName(path);
  const directory = directoryOf(path);
  const neighbours = host.listDirectory(directory);
  const { program = path, stage2, sources = [], defines = {}, includePaths = [] } = attributes;
  const isStage2 = stage2 !== undefined && isSamePath(stage2, path);
  const isProgram =
    isSamePath(program, path) && (attributes.program !== undefined || !sources.includes(path));
  // The link attributes are the program's alone.
  const given = isProgram ? { origin: attributes.origin, linkerScript: attributes.linkerScript } : {};

  const { makefile, settings: inferred } = consultMakefile(path, host, notes);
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
  const isUnplaced = () => origin === undefined && linkerScript === undefined;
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

  return {
    path,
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
}

function bundledOrigin(path: string, host: Host): number | undefined {
  const isNamed = (name: string) => isSamePath(resolvePath(host.bundledDirectory, `${name}.s`), path);
  return Object.entries(BUNDLED_ORIGINS).find(([name]) => isNamed(name))?.[1];
}

function describeSettings(settings: BuildSettings, directory: string): string {
  const { defines, symbols, includePaths, origin, linkerScript, sectionStarts = {}, onlySections } = settings;
  const assignments = [...defines, ...symbols].map(([name, value]) => `${name}=${value}`);
  const includes = includePaths.map((path) => relativePath(directory, path));
  return [
    assignments.length > 0 && `the defines ${assignments.join(', ')}`,
    includes.length > 0 && `the include paths ${includes.join(', ')}`,
    origin !== undefined && `the origin ${hex(origin)}`,
    ...Object.entries(sectionStarts).map(([section, address]) => `${section} at ${hex(address)}`),
    onlySections && `only the sections ${onlySections.join(', ')}`,
    linkerScript !== undefined && `the linker script ${relativePath(directory, linkerScript)}`,
  ]
    .filter(Boolean)
    .join('; ');
}
