import { toBinaryString } from '../../common/bytes';
import { type Files, isFile } from '../../common/files';
import { pathKey, relativePath, resolvePath } from '../../common/paths';
import { isScriptName, readScript } from '../read-script';
import { programName } from '../tool-flags';
import { HERE, type Makefile, makefileIn, readMakefile } from './read-makefile';
import { isMake, parseMakeCommand, withoutWrappers } from './shell-words';
import { Targets } from './targets';
import { splitShellCommands, UNKNOWN } from './words';

/** Of prerequisites, scripts and makes within makes. */
const DEEPEST = 100;
const MOST_MAKEFILES = 100;
const MOST_VISITS = 100_000;
/** A value from a command or the environment is unknown, but these names say what it is. */
const EMULATOR_VARIABLES = { QEMU: 'qemu', EMU: 'qemu', EMULATOR: 'qemu', BOCHS: 'bochs' };

/** One command that would be run. */
export interface Step {
  words: string[];
  directory: string;
  /** The Makefile or script that has it. */
  file: string;
  /** The target whose recipe has it, or calls the script that does. */
  target?: string;
  /** It is run through `sudo`. */
  asRoot?: boolean;
}

/** All that would be done for some targets if nothing had been made yet. */
export class Work {
  readonly steps: Step[] = [];
  /** The path keys of the targets on the way. */
  readonly targets = new Set<string>();
  /** The files that are needed and that no rule makes. */
  readonly inputs = new Set<string>();
  /** The goals of the makes that could not be followed. */
  readonly lostGoals: string[] = [];
  /** False if more is needed than `inputs` shows. */
  isComplete = true;
}

interface Place extends Omit<Step, 'words'> {
  /** The folder that `HERE` stands for. */
  home: string;
  depth: number;
}

export function isShellScript(path: string, files: Files): boolean {
  if (isScriptName(path)) return isFile(path, files);
  return /^#!.*\b(?:ba|da|z)?sh\b/.test(toBinaryString(files.readStart(path, 64)));
}

/** Works out what `make` or a script would do, through other Makefiles and scripts. Throws at its limits. */
export class DryRun {
  private readonly makefiles = new Map<string, Targets>();
  private visits = 0;

  constructor(private readonly files: Files) {}

  open(path: string, directory?: string, overrides: [string, string][] = []): Targets {
    const key = JSON.stringify([path, directory, overrides]);
    let targets = this.makefiles.get(key);
    if (!targets) {
      if (this.makefiles.size >= MOST_MAKEFILES) throw new Error('it calls too many other Makefiles');
      const makefile = readMakefile(path, this.files, { directory, overrides });
      nameEmulators(makefile);
      targets = new Targets(path, makefile, this.files);
      this.makefiles.set(key, targets);
    }
    return targets;
  }

  /** With no goals, the default one. */
  ofMake(targets: Targets, goals: string[]): Work {
    const work = new Work();
    this.makeAll(targets, goals, work, new Set(), 0);
    return work;
  }

  ofScript(path: string, directory: string): Work {
    const work = new Work();
    this.runScript(path, undefined, { directory, home: directory, file: path, depth: 0 }, work, new Set());
    return work;
  }

  private makeAll(targets: Targets, goals: string[], work: Work, seen: Set<string>, depth: number): void {
    for (const goal of goals.length > 0 ? goals : [targets.defaultGoal ?? UNKNOWN])
      this.make(targets, goal, work, seen, depth);
  }

  private make(targets: Targets, target: string, work: Work, seen: Set<string>, depth: number): void {
    if (++this.visits > MOST_VISITS || depth > DEEPEST) throw new Error('it has too many rules to follow');
    if (target.includes(UNKNOWN)) work.isComplete = false;
    const key = targets.keyOf(target);
    if (seen.has(`${targets.path}\n${key}`)) return;
    seen.add(`${targets.path}\n${key}`);
    const making = targets.makingOf(target);
    if (!making?.lines.length) {
      const source = targets.locate(target);
      if (source) work.inputs.add(source);
      // One of make's built-in rules may make it.
      else if (!making) work.isComplete = false;
    }
    if (!making) return;
    work.targets.add(key);
    for (const prerequisite of making.prerequisites) this.make(targets, prerequisite, work, seen, depth + 1);
    const home = targets.makefile.resolve('.');
    const place = { directory: home, home, file: targets.path, target, depth };
    for (const line of making.lines) this.runLine(line, place, work, seen);
  }

  /** A `cd` lasts until the end of the line. */
  private runLine(commands: string[][], start: Place, work: Work, seen: Set<string>): void {
    let { directory } = start;
    let loop: { name: string; values: string[] } | undefined;
    for (const command of commands) {
      const words = withoutWrappers(command);
      if (words.length === 0) continue;
      const asRoot = start.asRoot === true || command[0] === 'sudo';
      if (words[0] === 'cd') directory = resolveFrom({ ...start, directory }, words[1] ?? '.');
      else if (words[0] === 'for') loop = { name: words[1], values: words.slice(3) };
      else
        for (const each of unroll(words, loop)) this.run(each, { ...start, directory, asRoot }, work, seen);
    }
  }

  private run(written: string[], place: Place, work: Work, seen: Set<string>): void {
    const { directory, file, target, asRoot } = place;
    const words = written.map((word) => word.replaceAll(HERE, wayHome(directory, place)));
    const program = programName(words[0]);
    work.steps.push({ words, directory, file, target, asRoot });
    if (isMake(program)) return this.runMake(written.slice(1), place, work, seen);
    const isShell = /^(?:(?:ba|da|z)?sh|source|\.)$/.test(program);
    const [name = '', ...args] = isShell ? words.slice(1).filter((word) => !word.startsWith('-')) : words;
    const path = resolvePath(directory, name);
    if ((isShell || name.includes('/') || isScriptName(name)) && isShellScript(path, this.files))
      this.runScript(path, args, place, work, seen);
  }

  private runMake(args: string[], place: Place, work: Work, seen: Set<string>): void {
    const { folders, file, overrides, goals } = parseMakeCommand(args);
    const directory = folders.reduce(
      (from, folder) => resolveFrom({ ...place, directory: from }, folder),
      place.directory,
    );
    const path = file
      ? resolveFrom({ ...place, directory }, file)
      : (makefileIn(directory, this.files) ?? copiedMakefile(directory, work));
    if (path === undefined || !isFile(path, this.files)) {
      work.isComplete = false;
      work.lostGoals.push(...goals);
      return;
    }
    // `BUILD=$(abspath build)` must mean the same folder down there.
    const moved = overrides.map(([name, value]): [string, string] => [
      name,
      value.replaceAll(HERE, `${HERE}/${wayHome(directory, place)}`),
    ]);
    this.makeAll(this.open(path, directory, moved), goals, work, seen, place.depth + 1);
  }

  private runScript(
    path: string,
    args: string[] | undefined,
    place: Place,
    work: Work,
    seen: Set<string>,
  ): void {
    const key = JSON.stringify([pathKey(path), args]);
    if (seen.has(key) || place.depth > DEEPEST) return;
    seen.add(key);
    for (const part of readScript(path, this.files, { directory: place.directory, args })) {
      const home = part.resolve('.');
      const inner = { ...place, directory: home, home, file: path, depth: place.depth + 1 };
      for (const line of part.rules[0].recipe) {
        if (++this.visits > MOST_VISITS) throw new Error('it has too many commands to follow');
        this.runLine(splitShellCommands(line.replaceAll('$$', '$')), inner, work, seen);
      }
    }
  }
}

const wayHome = (from: string, { home }: Place): string => relativePath(from, home).replaceAll('\\', '/');

const resolveFrom = (place: Place, word: string): string =>
  resolvePath(place.directory, word.replaceAll(HERE, wayHome(place.directory, place)));

function nameEmulators({ variables }: Makefile): void {
  for (const [name, program] of Object.entries(EMULATOR_VARIABLES)) {
    const value = variables.valueOf(name) ?? UNKNOWN;
    if (value.split(/\s/)[0] === UNKNOWN) variables.setLiteral(name, program + value.slice(1));
  }
}

function unroll(words: string[], loop?: { name: string; values: string[] }): string[][] {
  const spellings = loop ? [`\${${loop.name}}`, `$${loop.name}`] : [];
  const spelling = spellings.find((each) => words.some((word) => word.includes(each)));
  if (!loop || !spelling) return [words];
  return loop.values.map((value) => words.map((word) => word.replaceAll(spelling, () => value)));
}

/** A build folder may get its Makefile from a `cp` that has not been run yet. */
function copiedMakefile(directory: string, { steps }: Work): string | undefined {
  const wanted = pathKey(resolvePath(directory, 'Makefile'));
  const copy = steps.find(
    ({ words, directory: from }) =>
      words[0] === 'cp' && pathKey(resolvePath(from, words.at(-1) ?? '')) === wanted,
  );
  return copy && resolvePath(copy.directory, copy.words.at(-2) ?? '');
}
