import { type Reporter, type Site, SourceError, textOf } from '../diagnostics';
import { originAt, type Position } from '../source/mapped-text';
import type { CrossReference } from '../symbols/cross-reference';

interface OpenConditional {
  opening: Site;
  /** The directive that began the current branch. */
  branch: Position;
  outerActive: boolean;
  active: boolean;
  /** An earlier branch was taken, or the condition was in error. */
  decided: boolean;
  sawElse: boolean;
}

const positionOf = ({ source, index }: Site): Position => originAt(source, index).position;

/** The nesting of `.if` and its kin. The C preprocessor has one of its own for `#if`. */
export class Conditionals {
  private readonly open: OpenConditional[] = [];

  constructor(
    private readonly sign: '.' | '#' | '%',
    private readonly crossReference: CrossReference,
    private readonly reporter: Reporter,
  ) {}

  get active(): boolean {
    return this.open.length === 0 || this.open[this.open.length - 1].active;
  }

  get depth(): number {
    return this.open.length;
  }

  /** Whether the innermost conditional has had its `else`. */
  get afterElse(): boolean {
    return this.open.at(-1)?.sawElse ?? false;
  }

  /** Leaves out the lines from here to the innermost conditional's end. */
  skipRest(): void {
    this.open[this.open.length - 1].active = false;
  }

  /** The condition is not looked at in a branch that is left out. */
  begin(site: Site, condition: () => boolean): void {
    const outerActive = this.active;
    const conditional = {
      opening: site,
      branch: positionOf(site),
      outerActive,
      active: false,
      decided: !outerActive,
      sawElse: false,
    };
    this.open.push(conditional);
    this.decide(conditional, condition);
  }

  /** An `else`, or with a condition an `elseif`. */
  alternative(site: Site, condition?: () => boolean): void {
    const conditional = this.endBranch(site);
    conditional.active = false;
    if (conditional.sawElse) throw new SourceError(`${this.spell(site)} comes after ${this.sign}else`, site);
    conditional.sawElse = !condition;
    this.decide(conditional, condition ?? (() => true));
  }

  end(site: Site): void {
    this.endBranch(site);
    this.open.pop();
  }

  /** Closes what was opened beyond `depth`. */
  unwind(depth: number): void {
    this.open.splice(depth);
  }

  /** The same, where they should have been closed. */
  expectDepth(depth: number): void {
    for (const { opening } of this.open.splice(depth).slice(0, 1)) {
      this.reporter.error(`this ${this.spell(opening)} has no ${this.sign}endif`, opening);
    }
  }

  private decide(conditional: OpenConditional, condition: () => boolean): void {
    if (conditional.decided) return;
    conditional.decided = true;
    conditional.decided = conditional.active = condition();
  }

  private endBranch(site: Site): OpenConditional {
    const conditional = this.open.at(-1);
    if (!conditional) throw new SourceError(`this ${this.spell(site)} has no ${this.sign}if`, site);
    const position = positionOf(site);
    if (conditional.outerActive)
      this.crossReference.noteBranch(conditional.branch, position, conditional.active);
    conditional.branch = position;
    return conditional;
  }

  private spell(site: Site): string {
    return this.sign === '#' ? `#${textOf(site)}` : textOf(site);
  }
}
