// The only place where Bootscope starts another program.
import { type ChildProcess, spawn } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import type { Files } from '../common/files';
import { type BuildCommand, describeBuild } from '../launch/project-build';
import { type BuildReport, readBuildOutput } from '../project/build-output';
import { OutputLog } from './output-log';

const IS_WINDOWS = process.platform === 'win32';
/** On a BSD, `make` does not read GNU's syntax, which most projects are written in. */
const MAKE_NAMES = /bsd/.test(process.platform) ? ['gmake', 'make'] : ['make', 'gmake', 'mingw32-make'];
const MOST_OUTPUT = 4 * 2 ** 20;

export interface BuildResult extends BuildReport {
  /** Make's exit status; undefined if it was stopped or did not start. */
  status?: number;
}

export interface BuildOptions {
  files: Files;
  onOutput(text: string): void;
  signal?: AbortSignal;
  environment?: NodeJS.ProcessEnv;
  /** Make shares our terminal, where `sudo` can ask for a password and Ctrl+C reaches it. */
  inTerminal?: boolean;
}

/** Never from a relative folder of PATH: that would be a file of the project. */
export function findMake(environment: NodeJS.ProcessEnv): string | undefined {
  const [, path = ''] =
    Object.entries(environment).findLast(
      ([name]) => name === 'PATH' || (IS_WINDOWS && /^path$/i.test(name)),
    ) ?? [];
  const folders = path.split(delimiter).filter((folder) => isAbsolute(folder));
  return MAKE_NAMES.flatMap((name) =>
    folders.map((folder) => join(folder, IS_WINDOWS ? `${name}.exe` : name)),
  ).find(isProgram);
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The targets reach make as they are, through no shell. */
export function runMake({ directory, targets }: BuildCommand, options: BuildOptions): Promise<BuildResult> {
  const { files, signal, environment = process.env, inTerminal = false } = options;
  const make = findMake(environment);
  if (!make) return Promise.resolve({ problems: [], missingTool: 'make', needsTerminal: false });
  return new Promise((resolve) => {
    let output = '';
    const take = (text: string) => {
      output = (output + text).slice(-MOST_OUTPUT);
      options.onOutput(text);
    };
    const log = new OutputLog(take);
    const ownGroup = !IS_WINDOWS && !inTerminal;
    const child = spawn(make, targets, {
      cwd: directory,
      // The tools' messages are read in English, and a Makefile may ask for $(PWD).
      env: { ...environment, LANGUAGE: 'en', PWD: directory },
      stdio: ['ignore', log.descriptor, log.descriptor],
      detached: ownGroup,
      windowsHide: true,
    });
    const stop = () => stopTree(child, ownGroup);
    signal?.addEventListener('abort', stop);
    if (signal?.aborted) stop();
    child.on('error', ({ message }) => take(`${message}\n`));
    child.on('close', (status) => {
      log.close();
      signal?.removeEventListener('abort', stop);
      const report = readBuildOutput(output, directory, files);
      // An error that make went past was one that the Makefile expects.
      const problems = report.problems.filter(({ severity }) => status !== 0 || severity === 'warning');
      resolve({ ...report, problems, status: status ?? undefined });
    });
  });
}

function stopTree(child: ChildProcess, ownGroup: boolean): void {
  try {
    if (ownGroup && child.pid) process.kill(-child.pid);
    else child.kill();
  } catch {
    // It has just ended by itself.
  }
}

/** Why the build did not succeed, as a sentence; undefined if it did. */
export function describeFailure(
  { targets }: BuildCommand,
  { status, missingTool }: BuildResult,
): string | undefined {
  if (status === 0) return undefined;
  const command = `"${describeBuild(targets)}"`;
  if (missingTool === undefined)
    return status === undefined ? `${command} was stopped.` : `${command} failed.`;
  const where = /[\\/]/.test(missingTool) ? 'is not there' : 'is not installed, or is not on PATH';
  return `${command} needs ${missingTool}, which ${where}.`;
}
