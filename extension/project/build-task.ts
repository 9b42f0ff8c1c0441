import * as vscode from 'vscode';
import type { Host } from '../../adapter/launch';
import { type BuildCommand, describeBuild } from '../../adapter/launch/project-build';
import { type BuildResult, findMake, runMake } from '../../adapter/node/run-make';
import type { BuildProblem } from '../../adapter/project/build-output';
import { toRange } from '../common/locations';
import { DEBUG_TYPE } from '../common/services';

const STOPPED: BuildResult = { problems: [], needsTerminal: false };
const TERMINAL_PLATFORM = { darwin: 'osx', win32: 'windows' }[process.platform as string] ?? 'linux';

/** Runs make as a task, and lists its errors in Problems until the next build. */
export class BuildTasks implements vscode.Disposable {
  private readonly problems = vscode.languages.createDiagnosticCollection('bootscope-build');

  constructor(private readonly host: Host) {}

  dispose(): void {
    this.problems.dispose();
  }

  async run(command: BuildCommand, signal?: AbortSignal): Promise<BuildResult> {
    this.problems.clear();
    let result = await this.runAndRead(command, signal);
    const make = findMake(environment());
    if (result.needsTerminal && result.status !== 0 && make) {
      // All has been compiled by now. What is left wants a password, which only a real terminal can take.
      const execution = new vscode.ProcessExecution(make, command.targets, { cwd: command.directory });
      const status = await runTask(
        command,
        `${describeBuild(command.targets)} (with sudo)`,
        execution,
        signal,
      );
      result = { ...result, status, problems: status === 0 ? [] : result.problems };
    }
    this.problems.set(
      result.problems.map((problem) => [vscode.Uri.file(problem.file), [toDiagnostic(problem)]]),
    );
    return result;
  }

  /** A problem matcher would not do: it cannot follow make into other folders, nor tell that a tool is missing. */
  private async runAndRead(command: BuildCommand, signal?: AbortSignal): Promise<BuildResult> {
    const name = describeBuild(command.targets);
    const [written, closed] = [new vscode.EventEmitter<string>(), new vscode.EventEmitter<number>()];
    const stopper = new AbortController();
    const onOutput = (text: string) => written.fire(text.replace(/\r?\n/g, '\r\n'));
    let running: Promise<BuildResult> | undefined;
    const terminal: vscode.Pseudoterminal = {
      onDidWrite: written.event,
      onDidClose: closed.event,
      open: () => {
        // "Rerun Last Task" opens it again, and nobody waits for that result.
        if (running) return closed.fire(0);
        onOutput(`${name}\n`);
        running = runMake(command, {
          files: this.host,
          onOutput,
          signal: stopper.signal,
          environment: environment(),
        });
        void running.then(({ status }) => closed.fire(status ?? 1));
      },
      close: () => stopper.abort(),
      handleInput: (keys) => keys.includes('\x03') && stopper.abort(),
    };
    await runTask(command, name, new vscode.CustomExecution(() => Promise.resolve(terminal)), signal);
    return running ?? STOPPED;
  }
}

/** Gives the exit status. */
async function runTask(
  { directory }: BuildCommand,
  name: string,
  execution: vscode.ProcessExecution | vscode.CustomExecution,
  signal?: AbortSignal,
): Promise<number | undefined> {
  const scope = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(directory)) ?? vscode.TaskScope.Workspace;
  const task = new vscode.Task(
    { type: DEBUG_TYPE, name, directory },
    scope,
    name,
    'Bootscope',
    execution,
    [],
  );
  const focus = execution instanceof vscode.ProcessExecution;
  task.presentationOptions = { clear: true, echo: focus, focus, showReuseMessage: false };
  const listeners: vscode.Disposable[] = [];
  const isOurs = (other: vscode.TaskExecution) =>
    other.task.source === task.source && other.task.name === name;
  let status: number | undefined;
  const ended = new Promise<void>((resolve) =>
    listeners.push(
      vscode.tasks.onDidEndTaskProcess((event) => isOurs(event.execution) && (status = event.exitCode)),
      vscode.tasks.onDidEndTask((event) => isOurs(event.execution) && resolve()),
    ),
  );
  try {
    const started = await vscode.tasks.executeTask(task);
    signal?.addEventListener('abort', () => started.terminate());
    await ended;
    return status;
  } finally {
    vscode.Disposable.from(...listeners).dispose();
  }
}

/** As in the editor's terminal, whose setting is where many put a cross compiler on PATH. */
function environment(): NodeJS.ProcessEnv {
  const settings = vscode.workspace.getConfiguration('terminal.integrated.env');
  const folder = vscode.workspace.workspaceFolders?.at(0)?.uri.fsPath ?? '';
  const expand = (value: string) =>
    value
      .replace(/\$\{env:(\w+)\}/g, (_, name: string) => process.env[name] ?? '')
      .replaceAll('${workspaceFolder}', () => folder);
  const own = Object.entries(settings.get<Record<string, string | null>>(TERMINAL_PLATFORM) ?? {});
  return {
    ...process.env,
    ...Object.fromEntries(own.map(([name, value]) => [name, value === null ? undefined : expand(value)])),
  };
}

function toDiagnostic({ line, column, message, severity }: BuildProblem): vscode.Diagnostic {
  const start = toRange({ file: '', line, column: column ?? 1 });
  // The editor underlines the word at an empty range.
  const range = column ? start : start.with({ end: start.end.with({ character: Number.MAX_SAFE_INTEGER }) });
  const level = severity === 'error' ? vscode.DiagnosticSeverity.Error : vscode.DiagnosticSeverity.Warning;
  return Object.assign(new vscode.Diagnostic(range, message, level), { source: 'make' });
}
