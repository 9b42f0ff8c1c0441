// Source for what a launch boots, from ELF files and from assembly sources.
import { LaunchError } from '../../common/launch-error';
import { pathKey } from '../../common/paths';
import { ElfError, readElf } from '../../program/elf';
import { layOut } from '../../program/linked/layout';
import type { Host, Launch } from '../types';
import { detailOf } from './advice';
import { describes, type ElfInput, openElf, readWholeFile } from './elf-input';
import { Gathering } from './gathering';
import { haveSameContents, type LinkedFile } from './linked-files';
import type { Binary } from './object-files';

/** What a project's folders hold. Nobody asked for these files, so one that is of no use is no error. */
export interface FoundFiles {
  /** Linked files and object files. */
  elfFiles: string[];
  /** Assembly sources. */
  sources: string[];
  /** Flat binaries that a link made, with the address that each was linked for, if that is known. */
  binaries: { path: string; origin?: number }[];
}

interface Inputs {
  linked: LinkedFile[];
  objects: ElfInput[];
}

export function withSymbolFiles(launch: Launch, found: FoundFiles, host: Host): Launch {
  const { linked, objects } = readInputs(launch, found.elfFiles, host);
  const gathering = new Gathering(launch, host);
  gathering.addLinked(withoutCopies(linked));
  gathering.addObjects(objects, () => found.binaries.flatMap((binary) => readBinary(binary, host)));
  gathering.addSources(found.sources);
  gathering.finish();
  return launch;
}

const unusable = (path: string, fault: string): LaunchError =>
  new LaunchError(`The symbol file ${path} ${fault}.`);

function readInputs({ attributes, kernel }: Launch, found: readonly string[], host: Host): Inputs {
  const named = attributes.symbols ?? [];
  const inputs: Inputs = { linked: [], objects: [] };
  const withoutCode: ElfInput[] = [];
  const seen = new Set<string>();
  for (const path of [...(kernel?.isElf ? [kernel.path] : []), ...named, ...found]) {
    const identity = host.identityOf(path) ?? pathKey(path);
    if (seen.has(identity)) continue;
    seen.add(identity);
    const isNamed = named.includes(path);
    try {
      const own = path === kernel?.path ? kernel : undefined;
      const input = {
        path,
        isNamed,
        volume: own?.volume,
        file: own ? readElf(own.bytes) : openElf(path, host),
      };
      if (input.file.isObject && input.file.sections.length === 0)
        throw new ElfError('is damaged: it has no table of sections');
      const laidOut = input.file.isObject ? undefined : layOut(input.file);
      if (!laidOut) inputs.objects.push(input);
      else if (laidOut.layout.codeSpans.length > 0) inputs.linked.push({ ...input, ...laidOut });
      else withoutCode.push(input);
    } catch (error) {
      if (!(error instanceof ElfError)) throw error;
      if (isNamed) throw unusable(path, error.message);
    }
  }
  for (const input of withoutCode) {
    const programs = inputs.linked.filter(({ file }) => describes(input.file, file));
    for (const program of programs)
      if (detailOf(input.file) > detailOf(program.file)) program.companion = input;
    if (programs.length === 0 && input.isNamed)
      throw unusable(
        input.path,
        'holds no code, so it cannot be compared with the image. Name the file that it was split from too',
      );
  }
  return inputs;
}

/** Of a file and its copies, stripped or not, the one that tells the most. */
function withoutCopies(files: readonly LinkedFile[]): LinkedFile[] {
  const detail = (each: LinkedFile) => detailOf((each.companion ?? each).file);
  const kept: LinkedFile[] = [];
  for (const file of files) {
    const index = kept.findIndex(({ layout }) => haveSameContents(layout, file.layout));
    if (index < 0) kept.push(file);
    else if (detail(file) > detail(kept[index])) kept[index] = file;
  }
  return kept;
}

function readBinary({ path, origin }: FoundFiles['binaries'][number], host: Host): Binary[] {
  try {
    const bytes = readWholeFile(path, host);
    return bytes ? [{ path, origin, bytes }] : [];
  } catch {
    return [];
  }
}
