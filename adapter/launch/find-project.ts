import { decodeSource, detectSyntax } from '../../assembler';
import { isFile } from '../common/files';
import { LaunchError } from '../common/launch-error';
import { isSamePath, relativePath, resolvePath } from '../common/paths';
import { hasSignature, SIGNATURE_OFFSET } from '../disk/boot-sector';
import { mapFiles } from '../project/emulators/setup';
import {
  hasSignatureText,
  isAssemblyPath,
  isHeaderPath,
  isImageName,
  isProjectPart,
} from '../project/file-kinds';
import { firstOf, PlanFinder } from '../project/plan/find-plans';
import { cdSetup, diskSetup } from '../project/plan/guessed-plans';
import { bootFileOf, type Plan } from '../project/plan/plan';
import { makes } from '../project/plan/steps';
import { buildSource } from './build-source';
import type { Host, LaunchAttributes } from './types';

/** Where a boot sector runs: as the BIOS loads it, or after an MBR has moved itself. */
export const BOOT_ORIGINS = [0x7c00, 0x600, 0];

export interface Project {
  /**
   * What the launch's file is to the project. It `stands for` the whole; or it is a boot sector that `boots alone`
   * though the project's image holds more; or it is itself the `image`.
   */
  relation: 'stands for' | 'boots alone' | 'image';
  plan: Plan;
  /** The other kernels or images that lie there, where nothing tells which to boot. */
  others: string[];
}

/** A header that reads as assembly is a source like any other. */
export function standsForProject(program: string, host: Host): boolean {
  if (host.factsOf(program)?.isFolder) return true;
  return isProjectPart(program) && !(isHeaderPath(program) && detectSyntax(textOf(program, host) ?? ''));
}

function textOf(path: string, host: Host): string | undefined {
  try {
    return decodeSource(host.readFile(path) ?? new Uint8Array());
  } catch {
    return undefined;
  }
}

/** The project that a launch is about, if there is one. Throws if the launch makes no sense without one. */
export function findProject(attributes: LaunchAttributes, host: Host): Project | undefined {
  const { program, build } = attributes;
  const image = attributes.kernel ?? attributes.disk ?? attributes.cdrom;
  if (program === undefined) return image === undefined ? undefined : projectOfImage(image, host);
  if (standsForProject(program, host)) {
    if (!host.factsOf(program))
      throw new LaunchError(`Cannot read the program ${program}: there is no such file.`);
    const finder = new PlanFinder(program, host);
    const project = wholeProject(finder, attributes, host);
    if (image !== undefined) return project?.plan.toldBy || project?.plan.builder ? project : undefined;
    if (project) return project;
    const reason = [...finder.faults].join(' ') || noPlanFor(program, host);
    throw new LaunchError(`${reason} Name what to boot in "disk" or "kernel" (--disk, --kernel).`);
  }
  if (image !== undefined || !isFile(program, host)) return undefined;
  if (!isAssemblyPath(program) && !isProjectPart(program)) return projectOfImage(program, host);
  const { stage2, partitions, origin, linkerScript } = attributes;
  if ([stage2, partitions, origin, linkerScript].some((given) => given !== undefined)) return undefined;
  return build
    ? wholeProject(new PlanFinder(program, host), attributes, host)
    : projectOfSource(program, attributes, host);
}

function noPlanFor(program: string, host: Host): string {
  const kind = isFile(program, host) ? 'only a part of a program' : 'a folder';
  return `Cannot boot ${program}: it is ${kind}, and no Makefile or script there starts QEMU or Bochs or makes an image.`;
}

function projectOfImage(image: string, host: Host): Project | undefined {
  const boots = ({ setup }: Plan) => isSamePath(bootFileOf(setup, host), image);
  const plan = firstOf(new PlanFinder(image, host).told(), boots);
  return plan && { relation: 'image', plan, others: [] };
}

function wholeProject(finder: PlanFinder, { build }: LaunchAttributes, host: Host): Project | undefined {
  const targets = typeof build === 'string' ? build.trim().split(/\s+/) : [];
  const plan = (targets.length > 0 ? planMadeBy(targets, finder, host) : undefined) ?? firstOf(finder.all());
  if (plan) return { relation: 'stands for', plan, others: [] };
  const [first, ...others] = finder.lying();
  return (
    first && {
      relation: 'stands for',
      plan: first,
      others: others.map(({ setup }) => bootFileOf(setup, host)),
    }
  );
}

/** The plan that boots what the targets make. An image that no command boots takes the place of the usual one. */
function planMadeBy(targets: string[], finder: PlanFinder, host: Host): Plan | undefined {
  const isMade = ({ builder, setup }: Plan) =>
    builder !== undefined && makes(builder.workOf(...targets), bootFileOf(setup, host));
  const usual = firstOf(finder.all());
  if (!usual || isMade(usual)) return usual;
  const named = targets.find((target) => isImageName(target));
  const other = firstOf(finder.all(), isMade);
  if (other || named === undefined) return other;
  const file = resolvePath(usual.folder, named);
  const old = bootFileOf(usual.setup, host);
  const doubt = `No command boots ${named}, so it takes the place of ${relativePath(usual.folder, old)}.`;
  const isCd = /\.iso$/i.test(named);
  const isSameKind = usual.setup.kernel === undefined && isCd === (usual.setup.cdrom === old);
  const setup = isSameKind
    ? mapFiles(usual.setup, (each) => (each === old ? file : each))
    : { ...(isCd ? cdSetup(file) : diskSetup(file)), memory: usual.setup.memory };
  return { ...usual, setup, toldBy: isSameKind ? usual.toldBy : undefined, targets, doubts: [doubt] };
}

function projectOfSource(program: string, attributes: LaunchAttributes, host: Host): Project | undefined {
  const finder = new PlanFinder(program, host);
  const told = firstOf(finder.told());
  const kind = kindOfSource(program, attributes, host);
  const holdsMore = ({ sources, setup }: Plan) =>
    setup.kernel !== undefined || sources.some((source) => !isSamePath(source, program));
  if (kind === 'boot sector') {
    const isPart = told?.sources.some((source) => isSamePath(source, program));
    return told && isPart && holdsMore(told)
      ? { relation: 'boots alone', plan: told, others: [] }
      : undefined;
  }
  // An image that merely lies there may be this very source's, from before it had an error.
  const plan =
    told ?? firstOf(finder.all()) ?? finder.lying().find(({ setup }) => setup.kernel !== undefined);
  const isPart = plan && (holdsMore(plan) || (kind === 'needs others' && plan.sources.length === 0));
  return isPart ? { relation: 'stands for', plan, others: [] } : undefined;
}

/** A boot sector with a slip in it is still one: its errors should be shown, not an old image booted. */
function kindOfSource(
  program: string,
  attributes: LaunchAttributes,
  host: Host,
): 'boot sector' | 'needs others' | 'other' {
  const text = textOf(program, host);
  if (text === undefined) return 'boot sector';
  const { ok, bytes, origin, lines, diagnostics } = buildSource(program, attributes, host).assembly;
  const needsOthers = diagnostics.some(
    ({ cause }) =>
      cause?.kind === 'missing-include' || (cause?.kind === 'undefined-symbol' && cause.external),
  );
  if (!ok && needsOthers) return 'needs others';
  const startsInRealMode = lines.find(({ kind }) => kind === 'code')?.bits === 16;
  const fits = bytes.length <= SIGNATURE_OFFSET && BOOT_ORIGINS.includes(origin);
  return hasSignatureText(text) || (ok && (hasSignature(bytes) || (startsInRealMode && fits)))
    ? 'boot sector'
    : 'other';
}
