import { isSamePath, withoutExtension } from '../../common/paths';
import { classifyCommand, type ToolCommand } from '../tool-flags';
import type { Makefile, Rule } from './read-makefile';
import { expandRecipe } from './recipes';
import { matchStem, withStem } from './words';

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

  private expandRecipe(rule: Rule, stem: string): string[][] {
    return expandRecipe(this.makefile, rule, stem).flat();
  }
}
