// Plans for a project that has no command for an emulator.
import { decodeSource } from '../../../assembler';
import { isFile } from '../../common/files';
import { baseName, resolvePath } from '../../common/paths';
import type { Setup } from '../emulators/setup';
import {
  hasSignatureText,
  isAssemblyPath,
  isBootableDisk,
  isImageName,
  isIso,
  isMultibootKernel,
} from '../file-kinds';
import type { Work } from '../make/dry-run';
import { makefileIn } from '../make/read-makefile';
import { classifyCommand, programName } from '../tool-flags';
import { type Entry, type Tree, walk } from '../walk';
import type { Builder } from './builder';
import type { Plan } from './plan';
import { outputsOf, sourcesOf, writes } from './steps';

const DEEPEST_IMAGE = 3;
const SOURCE_SAMPLE = 32 * 1024;
const FOR_PC = /\b(?:i[3-6]86|elf_i386|elf_x86_64|x86_64-elf|nasm|grub2?-mkrescue)\b|-m(?:16|32)\b|--32\b/;
const WITHOUT_SYSTEM = /-ffreestanding|-nostdlib|-Ttext|--oformat|-f ?bin\b|mkrescue|\bld\b.* -T/;
const MAKES_ISO = /^(?:grub2?-mkrescue|xorrisofs|xorriso|mkisofs|genisoimage)$/;

const NO_DRIVES = { disks: [], order: [], initrd: [] };

/** What the Makefile makes that looks as if it would boot: images, or else a kernel. */
export function* madeByRules(builder: Builder, tree: Tree): Iterable<Plan> {
  const works = builder.goals
    .map((goal) => builder.workOf(goal))
    .filter((work) => buildsForBarePc(work, tree));
  const steps = works.flatMap((work) => work.steps);
  // A tool that we do not know may write an image too.
  const named = builder.goals.filter((goal) => isImageName(goal) && works.includes(builder.workOf(goal)));
  const outputs = [
    ...new Set([
      ...steps.flatMap(outputsOf).reverse(),
      ...named.map((goal) => resolvePath(builder.folder, goal)),
    ]),
  ];
  const isJoined = (file: string) =>
    steps.some((step) => /^(?:cat|dd)$/.test(programName(step.words[0])) && writes(step, file));
  const isCd = (file: string) =>
    steps.some((step) => MAKES_ISO.test(programName(step.words[0])) && writes(step, file));
  const isLinked = (file: string) =>
    steps.some((step) => classifyCommand(step.words)?.links && writes(step, file));
  const hasHeader = () =>
    sourcesOf(works).some((source) => /1badb002|e85250d6|multiboot/i.test(startOf(source, tree)));
  const isKernel = (file: string) =>
    isFile(file, tree) ? isMultibootKernel(file, tree) : isLinked(file) && hasHeader();
  const isImage = (file: string) =>
    (isImageName(file) || (isJoined(file) && /^(?:[^.]*|.*\.bin)$/.test(baseName(file)))) &&
    !file.startsWith('/dev/') &&
    (!isFile(file, tree) || isBootableDisk(file, tree) || isIso(file, tree));

  const candidates = [
    ...outputs.filter(isImage).map((file) => ({ file, setup: isCd(file) ? cdSetup(file) : diskSetup(file) })),
    ...outputs.filter(isKernel).map((file) => ({ file, setup: kernelSetup(file) })),
  ];
  for (const { file, setup } of candidates) {
    const target = builder.makerOf(file, true);
    if (target === undefined) continue;
    const sources = sourcesOf([builder.workOf(target)]);
    yield { folder: builder.folder, setup, builder, targets: [target], sources, doubts: [] };
  }
}

/** The kernels and images that lie in a folder or just under it: the nearest first, and of those the newest. */
export function lyingIn(folder: string, tree: Tree): Plan[] {
  // A folder below with a Makefile is another project, such as the next lesson of a course.
  const isOwn = ({ path, depth }: Entry) =>
    Array.from({ length: depth }, (_, up) => resolvePath(path, '../'.repeat(up + 1))).every(
      (above) => !makefileIn(above, tree),
    );
  const entries = walk(folder, tree, DEEPEST_IMAGE).files.filter(isOwn);
  // Beside an ordinary program, an image is more likely its test data.
  const hasBootCode = entries.some(({ path }) => isAssemblyPath(path) || /\.lds?$/i.test(path));
  return entries
    .sort((a, b) => a.depth - b.depth || b.modified - a.modified)
    .flatMap(({ path, size }) => {
      if (hasBootCode && isImageName(path) && isIso(path, tree)) return cdSetup(path);
      const mayBeImage = isImageName(path) || (/\.bin$/i.test(path) && size > 512);
      if (hasBootCode && mayBeImage && isBootableDisk(path, tree)) return diskSetup(path);
      const mayBeKernel = /^[^.]*$|\.(?:elf|bin|sys|kernel|out)$/i.test(baseName(path));
      return mayBeKernel && isMultibootKernel(path, tree) ? kernelSetup(path) : [];
    })
    .map((setup) => ({ folder, setup, targets: [], sources: [], doubts: [] }));
}

export const diskSetup = (file: string): Setup => ({ ...NO_DRIVES, disks: [file] });
export const cdSetup = (cdrom: string): Setup => ({ ...NO_DRIVES, cdrom });
export const kernelSetup = (kernel: string): Setup => ({ ...NO_DRIVES, kernel });

const startOf = (source: string, tree: Tree): string => decodeSource(tree.readStart(source, SOURCE_SAMPLE));

/** An ordinary program, or firmware for another processor, is not ours to boot. */
function buildsForBarePc({ steps, inputs }: Work, tree: Tree): boolean {
  const commands = steps.map(({ words }) => words.join(' ')).join('\n');
  const isBootSector = (path: string) => isAssemblyPath(path) && hasSignatureText(startOf(path, tree));
  return (FOR_PC.test(commands) && WITHOUT_SYSTEM.test(commands)) || [...inputs].some(isBootSector);
}
