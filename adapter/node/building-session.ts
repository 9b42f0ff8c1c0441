import { OutputEvent, Response } from '@vscode/debugadapter';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { errorMessage } from '../common/format';
import { resolvePath } from '../common/paths';
import { UserError } from '../common/user-error';
import { BootscopeSession } from '../dap';
import { type Host, readAttributes } from '../launch';
import type { BuildCommand } from '../launch/project-build';
import { buildFirst } from './build-first';
import { type BuildResult, runMake } from './run-make';

type Configuration = Record<string, unknown>;
export type SessionOptions = ConstructorParameters<typeof BootscopeSession>[0];

/** Runs the project's build before a launch or a restart whose configuration has `build`. */
export class BuildingSession extends BootscopeSession {
  private readonly host: Host;
  private configuration: Configuration = {};
  private building?: AbortController;

  constructor(options: SessionOptions) {
    super(options);
    this.host = options.host;
  }

  override async restartHere(): Promise<void> {
    if (this.configuration.build) await this.build(this.configuration);
    return super.restartHere();
  }

  override shutdown(): void {
    this.building?.abort();
    super.shutdown();
  }

  override dispose(): void {
    this.building?.abort();
    super.dispose();
  }

  /** False for a client that has built before it launches. */
  protected buildsOnLaunch(): boolean {
    return true;
  }

  protected runBuild(command: BuildCommand, signal: AbortSignal): Promise<BuildResult> {
    const onOutput = (text: string) => this.sendEvent(new OutputEvent(text, 'console'));
    return runMake(command, { files: this.host, onOutput, signal });
  }

  protected override dispatchRequest(request: DebugProtocol.Request): void {
    const { command } = request;
    const args = request.arguments as (Configuration & { arguments?: Configuration }) | undefined;
    if (command === 'disconnect' || command === 'terminate') this.building?.abort();
    if (command !== 'launch' && command !== 'restart') return super.dispatchRequest(request);
    this.configuration = (command === 'launch' ? args : args?.arguments) ?? this.configuration;
    if (!this.configuration.build || (command === 'launch' && !this.buildsOnLaunch()))
      return super.dispatchRequest(request);
    this.build(this.configuration).then(
      () => super.dispatchRequest(request),
      (error) => this.refuse(request, error),
    );
  }

  protected refuse(request: DebugProtocol.Request, error: unknown): void {
    const message = errorMessage(error);
    const body = { error: { id: 1, format: message, showUser: true } };
    this.sendResponse(Object.assign(new Response(request), { success: false, message, body }));
  }

  private async build(configuration: Configuration): Promise<void> {
    if (this.building) throw new UserError('The project is still being built.');
    const { host } = this;
    const { signal } = (this.building = new AbortController());
    try {
      const { cwd } = configuration;
      const attributes = readAttributes(
        configuration,
        resolvePath(host.currentDirectory, typeof cwd === 'string' ? cwd : '.'),
      );
      const note = await buildFirst(attributes, host, (command) => this.runBuild(command, signal));
      if (signal.aborted) throw new UserError('The build was stopped.');
      if (note) this.sendEvent(new OutputEvent(`${note}\n`, 'important'));
    } finally {
      this.building = undefined;
    }
  }
}
