import { decodeSource } from '../../assembler';
import { isFile } from '../common/files';
import { baseName, resolvePath } from '../common/paths';
import { isElf } from '../program/elf';
import { isAssemblyPath, isCompiledPath, isGuestElf, isHeaderPath } from '../project/file-kinds';
import type { Work } from '../project/make/dry-run';
import { classifyCommand, type ToolCommand } from '../project/tool-flags';
import type { Entry } from '../project/walk';
import type { FoundFiles } from './symbol-files';
import type { Host } from './types';

const MOST_SOURCES = 200;
const LARGEST_SOURCE = 512 * 1024;
const NEVER_ELF = /\.(?:d|md|txt|html?|json|sym|map|lst|png|jpe?g|pdf|py|pl|sh|img|iso|ck|a)$/i;
const INCLUDE = /^[ \t]*[#.%][ \t]*include[ \t]*["'`<](?:[^"'`>\n]*[\\/])?([^"'`>\n]+)/gim;

/** What `objdump` writes is often named `.asm` too. */
export const isListing = (path: string, host: Host): boolean =>
  /\bfile format \w/.test(decodeSource(host.readStart(path, 256)));

export function elfFilesAmong(entries: Entry[], host: Host): string[] {
  const isText = (path: string) => isAssemblyPath(path) || isCompiledPath(path) || isHeaderPath(path);
  return entries
    .map(({ path }) => path)
    .filter((path) => !NEVER_ELF.test(path) && !isText(path) && isGuestElf(path, host));
}

/** Those that no other includes. */
export function sourcesAmong(entries: Entry[], host: Host): string[] {
  const sources = entries
    .filter(({ path, size }) => isAssemblyPath(path) && size <= LARGEST_SOURCE)
    .slice(0, MOST_SOURCES);
  const included = new Set(
    sources.flatMap(({ path, size }) =>
      [...decodeSource(host.readStart(path, size)).matchAll(INCLUDE)].map(([, name]) => name),
    ),
  );
  return sources.map(({ path }) => path).filter((path) => !included.has(baseName(path)));
}

/** What the build links, or flattens after a link, that is there and is not ELF. */
export function binariesOf({ steps }: Work, host: Host): FoundFiles['binaries'] {
  const origins = new Map<string, number | undefined>();
  for (const { words, directory } of steps) {
    const command = classifyCommand(words);
    if (!command) continue;
    const [input, output] = [command.inputs.at(0) ?? '', command.output].map((word) =>
      resolvePath(directory, word),
    );
    if (command.links) origins.set(output, originOf(command, directory, host));
    else if (command.tool === 'objcopy' && origins.has(input)) origins.set(output, origins.get(input));
  }
  return [...origins]
    .filter(([path]) => isFile(path, host) && !isElf(host.readStart(path, 4)))
    .map(([path, origin]) => ({ path, origin }));
}

/** From `-Ttext`, or from a linker script that gives a plain address before its first section. */
function originOf({ flags }: ToolCommand, directory: string, host: Host): number | undefined {
  const text = flags.findLast(({ name }) => name === '-Ttext')?.value;
  if (text !== undefined) return /^(?:0x)?[\da-f]+$/i.test(text) ? parseInt(text, 16) : undefined;
  const script = flags.findLast(({ name }) => name === '-T' || name === '--script')?.value;
  const contents = script ? decodeSource(host.readStart(resolvePath(directory, script), LARGEST_SOURCE)) : '';
  const start = /SECTIONS\s*\{\s*(?:\.\s*=\s*(0x[\da-f]+)\s*;|\.\w+\s+(0x[\da-f]+)\s*:)/i.exec(
    contents.replace(/\/\*[^]*?\*\//g, ' '),
  );
  return start ? Number(start[1] ?? start[2]) : undefined;
}
