import type { Makefile, Rule } from './read-makefile';
import type { Locals } from './variables';
import { directoryPart, filePart, matchStem, splitShellCommands } from './words';

/** The `-` of QEMU's first option is no prefix: the environment names the program before it. */
const PREFIXES = /^(?:[\s@+]|-(?!(?:fda|hd[a-d]|cdrom|drive|kernel|m)\s))+/;

/** The variables that are set while `target` is made. */
export function localsFor(makefile: Makefile, target: string, prerequisites: string[], stem: string): Locals {
  const { variables, targetVariables } = makefile;
  const first = prerequisites[0] ?? '';
  const all = [...new Set(prerequisites)].join(' ');
  const locals = new Map(
    Object.entries({
      ...{ '@': target, '<': first, '^': all, '+': all, '?': all, '>': all, '*': stem },
      ...{ '@D': directoryPart(target) || '.', '@F': filePart(target), '<F': filePart(first) },
      ...{ '.TARGET': target, '.IMPSRC': first, '.ALLSRC': all, '.PREFIX': stem },
    }),
  );
  variables.spend(targetVariables.length + all.length);
  for (const { target: pattern, assignment } of targetVariables) {
    if (matchStem(pattern, target) === undefined) continue;
    const old = variables.valueOf(assignment.name, locals);
    if (assignment.operator === '?=' && old !== undefined) continue;
    const value = variables.expand(assignment.value, locals);
    locals.set(assignment.name, assignment.operator === '+=' ? `${old ?? ''} ${value}` : value);
  }
  return locals;
}

/** For each line of the recipe, its commands as words. */
export function expandRecipe(
  makefile: Makefile,
  { target, prerequisites, recipe }: Rule,
  stem: string,
): string[][][] {
  const { rules, variables } = makefile;
  variables.spend(rules.length);
  const elsewhere = rules.flatMap((rule) => (rule.target === target ? rule.prerequisites : []));
  const locals = localsFor(makefile, target, [...prerequisites, ...elsewhere], stem);
  return recipe.map((line) => splitShellCommands(variables.expand(line, locals).replace(PREFIXES, '')));
}
