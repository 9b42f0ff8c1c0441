import { isFile } from '../common/files';
import { LaunchError } from '../common/launch-error';
import { baseName, directoryOf, isInside, relativePath } from '../common/paths';
import { isAssemblyPath, isCompiledPath, isMakefilePath, isMultibootKernel } from '../project/file-kinds';
import { UNKNOWN } from '../project/make/words';
import { staleFiles } from '../project/plan/freshness';
import { bootFileOf, type Plan } from '../project/plan/plan';
import { outputsOf } from '../project/plan/steps';
import { type Entry, walk } from '../project/walk';
import { findProject, type Project, standsForProject } from './find-project';
import { freshKernel } from './fresh-kernel';
import { attributesFromPlan } from './plan-attributes';
import { describeBuild } from './project-build';
import { binariesOf, elfFilesAmong, isListing, sourcesAmong } from './project-files';
import type { FoundFiles } from './symbol-files';
import type { Host, LaunchAttributes } from './types';

export interface Followed {
  /** Those that were given, and what the project's own build adds to them. */
  attributes: LaunchAttributes;
  notes: string[];
  found: FoundFiles;
}

const nothingFound = (): FoundFiles => ({ elfFiles: [], sources: [], binaries: [] });

/** Any build has been run by now, so `build` is not passed on. */
export function followProject(given: LaunchAttributes, host: Host): Followed {
  const project = findProject(given, host);
  const attributes = { ...given };
  delete attributes.build;
  if (project?.relation === 'boots alone')
    return { attributes, notes: [describeWhole(project.plan, host)], found: nothingFound() };
  if (project) return followPlan(project, attributes, host);

  const { program } = attributes;
  if (program !== undefined && standsForProject(program, host)) {
    delete attributes.program;
    const folder = host.factsOf(program)?.isFolder ? program : directoryOf(program);
    return { attributes, notes: [], found: findFiles(entriesUnder(folder, host, []), attributes, host) };
  }
  return { attributes, notes: [], found: findBesideImage(attributes, host) };
}

function describeWhole({ folder, setup, targets }: Plan, host: Host): string {
  const image = relativePath(folder, bootFileOf(setup, host));
  const how =
    targets.length > 0 ? `set "build" (--build), which runs ${describeBuild(targets)}` : 'boot that file';
  return `This boot sector is booted alone, but the project's ${image} holds more. For the whole project, ${how}.`;
}

function followPlan({ plan, relation, others }: Project, given: LaunchAttributes, host: Host): Followed {
  const shown = (path: string) => relativePath(plan.folder, path);
  const bootFile = bootFileOf(plan.setup, host);
  const isOwnFile = relation === 'image' || (given.kernel ?? given.disk) === undefined;
  if (relation !== 'image' && isOwnFile && !isFile(bootFile, host)) throw notBuilt(plan, shown(bootFile));

  const { attributes, notes } = attributesFromPlan(plan, given, host);
  if (given.program !== undefined && !isInside(plan.folder, given.program))
    notes.unshift(`The project is taken to be the one in ${plan.folder}.`);
  notes.push(...plan.doubts);
  if (others.length > 0 && isOwnFile)
    notes.push(`${others.map(shown).join(', ')} could be booted too. Name one in "disk" or "kernel".`);
  const entries = entriesUnder(plan.folder, host, notes, plan);
  const found = findFiles(entries, attributes, host);
  if (plan.builder && plan.targets.length > 0 && given.symbols === undefined)
    found.binaries = binariesOf(plan.builder.workOf(...plan.targets), host);
  const stale = isOwnFile ? staleFiles(plan, entries, host) : [];
  notes.push(...stale);
  const kernel = stale.length > 0 ? freshKernel(plan, host, entries) : undefined;
  if (kernel)
    notes.push(`${shown(kernel)} is newer. To start it without a loader, name it in "kernel" (--kernel).`);
  return { attributes, notes, found };
}

function notBuilt({ targets, doubts, toldBy }: Plan, image: string): LaunchError {
  const advice =
    targets.length > 0
      ? `Run ${describeBuild(targets)}, or set "build" (--build) to have it run.`
      : (doubts.at(0) ?? 'Build the project first.');
  return new LaunchError(`There is no ${image}${toldBy ? `, which ${toldBy} boots` : ''}. ${advice}`);
}

/** A Makefile may take its sources from folders beside its own, and put what it makes there. */
function entriesUnder(folder: string, host: Host, notes: string[], plan?: Plan): Entry[] {
  const { files, isCut } = walk(folder, host);
  if (isCut)
    notes.push(`${baseName(folder)} has too many files to search them all. Name the ELF files in "symbols".`);
  const work = plan?.builder && plan.targets.length > 0 ? plan.builder.workOf(...plan.targets) : undefined;
  const known = new Set(files.map(({ path }) => path));
  for (const path of [
    ...(work?.inputs ?? []),
    ...(plan?.sources ?? []),
    ...(work?.steps.flatMap(outputsOf) ?? []),
  ]) {
    const facts = known.has(path) || path.includes(UNKNOWN) ? undefined : host.factsOf(path);
    known.add(path);
    if (facts?.isFolder === false) files.push({ path, ...facts, depth: 0 });
  }
  return files.filter(({ path }) => !/\.asm$/i.test(path) || !isListing(path, host));
}

function findFiles(entries: Entry[], { symbols, sources }: LaunchAttributes, host: Host): FoundFiles {
  return {
    elfFiles: symbols ? [] : elfFilesAmong(entries, host),
    sources: sources ? [] : sourcesAmong(entries, host),
    binaries: [],
  };
}

/** No command boots this image, so its folder is searched only if it has code in it, and not far. */
function findBesideImage(attributes: LaunchAttributes, host: Host): FoundFiles {
  const { program, kernel, disk, cdrom } = attributes;
  const image = kernel ?? disk ?? cdrom ?? program;
  if (image === undefined || isAssemblyPath(image)) return nothingFound();
  const folder = directoryOf(image);
  const isProject = host.listDirectory(folder).some((name) => isMakefilePath(name) || isCompiledPath(name));
  if (!isProject) return nothingFound();
  const isKernel = kernel !== undefined || isMultibootKernel(image, host);
  const found = findFiles(walk(folder, host, 2).files, attributes, host);
  // A kernel is its own ELF file, and others beside it are its parts or older versions.
  return isKernel ? { ...found, elfFiles: [] } : { ...found, sources: [] };
}
