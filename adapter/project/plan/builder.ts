import { directoryOf } from '../../common/paths';
import { startsEmulator } from '../emulators/starts-emulator';
import type { DryRun, Work } from '../make/dry-run';
import { HERE } from '../make/read-makefile';
import type { Targets } from '../make/targets';
import { UNKNOWN } from '../make/words';
import { makes, outputWords, sourcesOf } from './steps';

const EMULATOR_GOAL = /^(?:run|qemu|bochs|debug|gdb)(?:$|[-_])/i;
const NEVER_CHOSEN = /clean|install|usb|flash|burn|deploy|dist|release|toolchain|u?mount/i;
const DRIVE_DEVICE = /^\/dev\/(?:[shvf]d|r?disk|nvme|mmc|a?da\d)/;

/** It must reach make as the Makefile spells it, and not as an option or an assignment. */
export const isTargetName = (word: string): boolean =>
  /^[^-=\s][^=\s]*$/.test(word) && !word.includes(HERE) && !word.includes(UNKNOWN);

/** A project's Makefile, and which of its targets make what. */
export class Builder {
  readonly folder: string;
  private readonly works = new Map<string, Work>();

  constructor(
    readonly rules: Targets,
    private readonly dryRun: DryRun,
  ) {
    this.folder = directoryOf(rules.path);
  }

  get makefile(): string {
    return this.rules.path;
  }

  /** Object files and the like are many, and nobody asks make for them. */
  get goals(): string[] {
    return this.rules.names.filter((name) => isTargetName(name) && !/\.(?:o|obj|d|a|[chsS])$/.test(name));
  }

  workOf(...targets: string[]): Work {
    const key = targets.join(' ');
    const work = this.works.get(key) ?? this.dryRun.ofMake(this.rules, targets);
    this.works.set(key, work);
    return work;
  }

  startsEmulator(target: string): boolean {
    const { steps, lostGoals } = this.workOf(target);
    return (
      steps.some(({ words }) => startsEmulator(words)) || lostGoals.some((goal) => EMULATOR_GOAL.test(goal))
    );
  }

  /** The targets that make `files`, boot file first. `hints` are those that the emulator's own rule asks for. */
  targetsFor(files: string[], hints: string[] = []): string[] {
    const chosen = [...new Set(hints)].filter(
      (hint) => this.mayRun(hint) && this.workOf(hint).steps.length > 0,
    );
    for (const file of files) {
      if (chosen.length > 0 && makes(this.workOf(...chosen), file)) continue;
      const maker = this.makerOf(file, chosen.length === 0);
      if (maker !== undefined) chosen.push(maker);
    }
    const { defaultGoal } = this.rules;
    // A script that we cannot read may make the image.
    const fallsBack = chosen.length === 0 && defaultGoal !== undefined && this.mayChoose(defaultGoal);
    return fallsBack && sourcesOf([this.workOf(defaultGoal)]).length > 0 ? [defaultGoal] : chosen;
  }

  /** With `alone`, the author runs plain `make` first, which may do more that the file's own rule relies on. */
  makerOf(file: string, alone = false): string | undefined {
    const { defaultGoal = '', makefile, names } = this.rules;
    const isMaker = (target: string) => this.mayChoose(target) && makes(this.workOf(target), file);
    const size = (target: string) => this.workOf(target).steps.length;
    const spelled = names.find((name) => this.rules.keyOf(name) === this.rules.keyOf(file));
    const own = spelled ?? makefile.wordFor(file);
    const hasOwnRule = this.mayRun(own) && size(own) > 0;
    if (isMaker(defaultGoal) && (!hasOwnRule || (alone && size(defaultGoal) > size(own)))) return defaultGoal;
    if (hasOwnRule) return own;
    const compiles = (target: string) => Number(sourcesOf([this.workOf(target)]).length > 0);
    return this.goals.filter(isMaker).sort((a, b) => compiles(b) - compiles(a) || size(a) - size(b))[0];
  }

  private mayRun(target: string): boolean {
    if (!isTargetName(target) || this.startsEmulator(target)) return false;
    return !this.workOf(target).steps.some((step) =>
      outputWords(step).some((word) => DRIVE_DEVICE.test(word)),
    );
  }

  private mayChoose(target: string): boolean {
    return !NEVER_CHOSEN.test(target) && this.mayRun(target);
  }
}
