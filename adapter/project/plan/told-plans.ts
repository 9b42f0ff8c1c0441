// The plans that a folder's own commands for QEMU or Bochs give.
import { decodeSource } from '../../../assembler';
import { type Files, isFile } from '../../common/files';
import { baseName, isSamePath, relativePath, resolvePath } from '../../common/paths';
import { BOCHSRC_NAMES, readBochsCommand, readBochsLines, readBochsrc } from '../emulators/bochs';
import { isQemu, readQemuCommand } from '../emulators/qemu';
import { filesOf, mapFiles, type Setup } from '../emulators/setup';
import { type DryRun, isShellScript, type Step, type Work } from '../make/dry-run';
import { makefileIn } from '../make/read-makefile';
import { isMake, parseMakeCommand, withoutWrappers } from '../make/shell-words';
import { splitShellCommands, UNKNOWN } from '../make/words';
import { isScriptName } from '../read-script';
import { programName } from '../tool-flags';
import type { Builder } from './builder';
import { bootFileOf, type Plan } from './plan';
import { makes, sourcesOf } from './steps';

const MOST_SCRIPTS = 12;
const LONGEST_README = 64 * 1024;
const SCRIPT_FOLDERS = ['.', 'scripts'];

/** The plainest way to run comes first; one for a debugger or a test has settings of its own. */
const RANKS = [
  /^run$/,
  /^qemu$/,
  /^(?:start|boot|emu|emulate|sim)$/,
  /^(?!.*(?:debug|dbg|gdb|test|efi|bochs)).*(?:run|qemu)/,
  /^(?!.*(?:debug|dbg|gdb)).*bochs/,
  /^(?!.*(?:debug|dbg|gdb|test|check|grade|dist))/,
  /debug|dbg|gdb/,
  /^/,
];

function byRank(names: string[]): string[] {
  const rankOf = (name: string) =>
    RANKS.findIndex((pattern) =>
      pattern.test(
        baseName(name)
          .toLowerCase()
          .replace(/\.(?:sh|bat|cmd)$/, ''),
      ),
    );
  return [...names].sort((a, b) => rankOf(a) - rankOf(b));
}

/** Gives them one at a time, the best first, since each takes a walk through the rules. */
export class ToldPlans {
  constructor(
    private readonly folder: string,
    private readonly findBuilder: () => Builder | undefined,
    private readonly dryRun: DryRun,
    private readonly files: Files,
  ) {}

  *[Symbol.iterator](): Iterator<Plan> {
    yield* this.fromRules();
    yield* this.fromScripts();
    // These are not commands of the project, so they count only where the image is there or can be made.
    for (const plan of [...this.fromBochsrc(), ...this.fromReadme()]) {
      const file = bootFileOf(plan.setup, this.files);
      if (isFile(file, this.files) || this.builder?.makerOf(file) !== undefined) yield plan;
    }
  }

  private get builder(): Builder | undefined {
    return this.findBuilder();
  }

  private *fromRules(): Iterable<Plan> {
    const builder = makefileIn(this.folder, this.files) ? this.builder : undefined;
    if (!builder) return;
    for (const goal of byRank(builder.goals)) {
      const work = builder.workOf(goal);
      for (const [step, setup] of this.setupsIn(work)) {
        const owners = [goal, ...(step.file === builder.makefile && step.target ? [step.target] : [])];
        const hints = owners.flatMap((owner) => builder.rules.makingOf(owner)?.prerequisites ?? []);
        const called = this.goalsCalledIn(work.steps.filter(({ target = '' }) => owners.includes(target)));
        const toldBy = `the rule "${goal}" of ${baseName(builder.makefile)}`;
        yield* this.planFor(setup, toldBy, [...hints, ...called], [work]);
      }
    }
  }

  private *fromScripts(): Iterable<Plan> {
    const { folder, files } = this;
    const paths = SCRIPT_FOLDERS.map((name) => resolvePath(folder, name)).flatMap((directory) =>
      files
        .listDirectory(directory)
        .filter((name) => isScriptName(name) || /^(?:run|qemu|bochs)[\w-]*$/.test(name))
        .sort()
        .map((name) => resolvePath(directory, name)),
    );
    const scripts = byRank(paths.filter((path) => isShellScript(path, files))).slice(0, MOST_SCRIPTS);
    const works = scripts.flatMap((path) => {
      try {
        return { path, work: this.dryRun.ofScript(path, folder) };
      } catch {
        // It may be any kind of script, so one that cannot be read is not worth a note.
        return [];
      }
    });
    for (const { path, work } of works) {
      for (const [, setup] of this.setupsIn(work)) {
        // Without a Makefile, another script does the building.
        const related = this.builder ? [work] : works.map((each) => each.work);
        yield* this.planFor(setup, relativePath(folder, path), this.goalsCalledIn(work.steps), related);
      }
    }
  }

  private *fromBochsrc(): Iterable<Plan> {
    for (const name of BOCHSRC_NAMES) {
      const setup = readBochsLines(readBochsrc(resolvePath(this.folder, name), this.files));
      if (setup) yield* this.planFor(this.placed(setup, this.folder), name);
    }
  }

  private *fromReadme(): Iterable<Plan> {
    const { folder, files } = this;
    for (const name of files.listDirectory(folder).filter((each) => /^readme(?:\.md|\.txt)?$/i.test(each))) {
      const text = decodeSource(files.readStart(resolvePath(folder, name), LONGEST_README));
      for (const [line] of text.replace(/\\\r?\n/g, ' ').matchAll(/\bqemu-system-[^`\r\n]*/g)) {
        const words = withoutWrappers(splitShellCommands(line)[0]);
        const setup = isQemu(words[0] ?? '') ? readQemuCommand(words) : undefined;
        if (setup) yield* this.planFor(this.placed(setup, folder), name);
      }
    }
  }

  private *setupsIn({ steps }: Work): Iterable<[Step, Setup]> {
    for (const step of steps) {
      const setup = readQemuCommand(step.words) ?? readBochsCommand(step.words, step.directory, this.files);
      if (setup) yield [step, this.placed(setup, step.directory)];
    }
  }

  private placed(setup: Setup, directory: string): Setup {
    return mapFiles(setup, (file) => resolvePath(directory, file));
  }

  /** What these commands ask of the project's own Makefile. */
  private goalsCalledIn(steps: Step[]): string[] {
    return steps
      .filter(
        ({ words, directory }) =>
          isMake(programName(words[0])) && isSamePath(directory, this.builder?.folder ?? ''),
      )
      .map(({ words }) => parseMakeCommand(words.slice(1)))
      .filter(({ folders, file }) => folders.length === 0 && file === undefined)
      .flatMap(({ goals }) => (goals.length > 0 ? goals : (this.builder?.rules.defaultGoal ?? [])));
  }

  private *planFor(setup: Setup, toldBy: string, hints: string[] = [], works: Work[] = []): Iterable<Plan> {
    const { folder, builder } = this;
    const bootFile = bootFileOf(setup, this.files);
    if (setup.isUefi || bootFile.includes(UNKNOWN) || /^\/dev\//.test(bootFile)) return;
    const needed = [bootFile, ...filesOf(setup)].filter((file) => !file.includes(UNKNOWN));
    let targets = builder?.targetsFor([...new Set(needed)], hints) ?? [];
    const built = builder && targets.length > 0 ? [builder.workOf(...targets)] : [];
    const doubts: string[] = [];
    const isMade = (work: Work) => makes(work, bootFile);
    if (builder && works.some(isMade) && !built.some(isMade)) {
      targets = [];
      doubts.push(
        `${relativePath(folder, bootFile)} is made only by ${toldBy}, which is never run because it starts the emulator. Give the image a rule of its own.`,
      );
    }
    yield { folder, setup, toldBy, builder, targets, sources: sourcesOf([...built, ...works]), doubts };
  }
}
