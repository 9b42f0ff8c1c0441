import { basename, dirname, join } from 'node:path';
import { isSamePath } from '../../adapter/common/paths';
import { type Host, isSourcePath } from '../../adapter/launch';
import { decodeSource } from '../../assembler';

const MOST_FILES_READ = 200;
/** As the C preprocessor, GNU as, NASM and FASM write it. */
const INCLUDE = /^[ \t]*(?:#[ \t]*|[.%])?include[ \t]*["'`<]([^"'`>\n]+)/gim;

export function readText(host: Host, path: string): string | undefined {
  try {
    const bytes = host.readFile(path);
    return bytes && decodeSource(bytes);
  } catch {
    return undefined;
  }
}

/** Whether a file of this name could be a source, or part of one. */
export function mayBeIncluded(path: string): boolean {
  return isSourcePath(path) || /\.(h|inc|mac)$/i.test(path);
}

/** The sources beside the file, or one folder up, with an include of its name, or of a header that has one. */
function findIncluders(host: Host, path: string): string[] {
  const neighbours = [dirname(path), dirname(dirname(path))]
    .flatMap((folder) => host.listDirectory(folder).map((entry) => join(folder, entry)))
    .filter((file) => mayBeIncluded(file) && !isSamePath(file, path))
    .sort((a, b) => Number(isSourcePath(b)) - Number(isSourcePath(a)))
    .slice(0, MOST_FILES_READ)
    .map((file) => ({ file, includes: includedNames(host, file) }));
  const sources = new Set<string>();
  // The loop goes on to the names that it adds.
  const names = new Set([basename(path)]);
  for (const name of names) {
    for (const { file } of neighbours.filter(({ includes }) => includes.includes(name))) {
      if (isSourcePath(file)) sources.add(file);
      else names.add(basename(file));
    }
  }
  return [...sources];
}

export function namesInInclude(host: Host, source: string, file: string): boolean {
  return includedNames(host, source).includes(basename(file));
}

function includedNames(host: Host, file: string): string[] {
  return [...(readText(host, file) ?? '').matchAll(INCLUDE)].map(([, path]) => path.replace(/.*[\\/]/, ''));
}

/**
 * The source at the top of the includes that lead to the file, if any do. `preferred` are tried before the
 * file's neighbours, and `reads` tells whether a source's build really takes the file in.
 */
export function findMainSource(
  host: Host,
  path: string,
  preferred: string[],
  reads: (source: string, file: string) => boolean,
): string | undefined {
  const chain: string[] = [];
  for (let inner: string | undefined = path; inner !== undefined;) {
    chain.push(inner);
    inner = [...preferred, ...findIncluders(host, inner)].find(
      (source) =>
        !chain.some((file) => isSamePath(file, source)) && chain.every((file) => reads(source, file)),
    );
  }
  return chain.slice(1).at(-1);
}
