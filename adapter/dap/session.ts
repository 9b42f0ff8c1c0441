import { DebugSession, Event, Response } from '@vscode/debugadapter';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { errorMessage } from '../common/format';
import { UserError } from '../common/user-error';
import type { LaunchAttributes } from '../launch';
import { Arguments } from './arguments';
import { BreakpointRequests } from './breakpoint-requests';
import { CAPABILITIES } from './capabilities';
import { Client, type Handlers } from './client';
import { ControlRequests } from './control-requests';
import { inspectionRequests } from './inspection-requests';
import { Lifecycle, type SessionOptions } from './lifecycle';
import { HistoryProgress } from './progress';
import { Sources } from './sources';
import { VariableRequests } from './variable-requests';

/** Failures of other requests are shown where they were asked: in a hover, a watch or the console. */
const SHOWN_WHEN_FAILED = new Set(['launch', 'restart', 'goto', 'gotoTargets', 'whoWrote']);

/** The Debug Adapter Protocol. Every request is answered at once, so a response precedes the events it causes. */
export class BootscopeSession extends DebugSession {
  private readonly client: Client;
  private readonly lifecycle: Lifecycle;
  private readonly handlers: ReadonlyMap<string, Handlers[string]>;

  constructor(options: SessionOptions) {
    super();
    const client = new Client(
      (event, body) => this.sendEvent(new Event(event, body)),
      new Sources(options.host),
    );
    this.client = client;
    const progress = new HistoryProgress(client);
    const breakpoints = new BreakpointRequests(client);
    const control = new ControlRequests(client);
    this.lifecycle = new Lifecycle(client, options, breakpoints, control, progress);
    this.handlers = new Map(
      Object.entries({
        initialize: (args: Arguments) => {
          client.introduce(args);
          return CAPABILITIES;
        },
        ...this.lifecycle.handlers,
        ...breakpoints.handlers,
        ...control.handlers,
        ...progress.handlers,
        ...new VariableRequests(client).handlers,
        ...inspectionRequests(client, options),
      }),
    );
    // The base class would end the session over one message that is not JSON.
    this.removeAllListeners('error');
    this.on('error', ({ body }: DebugProtocol.Event) =>
      client.sendEvent('output', { category: 'stderr', output: `${String(body)}\n` }),
    );
  }

  /** The run's files and lines, as the editor has them now. */
  get sources(): Sources {
    return this.client.sources;
  }

  /** Has the editor fetch the call stack again, with the lines where edits have moved them. */
  invalidateStack(): void {
    this.sources.refresh();
    this.client.sendEvent('invalidated', { areas: ['stacks'] });
  }

  /** Boots the edited sources, and comes back to the line that is shown. */
  restartHere(): Promise<void> {
    return this.lifecycle.restartHere();
  }

  /** Boots again with some attributes changed. */
  restartWith(changes: Partial<LaunchAttributes>): Promise<void> {
    return new Promise((resolve) => resolve(this.lifecycle.restartWith(changes)));
  }

  override shutdown(): void {
    this.lifecycle.end();
  }

  override dispose(): void {
    this.lifecycle.end();
  }

  protected override dispatchRequest(request: DebugProtocol.Request): void {
    const response: DebugProtocol.Response = new Response(request);
    try {
      const handler = this.handlers.get(request.command);
      if (!handler) throw new UserError(`Bootscope does not take the request '${request.command}'.`);
      response.body = handler(new Arguments(request.arguments));
    } catch (error) {
      const message = error instanceof UserError ? error.message : `Bootscope failed: ${errorMessage(error)}`;
      const showUser = SHOWN_WHEN_FAILED.has(request.command);
      Object.assign(response, {
        success: false,
        message,
        body: { error: { id: 1, format: message, showUser } },
      });
    }
    this.sendResponse(response);
    if (response.success && request.command === 'initialize') this.sendEvent(new Event('initialized'));
    if (request.command === 'disconnect') this.emit('disconnected');
  }
}
