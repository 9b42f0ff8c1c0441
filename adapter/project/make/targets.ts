import { type Files, isFile } from '../../common/files';
import { pathKey, withoutExtension } from '../../common/paths';
import type { Makefile, Rule } from './read-makefile';
import { expandRecipe } from './recipes';
import { directoryPart, filePart, matchStem, splitWords, withStem } from './words';

/** How many pattern rules may lead from a source to a target. */
const LONGEST_CHAIN = 3;

/** What it takes to make one target. */
export interface Making {
  prerequisites: string[];
  /** For each line of the recipe, its commands as words. */
  lines: string[][][];
}

/** Finds the rules for a Makefile's targets, as make would. */
export class Targets {
  /** Those that rules name, in order, without make's own such as `.PHONY`. */
  readonly names: string[];
  private readonly explicit = new Map<string, Rule[]>();
  private readonly patterns: Rule[];
  private readonly searchPath: string[];
  private readonly makings = new Map<string, Making | undefined>();

  constructor(
    readonly path: string,
    readonly makefile: Makefile,
    private readonly files: Files,
  ) {
    const named = makefile.rules.filter(({ target }) => !target.includes('%') && !/^\.[A-Z_]+$/.test(target));
    for (const rule of named) {
      const key = this.keyOf(rule.target);
      this.explicit.set(key, [...(this.explicit.get(key) ?? []), rule]);
    }
    this.names = [...new Set(named.map(({ target }) => target))];
    this.patterns = makefile.rules.filter(({ target, recipe }) => target.includes('%') && recipe.length > 0);
    this.searchPath = splitWords((makefile.variables.valueOf('VPATH') ?? '').replaceAll(':', ' '));
  }

  get defaultGoal(): string | undefined {
    const chosen = this.makefile.variables.valueOf('.DEFAULT_GOAL')?.trim();
    return chosen || this.names.find((name) => !name.startsWith('.') || name.includes('/'));
  }

  /** Equal for two spellings of one target. */
  keyOf(target: string): string {
    return pathKey(this.makefile.resolve(target));
  }

  /** The file that a prerequisite names, if it is there. */
  locate(word: string): string | undefined {
    return [word, ...this.searchPath.map((folder) => `${folder}/${word}`)]
      .map((candidate) => this.makefile.resolve(candidate))
      .find((path) => isFile(path, this.files));
  }

  /** Undefined if no rule makes it. */
  makingOf(target: string): Making | undefined {
    const key = this.keyOf(target);
    if (!this.makings.has(key)) this.makings.set(key, this.findMaking(target));
    return this.makings.get(key);
  }

  private findMaking(target: string): Making | undefined {
    const rules = this.explicit.get(this.keyOf(target)) ?? [];
    const written = rules.filter(({ recipe }) => recipe.length > 0);
    const implicit = written.length === 0 ? this.patternRuleFor(target, LONGEST_CHAIN) : undefined;
    if (rules.length === 0 && !implicit) return undefined;
    const all = implicit ? [implicit.rule, ...rules] : rules;
    return {
      prerequisites: [...new Set(all.flatMap((rule) => [...rule.prerequisites, ...(rule.orderOnly ?? [])]))],
      lines: implicit
        ? expandRecipe(this.makefile, implicit.rule, implicit.stem)
        : written.flatMap((rule) => expandRecipe(this.makefile, rule, withoutExtension(target))),
    };
  }

  /** The first whose prerequisites are there, or can be made. */
  private patternRuleFor(word: string, links: number): { rule: Rule; stem: string } | undefined {
    const target = word.replace(/^\.\//, '');
    this.makefile.variables.spend(this.patterns.length * 10);
    for (const pattern of this.patterns) {
      // A pattern with no folder in it is matched with the file's name alone.
      const folder = pattern.target.includes('/') ? '' : directoryPart(target);
      const stem = matchStem(pattern.target.replace(/^\.\//, ''), folder ? filePart(target) : target);
      if (!stem) continue;
      const fill = (each: string) => (each.includes('%') ? folder + withStem(each, stem) : each);
      const canBeHad = (each: string) =>
        !each.includes('%') ||
        this.explicit.has(this.keyOf(fill(each))) ||
        this.locate(fill(each)) !== undefined ||
        (links > 1 && this.patternRuleFor(fill(each), links - 1) !== undefined);
      if (!pattern.prerequisites.every(canBeHad)) continue;
      return {
        rule: { ...pattern, target, prerequisites: pattern.prerequisites.map(fill) },
        stem: folder + stem,
      };
    }
    return undefined;
  }
}
