import { OutputEvent, Response } from '@vscode/debugadapter';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { errorMessage } from '../common/format';
import { resolvePath } from '../common/paths';
import { UserError } from '../common/user-error';
import { BootscopeSession } from '../dap';
import { type Host, type LaunchAttributes, readAttributes } from '../launch';
import { buildFirst } from './build-first';
import { runMake } from './run-make';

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
    const refusal = this.configuration.build ? await this.build() : undefined;
    if (refusal !== undefined) throw new UserError(refusal);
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

  /** Gives the reason if nothing should be booted. */
  protected async buildFor(attributes: LaunchAttributes, signal: AbortSignal): Promise<string | undefined> {
    const { host } = this;
    const onOutput = (text: string) => this.sendEvent(new OutputEvent(text, 'console'));
    const failure = await buildFirst(attributes, host, (command) =>
      runMake(command, { files: host, onOutput, signal }),
    );
    if (!failure?.bootsOldImage) return failure?.message;
    this.sendEvent(new OutputEvent(`${failure.message}\n`, 'important'));
    return undefined;
  }

  protected refuse(request: DebugProtocol.Request, message: string): void {
    const body = { error: { id: 1, format: message, showUser: true } };
    this.sendResponse(Object.assign(new Response(request), { success: false, message, body }));
  }

  protected override dispatchRequest(request: DebugProtocol.Request): void {
    const { command } = request;
    const args = request.arguments as (Configuration & { arguments?: Configuration }) | undefined;
    if (command === 'disconnect' || command === 'terminate') this.building?.abort();
    if (command !== 'launch' && command !== 'restart') return super.dispatchRequest(request);
    this.configuration = (command === 'launch' ? args : args?.arguments) ?? this.configuration;
    if (!this.configuration.build || (command === 'launch' && !this.buildsOnLaunch()))
      return super.dispatchRequest(request);
    void this.build().then((refusal) =>
      refusal === undefined ? super.dispatchRequest(request) : this.refuse(request, refusal),
    );
  }

  private async build(): Promise<string | undefined> {
    if (this.building) return 'The project is still being built.';
    const { configuration } = this;
    const { signal } = (this.building = new AbortController());
    try {
      const cwd = typeof configuration.cwd === 'string' ? configuration.cwd : '.';
      const attributes = readAttributes(configuration, resolvePath(this.host.currentDirectory, cwd));
      return (
        (await this.buildFor(attributes, signal)) ?? (signal.aborted ? 'The build was stopped.' : undefined)
      );
    } catch (error) {
      return errorMessage(error);
    } finally {
      this.building = undefined;
    }
  }
}
