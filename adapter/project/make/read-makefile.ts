import { decodeSource } from '../../../assembler';
import type { Files } from '../../common/files';
import { directoryOf, relativePath, resolvePath } from '../../common/paths';
import { bsdCondition, gnuCondition } from './conditions';
import type { Folder } from './folder';
import { type Assignment, Variables } from './variables';
import { indexOutsideBrackets, matchStem, splitWords, withStem } from './words';

const MAX_INCLUDE_DEPTH = 20;
const WORK_PER_LOOKUP = 5000;

/** Stands for the Makefile's folder, whose real name may hold spaces that would split a word. */
export const HERE = '\ufffe';

export interface Rule {
  /** Holds a `%` in a pattern rule. */
  target: string;
  prerequisites: string[];
  /** Those after a `|`, which `$^` leaves out. */
  orderOnly?: string[];
  /** Not yet expanded. */
  recipe: string[];
}

export interface Makefile {
  variables: Variables;
  rules: Rule[];
  /** `target: NAME += value`, where the target may be a pattern. */
  targetVariables: { target: string; assignment: Assignment }[];
  /** The absolute path for a word of the Makefile. */
  resolve(word: string): string;
  /** The reverse: how the Makefile would write a path. */
  wordFor(path: string): string;
}

/** What the command line of a make within a make changes. */
interface MakeCall {
  directory?: string;
  overrides?: [string, string][];
}

/** In the order that GNU make tries them, then BSD make's own. */
const MAKEFILE_NAMES = ['GNUmakefile', 'makefile', 'Makefile', 'BSDmakefile'];

export function makefileIn(folder: string, files: Files): string | undefined {
  const names = files.listDirectory(folder);
  const name = MAKEFILE_NAMES.find((candidate) => names.includes(candidate));
  return name && resolvePath(folder, name);
}

/** Reads BSD and GNU syntax alike. Runs nothing, skips what it does not know, and throws at its limits. */
export function readMakefile(path: string, files: Files, call: MakeCall = {}): Makefile {
  const reader = new MakefileReader(call.directory ?? directoryOf(path), files);
  for (const [name, value] of call.overrides ?? []) reader.variables.override(name, value);
  reader.read(path, files.readFile(path), 0);
  return reader;
}

/** One with only the variables that make itself sets, for the caller to fill. */
export function emptyMakefile(directory: string, files: Files): Makefile {
  return new MakefileReader(directory, files);
}

const PRESETS = {
  CC: 'cc',
  AS: 'as',
  LD: 'ld',
  CPP: 'cpp',
  CXX: 'g++',
  MAKE: 'make',
  RM: 'rm -f',
  MACHINE: 'i386',
  MACHINE_ARCH: 'i386',
  MACHINE_CPUARCH: 'i386',
};

/** A branch of a conditional is being read, is still being looked for, or is behind us. */
type Branch = 'taken' | 'sought' | 'over';

class MakefileReader implements Makefile {
  readonly variables: Variables;
  readonly rules: Rule[] = [];
  readonly targetVariables: Makefile['targetVariables'] = [];
  private readonly folder: Folder;
  private readonly branches: Branch[] = [];
  /** Shared by the rules of the last dependency line. */
  private recipe: string[] | undefined;
  private hasReadParent = false;

  constructor(
    private readonly directory: string,
    private readonly files: Files,
  ) {
    this.folder = {
      resolve: (word) => (word.startsWith('/') || word.startsWith(HERE) ? word : `${HERE}/${word}`),
      list: (word) => {
        const names = files.listDirectory(this.resolve(word));
        this.variables.spend(WORK_PER_LOOKUP + names.join().length);
        return names;
      },
      isFolder: (word) => files.factsOf(this.resolve(word))?.isFolder === true,
    };
    this.variables = new Variables(this.folder);
    for (const [name, value] of Object.entries(PRESETS)) this.variables.setLiteral(name, value);
    for (const name of ['CURDIR', 'PWD', '.CURDIR', '.OBJDIR']) this.variables.setLiteral(name, HERE);
    // FreeBSD's system makefiles would give the top of the tree, of which stand/ is a child.
    const folders = directory.split(/[\\/]/);
    const levels = folders.length - folders.lastIndexOf('stand');
    if (levels <= folders.length) this.variables.setLiteral('SRCTOP', HERE + '/..'.repeat(levels));
  }

  resolve(word: string): string {
    return resolvePath(this.directory, word.replaceAll(HERE, '.'));
  }

  wordFor(path: string): string {
    return relativePath(this.directory, path).replaceAll('\\', '/');
  }

  read(path: string, bytes: Uint8Array | undefined, depth: number): void {
    if (depth > MAX_INCLUDE_DEPTH) throw new Error(`its includes nest more than ${MAX_INCLUDE_DEPTH} deep`);
    if (!bytes) return;
    this.variables.spend(bytes.length);
    const text = decodeSource(bytes).replace(/\r\n?/g, '\n').replaceAll('\u00a0', ' ');
    const lines = text.replace(/\\[ \t]*\n[ \t]*/g, ' ').split('\n');
    for (let index = 0; index < lines.length; index++) {
      const written = lines[index];
      if (written.startsWith('\t') && this.recipe) {
        if (this.isActive()) this.recipe.push(written);
        continue;
      }
      const line = written
        .replace(/(?<!\\)#[^]*/, '')
        .replaceAll('\\#', '#')
        .trim();
      if (line === '' || this.readConditional(line) || !this.isActive()) continue;
      const defined = /^define\s+([^\s=:+?]+)/.exec(line);
      if (defined) {
        const body: string[] = [];
        while (++index < lines.length && lines[index].trim() !== 'endef') body.push(lines[index]);
        this.variables.assign({ name: defined[1], operator: '=', value: body.join(' ; ') });
      } else if (!this.readInclude(line, path, depth)) {
        this.readStatement(line, /^\s/.test(written));
      }
    }
  }

  private isActive(): boolean {
    return (this.branches.at(-1) ?? 'taken') === 'taken';
  }

  private readConditional(line: string): boolean {
    const match =
      /^\.\s*(el)?(if|ifn?def|ifn?make|for|else|endif|endfor)\b\s*([^]*)/.exec(line) ??
      /^(else\s+)?(ifn?eq|ifn?def|else|endif)(?![^\s(])\s*([^]*)/.exec(line);
    if (!match) return false;
    const [, chained, directive, text] = match;
    const holds = () => {
      if (directive === 'else') return true;
      if (!line.startsWith('.')) return gnuCondition(directive, text, this.variables);
      // Loops make lists of files, not flags; and no target is being made.
      if (directive === 'for' || directive.endsWith('make')) return directive === 'ifnmake';
      return bsdCondition(text, this.variables, this.folder) !== (directive === 'ifndef');
    };
    if (directive.startsWith('end')) {
      this.branches.pop();
    } else if (chained || directive === 'else') {
      const before = this.branches.pop();
      if (before) this.branches.push(before !== 'sought' ? 'over' : holds() ? 'taken' : 'sought');
    } else {
      this.branches.push(!this.isActive() ? 'over' : holds() ? 'taken' : 'sought');
    }
    return true;
  }

  private readInclude(line: string, from: string, depth: number): boolean {
    const bsd = /^\.\s*[-sd]?include\s*([<"])([^>"]*)/.exec(line);
    const gnu = /^[-s]?include\s+(?![\s:+?!]*=)([^]*)/.exec(line);
    let paths: string[];
    if (bsd?.[1] === '<') {
      // Of the system's makefiles only this matters: they read the Makefile.inc of the folder above.
      if (this.hasReadParent || !/^bsd\.(?:init|prog|lib)\.mk$/.test(bsd[2])) return true;
      this.hasReadParent = true;
      paths = [this.resolve('../Makefile.inc')];
    } else if (bsd) {
      const name = this.variables.expand(bsd[2]);
      paths = [name.startsWith(HERE) ? this.resolve(name) : resolvePath(directoryOf(from), name)];
    } else if (gnu) {
      paths = splitWords(this.variables.expand(gnu[1])).map((name) => this.resolve(name));
    } else {
      return false;
    }
    for (const path of paths) this.read(path, this.readIfPossible(path), depth + 1);
    return true;
  }

  private readIfPossible(path: string): Uint8Array | undefined {
    this.variables.spend(WORK_PER_LOOKUP);
    try {
      return this.files.readFile(path);
    } catch {
      return undefined;
    }
  }

  private readStatement(line: string, indented: boolean): void {
    const undefine = /^(?:\.\s*undef|undefine)\s+(\S+)/.exec(line);
    if (undefine) return this.variables.delete(undefine[1]);
    // Searching these folders for every name, and not only for the pattern's, does no harm here.
    const searched = /^vpath\s+\S+\s+(.*)/.exec(line)?.[1];
    if (searched) return this.variables.assign({ name: 'VPATH', operator: '+=', value: searched });
    const assignment = this.parseAssignment(line);
    const colon = indexOutsideBrackets(line, ':');
    if (assignment) {
      this.recipe = undefined;
      this.variables.assign(assignment);
    } else if (indented && this.recipe) {
      // An editor has turned the tab into spaces.
      this.recipe.push(line);
    } else if (colon > 0) {
      this.readRule(
        splitWords(this.variables.expand(line.slice(0, colon))),
        line.slice(colon + 1).replace(/^:/, ''),
      );
    }
  }

  private parseAssignment(line: string): Assignment | undefined {
    const at = indexOutsideBrackets(line, ':=');
    const sign = at < 0 ? undefined : /^:{0,3}=/.exec(line.slice(at, at + 4))?.[0];
    if (!sign) return undefined;
    const prefix = sign === '=' && at > 0 && '+?!'.includes(line[at - 1]) ? line[at - 1] : '';
    const written = line
      .slice(0, at - prefix.length)
      .trim()
      .replace(/^(?:(?:export|override)\s+){1,2}/, '');
    if (indexOutsideBrackets(written, ' \t') >= 0) return undefined;
    return {
      name: this.variables.expand(written),
      operator: prefix + sign,
      value: line.slice(at + sign.length).trim(),
    };
  }

  private readRule(targets: string[], rest: string): void {
    this.variables.spend(targets.length * rest.length);
    const assignment = this.parseAssignment(rest.trim());
    if (assignment) {
      for (const target of targets) this.targetVariables.push({ target, assignment });
      return;
    }
    const semicolon = indexOutsideBrackets(rest, ';');
    const recipe = semicolon < 0 ? [] : [rest.slice(semicolon + 1)];
    const right = this.variables.expand(semicolon < 0 ? rest : rest.slice(0, semicolon));
    this.variables.spend(targets.length * right.length);
    // In a static pattern rule, `targets: pattern: prerequisites`.
    const colon = right.indexOf(':');
    const [listed, orderOnly] = right
      .slice(colon + 1)
      .split('|')
      .map(splitWords);
    for (const target of targets) {
      const stem = colon < 0 ? undefined : matchStem(right.slice(0, colon).trim(), target);
      const prerequisites = stem === undefined ? listed : listed.map((word) => withStem(word, stem));
      const suffixes = listed.length === 0 ? /^(\.[a-z]{1,4})(\.[a-z]{1,4})$/i.exec(target) : null;
      this.rules.push(
        suffixes
          ? { target: `%${suffixes[2]}`, prerequisites: [`%${suffixes[1]}`], recipe }
          : { target, prerequisites, orderOnly, recipe },
      );
    }
    this.recipe = recipe;
  }
}
