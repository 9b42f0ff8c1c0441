// What make and the tools under it print.
import { decodeSource } from '../../assembler';
import { type Files, isFile } from '../common/files';
import { resolvePath } from '../common/paths';
import { makefileIn } from './make/read-makefile';

export interface BuildProblem {
  file: string;
  /** Both count from 1. */
  line: number;
  column?: number;
  severity: 'error' | 'warning';
  message: string;
  /** Make says that a command failed, and the command gave no place. */
  fromMake?: boolean;
}

export interface BuildReport {
  problems: BuildProblem[];
  /** A program that the build called, and that is not installed. */
  missingTool?: string;
  /** `sudo` has asked for a password, and had nowhere to read it. */
  needsTerminal: boolean;
}

const MOST_PROBLEMS = 500;
const LONGEST_LINE = 2000;
const LONGEST_SOURCE = 2 ** 20;
const TAB_WIDTH = 8;
const FILE = String.raw`(?<file>(?:[a-z]:)?[^:]+)`;
const LINKER = String.raw`(?:[a-z]:)?[^:]*\bld(?:\.\w+)*: ?`;
const LINK_FAULT =
  '(?<message>(?:undefined reference|multiple definition|relocation truncated|syntax error).*)';

/** The first that matches a line counts. */
const PROBLEMS = [
  // gcc, clang, GNU as and NASM
  String.raw`^${FILE}:(?<line>\d+):(?:(?<column>\d+):)? (?<severity>fatal error|fatal|error|warning): (?<message>.*)`,
  String.raw`^(?:${LINKER})?(?:[^:]+\.o(?:bj)?:)?${FILE}:(?:(?<line>\d+):)?(?:\([^)]*\):)? ${LINK_FAULT}`,
  String.raw`^${FILE}:(?<line>\d+): \*\*\* (?<message>.*)`,
  String.raw`^${LINKER}(?!.*(?:warning:|NOTE:|: in function))(?:error: )?(?<message>.*)`,
  String.raw`^(?<severity>error|warning)(?:\[\w+\])?: (?<message>.*)`,
].map((pattern) => new RegExp(pattern, 'i'));
/** rustc and lld give the place on a later line. */
const LATER_PLACE =
  /^(?: *--> |>>> referenced by )(?<file>(?:[a-z]:)?[^:]+):(?<line>\d+)(?::(?<column>\d+))?/i;
const MAKE_GIVES_UP = /^\S*make(?:\.exe)?(?:\[\d+\])?: \*\*\* (?:\[(?<file>[^:\]]+):(?<line>\d+): )?/;
const CHANGE_OF_FOLDER = /^\S*make(?:\.exe)?(?:\[\d+\])?: (Entering|Leaving) directory [`'‘](.*)['’]$/;

const MISSING_TOOLS = [
  /^\S*make(?:\.exe)?(?:\[\d+\])?: (\S+): (?:No such file or directory|Command not found)$/,
  /^\S+: (?:(?:line )?\d+: )?(\S+): (?:command )?not found$/,
  /^\S*sh: (?:line \d+: )?(\/\S+): No such file or directory$/,
  /^process_begin: CreateProcess\([^,]*, (\S+) /,
  /^'([^']+)' is not recognized as an internal or external command/,
];

export function readBuildOutput(output: string, directory: string, files: Files): BuildReport {
  const folders = [directory];
  const problems: BuildProblem[] = [];
  const makefile = makefileIn(directory, files) ?? directory;
  let missing: { tool?: string; index: number; isWindows?: boolean } = { index: -Infinity };
  let failure: { problem: BuildProblem; missingTool?: string } | undefined;
  let unplaced: BuildProblem | undefined;

  const placeOf = ({ file, line = '1', column }: Partial<Record<string, string>>) => {
    const path = folders
      .map((folder) => resolvePath(folder, file ?? '.'))
      .findLast((candidate) => isFile(candidate, files));
    return path === undefined
      ? undefined
      : { file: path, line: Number(line) || 1, column: Number(column) || undefined };
  };

  // eslint-disable-next-line no-control-regex -- colours
  const lines = output.replace(/\x1b\[[\d;]*[mK]/g, '').split(/\r?\n/);
  for (const [index, whole] of lines.entries()) {
    const text = whole.slice(0, LONGEST_LINE);
    const [, move, folder] = CHANGE_OF_FOLDER.exec(text) ?? [];
    const gaveUp = MAKE_GIVES_UP.exec(text)?.groups;
    const later = LATER_PLACE.exec(text)?.groups;
    const found = PROBLEMS.map((pattern) => pattern.exec(text)?.groups).find(Boolean);
    const tool = MISSING_TOOLS.map((pattern) => pattern.exec(text)?.[1]).find(Boolean);
    if (move === 'Entering') folders.push(folder);
    else if (move && folders.length > 1) folders.pop();
    else if (tool) missing = { tool, index, isWindows: /CreateProcess|not recognized/.test(text) };
    else if (gaveUp) {
      const message = text.slice(text.indexOf('*** ') + 4);
      const problem: BuildProblem = {
        file: makefile,
        line: 1,
        ...placeOf(gaveUp),
        severity: 'error',
        message,
        fromMake: true,
      };
      // A Makefile may try a tool that it can do without, so only one that ends the build counts.
      const isForWantOfTool =
        /Error 127$/.test(text) || (missing.isWindows === true && index - missing.index <= 2);
      failure ??= { problem, missingTool: isForWantOfTool ? missing.tool : undefined };
    } else if (later && unplaced) {
      Object.assign(unplaced, placeOf(later));
      unplaced = undefined;
    } else if (found && problems.length < MOST_PROBLEMS) {
      const place = placeOf(found);
      const severity = /warning/i.test(found.severity ?? '') ? 'warning' : 'error';
      const message = place || !found.file ? found.message : `${found.file}: ${found.message}`;
      const problem: BuildProblem = { file: makefile, line: 1, ...place, severity, message };
      if (place) problem.column &&= columnInText(problem, lines.slice(index + 1, index + 3), files);
      problems.push(problem);
      unplaced = place ? undefined : problem;
    }
  }

  const hasError = problems.some(({ severity }) => severity === 'error');
  const missingTool = hasError ? undefined : failure?.missingTool;
  if (failure && !hasError)
    problems.push(
      missingTool ? { ...failure.problem, message: `${missingTool} is not installed.` } : failure.problem,
    );
  return {
    problems,
    missingTool,
    needsTerminal: /^sudo: (?:a terminal is required|no tty present)/m.test(output),
  };
}

/** gcc counts columns as the line looks, with tabs eight wide. It then draws its caret at that very column. */
function columnInText({ file, line, column = 1 }: BuildProblem, excerpt: string[], files: Files): number {
  const caret = excerpt.map((text) => /^ *\| ([ ~]*\^)/.exec(text)?.[1]).find(Boolean);
  if (caret?.length !== column) return column;
  const text =
    decodeSource(files.readStart(file, LONGEST_SOURCE))
      .split('\n', line)
      .at(line - 1) ?? '';
  let at = 0;
  for (let width = 0; width < column - 1 && at < text.length; at++)
    width += text[at] === '\t' ? TAB_WIDTH - (width % TAB_WIDTH) : 1;
  return at + 1;
}
