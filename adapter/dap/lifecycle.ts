import { resolvePath } from '../common/paths';
import { UserError } from '../common/user-error';
import { DebugRun } from '../debugger';
import type { Visit } from '../debugger/control/visits';
import {
  formatDiagnostic,
  type Host,
  type LaunchAttributes,
  LaunchError,
  prepareLaunch,
  readAttributes,
} from '../launch';
import { Arguments } from './arguments';
import type { BreakpointRequests } from './breakpoint-requests';
import type { Client, Handlers } from './client';
import type { ControlRequests } from './control-requests';
import { HistoryProgress } from './progress';
import { Sources } from './sources';

export interface SessionOptions {
  host: Host;
  /** In bytes. */
  historyBudget?: number;
  /** VS Code gives an instruction's bytes 30 columns, which pushes its text out of a narrow view. */
  bytesAfterInstruction?: boolean;
  /** For code without source. `auto` is the program's own syntax. */
  disassemblySyntax?: () => 'auto' | 'att' | 'intel';
  /** Called before a run's first step, and so again on each restart. */
  onRun?(run: DebugRun): void;
  onLaunchError?(error: LaunchError): void;
}

/** Launch, restart and the end. A run starts when it is both launched and configured, in either order. */
export class Lifecycle {
  private configuration = new Arguments({});
  /** Changes made from a panel; they last until the configuration itself changes. */
  private overrides: Partial<LaunchAttributes> = {};
  private isConfigured = false;

  readonly handlers: Handlers = {
    launch: (args) => {
      if (this.client.currentRun) throw new UserError('A program has already been launched.');
      this.boot(args, {});
    },
    configurationDone: () => {
      if (this.isConfigured) return;
      this.isConfigured = true;
      if (this.client.currentRun) this.begin();
    },
    restart: (args) => {
      const latest = args.has('arguments') ? args.object('arguments') : this.configuration;
      const isSame =
        JSON.stringify(latest.raw.partitions) === JSON.stringify(this.configuration.raw.partitions);
      this.boot(latest, isSame ? this.overrides : {});
    },
    terminate: () => {
      this.end();
      // After the response.
      queueMicrotask(() => this.client.sendEvent('terminated'));
    },
    disconnect: () => this.end(),
  };

  constructor(
    private readonly client: Client,
    private readonly options: SessionOptions,
    private readonly breakpoints: BreakpointRequests,
    private readonly control: ControlRequests,
    private readonly progress: HistoryProgress,
  ) {}

  restartWith(changes: Partial<LaunchAttributes>): void {
    this.boot(this.configuration, { ...this.overrides, ...changes });
  }

  /** Boots the sources as they are now, and runs to the same visit to the line that is shown. */
  async restartHere(): Promise<void> {
    const { client } = this;
    const { run } = client;
    const visit = await run.currentVisit();
    if (!visit) throw new UserError('There is no line of source here to come back to. Use Restart.');
    if (run !== client.currentRun) return;
    client.sources.refresh();
    this.boot(this.configuration, this.overrides, { ...visit, line: client.sources.toClient(visit).line });
  }

  end(): void {
    const run = this.client.currentRun;
    this.client.currentRun = undefined;
    void run?.close().then(() => run.launch.disk.close());
  }

  /** If the new launch fails, the old run stays as it is. */
  private boot(configuration: Arguments, overrides: Partial<LaunchAttributes>, visit?: Visit): void {
    const { client, options } = this;
    configuration.integerWithin('stopAtStep', 0, Number.MAX_SAFE_INTEGER, 0);
    const run = new DebugRun(this.prepare(configuration, overrides), {
      historyBudget: options.historyBudget,
    });
    const previous = client.currentRun;
    for (const { address, length, access } of previous?.watchedRanges() ?? []) {
      run.toggleDataBreakpoint(address, length, access);
    }
    this.end();
    Object.assign(this, { configuration, overrides });
    const previousSources = client.sources;
    previousSources.refresh();
    client.currentRun = run;
    client.sources = new Sources(options.host, run.launch);
    options.onRun?.(run);
    this.follow(run);
    if (previous) run.log.announce('Restarted.');
    for (const note of run.launch.notes) run.log.announce(note);
    this.breakpoints.applyTo(run, previousSources, configuration.flag('noDebug'));
    if (this.isConfigured) this.begin(previous !== undefined, visit);
  }

  private prepare(configuration: Arguments, overrides: Partial<LaunchAttributes>) {
    try {
      const { host } = this.options;
      const directory = resolvePath(host.currentDirectory, configuration.optionalString('cwd') ?? '.');
      return prepareLaunch({ ...readAttributes(configuration.raw, directory), ...overrides }, host);
    } catch (error) {
      if (!(error instanceof LaunchError)) throw error;
      for (const diagnostic of error.diagnostics) {
        const position = this.client.position(diagnostic.span);
        this.client.sendEvent('output', {
          category: 'stderr',
          output: `${formatDiagnostic(diagnostic)}\n`,
          ...position,
        });
      }
      this.options.onLaunchError?.(error);
      throw new UserError(error.message, { cause: error });
    }
  }

  private follow(run: DebugRun): void {
    const { client } = this;
    this.control.follow(run);
    this.progress.follow(run);
    run.log.output.on(({ source, text }) => {
      if (run !== client.currentRun) return;
      client.sendEvent('output', { category: source === 'guest' ? 'stdout' : 'console', output: text });
    });
    run.on('changed', () => {
      if (!client.takesInvalidation || run.running) return;
      // After the response of the request that made the change.
      queueMicrotask(() => client.sendEvent('invalidated', { areas: ['all'] }));
    });
  }

  private begin(isRestart = false, visit?: Visit): void {
    const { configuration } = this;
    const start = (run: DebugRun) => {
      if (visit) return run.runToVisit(visit);
      if (configuration.has('stopAtStep')) {
        return run.travelTo(configuration.integer('stopAtStep'), configuration.optionalString('stopMessage'));
      }
      const stopsOnEntry = run.launch.attributes.stopOnEntry !== false && !configuration.flag('noDebug');
      return stopsOnEntry ? run.start() : run.continue();
    };
    if (isRestart) void start(this.client.run);
    else this.control.move(start);
  }
}
