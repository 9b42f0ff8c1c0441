// What the commands of a build read and write.
import { pathKey, resolvePath } from '../../common/paths';
import { isAssemblyPath, isCompiledPath } from '../file-kinds';
import type { Step, Work } from '../make/dry-run';
import { UNKNOWN } from '../make/words';
import { classifyCommand, programName } from '../tool-flags';

const WRITES_LAST = /^(?:cp|mv|.*objcopy|truncate)$/;
const WRITES_ANY = /^(?:mkfs.*|mkdosfs|mke2fs|genext2fs|mount|losetup|qemu-img|bximage|syslinux)$/;

/** As the command spells them. */
export function outputWords({ words }: Step): string[] {
  const program = programName(words[0]);
  const operands = words.slice(1).filter((word) => !word.startsWith('-'));
  const options = /^m(?:copy|format)$/.test(program) ? /^-i$/ : /^(?:-o|--output|>>?)$/;
  return [
    ...words.flatMap((word, at) => (options.test(words[at - 1] ?? '') ? word : [])),
    ...words.flatMap((word) => /^(?:of=|--output=|>>?)([^>].*)/.exec(word)?.[1] ?? []),
    ...(WRITES_ANY.test(program) ? operands : WRITES_LAST.test(program) ? operands.slice(-1) : []),
  ].filter((word) => !word.includes(UNKNOWN));
}

export const outputsOf = (step: Step): string[] =>
  outputWords(step).map((word) => resolvePath(step.directory, word));

export const writes = (step: Step, file: string): boolean =>
  outputsOf(step).some((output) => pathKey(output) === pathKey(file));

export const makes = (work: Work, file: string): boolean =>
  work.targets.has(pathKey(file)) || work.steps.some((step) => writes(step, file));

export function sourcesOf(works: Work[]): string[] {
  const isSource = (word: string) => isAssemblyPath(word) || isCompiledPath(word);
  const given = works
    .flatMap(({ steps }) => steps)
    .flatMap(({ words, directory }) =>
      (classifyCommand(words)?.inputs ?? []).filter(isSource).map((word) => resolvePath(directory, word)),
    );
  // Make's built-in rules, and a compiler that we do not know, leave only the prerequisite to go by.
  return [...new Set([...given, ...works.flatMap(({ inputs }) => [...inputs].filter(isCompiledPath))])];
}
