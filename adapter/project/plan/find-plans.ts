import { decodeSource } from '../../../assembler';
import { errorMessage } from '../../common/format';
import { baseName, directoryOf, isInside, isSamePath, resolvePath } from '../../common/paths';
import { isHeaderPath, isMakefilePath } from '../file-kinds';
import { DryRun } from '../make/dry-run';
import { makefileIn } from '../make/read-makefile';
import { subfolders, type Tree } from '../walk';
import { Builder } from './builder';
import { lyingIn, madeByRules } from './guessed-plans';
import { bootFileOf, type Plan } from './plan';
import { ToldPlans } from './told-plans';

const MOST_LEVELS_UP = 6;
/** How far up a sibling folder may be the one that builds this file, as `build/` does for `src/`. */
const SIBLING_LEVELS = 4;
const MOST_SIBLINGS = 40;
const LONGEST_MAKEFILE = 64 * 1024;
/** Where the Makefile may be when the scripts that run the emulator are above it. */
const BUILD_FOLDERS = ['.', 'src', 'source', 'build'];
const REPOSITORY_MARKS = ['.git', '.hg', '.svn'];

/** Finds the project that a file or folder belongs to. It only reads. */
export class PlanFinder {
  /** Why a Makefile on the way was of no use. */
  readonly faults = new Set<string>();
  private readonly dryRun: DryRun;
  private readonly builders = new Map<string, Builder | undefined>();
  /** The file's own folder, and those above it within its repository. */
  private readonly folders: string[] = [];
  private readonly isFolder: boolean;

  constructor(
    private readonly path: string,
    private readonly tree: Tree,
  ) {
    this.dryRun = new DryRun(tree);
    this.isFolder = tree.factsOf(path)?.isFolder === true;
    let folder = this.isFolder ? path : directoryOf(path);
    while (this.folders.length <= MOST_LEVELS_UP && folder !== this.folders.at(-1)) {
      this.folders.push(folder);
      if (REPOSITORY_MARKS.some((mark) => tree.factsOf(resolvePath(folder, mark)))) break;
      folder = directoryOf(folder);
    }
  }

  /** From the nearest folder, going up, that has a command for an emulator. */
  *told(): Iterable<Plan> {
    yield* this.fromFirstOf(this.folders, (folder) => this.toldIn(folder));
  }

  /** The best first: commands for an emulator, then what a Makefile makes, then a neighbour that builds the file. */
  *all(): Iterable<Plan> {
    const searches = [
      () => this.told(),
      () => this.fromFirstOf(this.folders, (folder) => this.madeIn(folder)),
      () => this.toldBeside(),
    ];
    yield* this.fromFirstOf(searches, (search) => search());
  }

  /** What could be booted though nothing tells how. */
  lying(): Plan[] {
    const folders = this.folders.filter((folder, level) => level === 0 || this.looksLikeTop(folder));
    return [...this.fromFirstOf(folders, (folder) => lyingIn(folder, this.tree))];
  }

  nearestBuilder(): Builder | undefined {
    const folder = this.folders.find((each) => makefileIn(each, this.tree));
    return folder === undefined ? undefined : this.builderIn(folder);
  }

  private *fromFirstOf<T>(places: T[], plansOf: (place: T) => Iterable<Plan>): Iterable<Plan> {
    for (const place of places) {
      let isFound = false;
      for (const plan of plansOf(place)) {
        isFound = true;
        yield plan;
      }
      if (isFound) return;
    }
  }

  /** Of several folders that build the file, the one that was built last comes first, or else the one named first. */
  private *toldBeside(): Iterable<Plan> {
    const { tree, folders } = this;
    const builtAt = ({ setup }: Plan) => tree.factsOf(bootFileOf(setup, tree))?.modified ?? 0;
    const tops = folders
      .slice(0, SIBLING_LEVELS)
      .filter((folder) => this.isFolder || this.looksLikeTop(folder));
    yield* this.fromFirstOf(this.isFolder ? tops.slice(0, 1) : tops, (top) => {
      const text = decodeSource(tree.readStart(makefileIn(top, tree) ?? top, LONGEST_MAKEFILE));
      const namedAt = ({ folder }: Plan) => `${text} ${baseName(folder)}`.indexOf(baseName(folder));
      const children = subfolders(top, tree);
      const below = this.isFolder ? children.flatMap((child) => subfolders(child, tree)) : [];
      return [...children, ...below]
        .filter((folder) => !folders.some((own) => isSamePath(own, folder)) && makefileIn(folder, tree))
        .slice(0, MOST_SIBLINGS)
        .flatMap((folder) => firstOf(this.toldIn(folder)) ?? [])
        .filter((plan) => this.isFolder || this.builds(plan))
        .sort((a, b) => builtAt(b) - builtAt(a) || namedAt(a) - namedAt(b));
    });
  }

  private builds({ builder, targets, sources }: Plan): boolean {
    const inputs = [...sources, ...(targets.length > 0 ? (builder?.workOf(...targets).inputs ?? []) : [])];
    // Few Makefiles name their headers, which may lie in a folder of their own.
    const [own, above = own] = this.folders;
    const home = isHeaderPath(this.path) && baseName(own) === 'include' ? above : own;
    return inputs.some((input) => isInside(home, input));
  }

  private looksLikeTop(folder: string): boolean {
    return this.tree
      .listDirectory(folder)
      .some(
        (name) =>
          [...REPOSITORY_MARKS, '.vscode'].includes(name) ||
          isMakefilePath(name) ||
          /^readme|\.ld$/i.test(name),
      );
  }

  private toldIn(folder: string): Iterable<Plan> {
    const home = BUILD_FOLDERS.map((name) => resolvePath(folder, name)).find((each) =>
      makefileIn(each, this.tree),
    );
    // Read only when a script needs it, since the folders above a project may be anyone's.
    const builder = () => (home === undefined ? undefined : this.builderIn(home));
    return this.guarded(folder, () => new ToldPlans(folder, builder, this.dryRun, this.tree));
  }

  private madeIn(folder: string): Iterable<Plan> {
    const builder = this.builderIn(folder);
    return builder ? this.guarded(folder, () => madeByRules(builder, this.tree)) : [];
  }

  private *guarded(folder: string, plans: () => Iterable<Plan>): Iterable<Plan> {
    try {
      yield* plans();
    } catch (error) {
      this.noteFault(folder, error);
    }
  }

  private builderIn(folder: string): Builder | undefined {
    if (!this.builders.has(folder)) {
      const makefile = makefileIn(folder, this.tree);
      this.builders.set(folder, undefined);
      try {
        if (makefile) this.builders.set(folder, new Builder(this.dryRun.open(makefile), this.dryRun));
      } catch (error) {
        this.noteFault(folder, error);
      }
    }
    return this.builders.get(folder);
  }

  private noteFault(folder: string, error: unknown): void {
    if (!this.folders.includes(folder)) return;
    this.faults.add(`${makefileIn(folder, this.tree) ?? folder} could not be read: ${errorMessage(error)}.`);
  }
}

export function firstOf<T>(items: Iterable<T>, test: (item: T) => boolean = () => true): T | undefined {
  for (const item of items) if (test(item)) return item;
  return undefined;
}
