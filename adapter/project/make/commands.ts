import { isSamePath, withoutExtension } from '../../common/paths';
import { classifyCommand, type ToolCommand } from '../tool-flags';
import { directoryPart, filePart } from './functions';
import type { Makefile, Rule } from './read-makefile';
import type { Locals } from './variables';
import { matchStem, splitShellCommands, withStem } from './words';

const WORK_PER_PATH = 50;

const toolCommands = (commands: string[][]): ToolCommand[] =>
  commands.flatMap((words) => classifyCommand(words) ?? []);

/** The assembler, compiler and linker commands that a Makefile would run. */
export class Commands {
  /** Those of the rules that name their targets. */
  readonly explicit: ToolCommand[];
  /** Every command of those rules, whatever its program, as words. */
  readonly all: string[][];

  constructor(private readonly makefile: Makefile) {
    const rules = makefile.rules.filter(({ target, recipe }) => recipe.length > 0 && !target.includes('%'));
    this.all = rules.flatMap((rule) => this.expandRecipe(rule, withoutExtension(rule.target)));
    this.explicit = toolCommands(this.all);
  }

  /** The first command that takes `file` in: from an explicit rule, or else from a pattern rule. */
  consuming(file: string): ToolCommand | undefined {
    const consumes = ({ inputs }: ToolCommand) => inputs.some((input) => this.names(input, file));
    return this.explicit.find(consumes) ?? this.fromPatternRules(file).find(consumes);
  }

  /** All the commands that take `file` in. Of two that write one output, the later stands. */
  allConsuming(file: string): ToolCommand[] {
    const consumes = ({ inputs }: ToolCommand) => inputs.some((input) => this.names(input, file));
    const explicit = this.explicit.filter(consumes);
    const commands = explicit.length > 0 ? explicit : this.fromPatternRules(file).filter(consumes);
    return [...new Map(commands.map((command) => [command.output, command])).values()];
  }

  /** Whether some rule needs the file. */
  isPrerequisite(file: string): boolean {
    return this.makefile.rules.some(({ prerequisites }) =>
      prerequisites.some((word) => this.names(word, file)),
    );
  }

  names(word: string, file: string): boolean {
    this.makefile.variables.spend(WORK_PER_PATH);
    return isSamePath(this.makefile.resolve(word), file);
  }

  /** The variables that are set while `target` is made. */
  localsFor(target: string, prerequisites: string[], stem: string): Locals {
    const { variables, targetVariables } = this.makefile;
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

  private fromPatternRules(file: string): ToolCommand[] {
    const word = this.makefile.wordFor(file);
    return this.makefile.rules.flatMap(({ target, prerequisites, recipe }) => {
      const pattern = prerequisites.find((prerequisite) => prerequisite.includes('%'));
      const stem =
        target.includes('%') && pattern ? matchStem(pattern.replace(/^\.\//, ''), word) : undefined;
      if (stem === undefined) return [];
      const named = prerequisites.map((prerequisite) => withStem(prerequisite, stem));
      return toolCommands(
        this.expandRecipe({ target: withStem(target, stem), prerequisites: named, recipe }, stem),
      );
    });
  }

  private expandRecipe({ target, prerequisites, recipe }: Rule, stem: string): string[][] {
    const { rules, variables } = this.makefile;
    variables.spend(rules.length);
    const elsewhere = rules.flatMap((rule) => (rule.target === target ? rule.prerequisites : []));
    const locals = this.localsFor(target, [...prerequisites, ...elsewhere], stem);
    return recipe.flatMap((line) =>
      splitShellCommands(variables.expand(line, locals).replace(/^[\s@+-]+/, '')),
    );
  }
}
