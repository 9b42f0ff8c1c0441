import { Response } from '@vscode/debugadapter';
import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import type { DebugRun } from '../../adapter/debugger';
import type { LaunchAttributes } from '../../adapter/launch';
import { BuildingSession, type SessionOptions } from '../../adapter/node/building-session';
import { pathOf, uriOf } from '../common/documents';
import type { ProjectBuilds } from './project-builds';

/** VS Code leaves a row with this address out of its Disassembly view. */
const NO_ROW = '-1';
const ROWS_ABOVE_ENTRY = 2;
const BUILD_FAILED = 'The build did not succeed.';

/** The adapter, with what only VS Code needs. */
export class EditorSession extends BuildingSession {
  private run?: DebugRun;
  /** How many rows of the answer to a `disassemble` request to leave out, by the request's number. */
  private readonly hiddenRows = new Map<number, number>();

  constructor(
    private readonly builds: ProjectBuilds,
    options: SessionOptions,
  ) {
    super({
      ...options,
      bytesAfterInstruction: true,
      onRun: (run) => {
        this.run = run;
        options.onRun?.(run);
      },
    });
  }

  /**
   * VS Code selects a frame without source, and opens its Disassembly view, for one kind of stop only; for
   * the others it shows no registers, or the caller's line. The user reads `description`, which keeps the true kind.
   */
  override sendEvent(event: DebugProtocol.Event): void {
    if (event.event === 'stopped' && !this.run?.sourceMap.currentLocation()) {
      const { body } = event as DebugProtocol.StoppedEvent;
      body.description ??= `Paused on ${body.reason}`;
      body.reason = 'instruction breakpoint';
    }
    renameSources(event.body, toEditorPath);
    super.sendEvent(event);
  }

  override sendResponse(response: DebugProtocol.Response): void {
    if (response.command === 'disassemble') {
      const rows = (response.body as DebugProtocol.DisassembleResponse['body'])?.instructions ?? [];
      for (const row of rows.slice(0, this.hiddenRows.get(response.request_seq) ?? 0)) row.address = NO_ROW;
      this.hiddenRows.delete(response.request_seq);
    }
    renameSources(response.body, toEditorPath);
    super.sendResponse(response);
  }

  /** F5 builds before there is a session, so that a failed build opens none. */
  protected override buildsOnLaunch(): boolean {
    return false;
  }

  protected override async buildFor(
    attributes: LaunchAttributes,
    signal: AbortSignal,
  ): Promise<string | undefined> {
    return (await this.builds.buildFor(attributes, 'Not restarted', signal)) ? undefined : BUILD_FAILED;
  }

  /** That failure has been shown, and VS Code would show it again in a dialog. The old run stays as it is. */
  protected override refuse(request: DebugProtocol.Request, message: string): void {
    if (message === BUILD_FAILED) this.sendResponse(new Response(request));
    else super.refuse(request, message);
  }

  protected override dispatchRequest(request: DebugProtocol.Request): void {
    if (request.command === 'disassemble')
      this.hideRowsBeforeEntry(request as DebugProtocol.DisassembleRequest);
    renameSources(request.arguments, toAdapterPath);
    super.dispatchRequest(request);
  }

  /**
   * The view opens with the current instruction at its foot, under a page of the zeros before the program.
   * It asks for the rows that are left out here again when the user scrolls up.
   */
  private hideRowsBeforeEntry({ seq, arguments: wanted }: DebugProtocol.DisassembleRequest): void {
    const { instructionOffset = 0, instructionCount } = wanted;
    const isAroundEntry = this.run?.lastStop?.reason === 'entry' && instructionOffset + instructionCount > 0;
    if (isAroundEntry) this.hiddenRows.set(seq, Math.max(0, -instructionOffset - ROWS_ABOVE_ENTRY));
  }
}

/** VS Code names an unsaved buffer by its URI, and the adapter by the path that stands in for it. */
function toEditorPath(path: string): string {
  const uri = uriOf(path);
  return uri.scheme === 'file' ? path : uri.toString();
}

function toAdapterPath(path: string): string {
  const buffer = vscode.workspace.textDocuments.find(({ uri }) => uri.toString() === path);
  return (buffer && pathOf(buffer)) ?? path;
}

/** Changes the path of each of the protocol's `Source` objects within a message. */
function renameSources(message: unknown, rename: (path: string) => string): void {
  if (typeof message !== 'object' || message === null) return;
  for (const [key, value] of Object.entries(message) as [string, DebugProtocol.Source | undefined][]) {
    if ((key === 'source' || key === 'location') && typeof value?.path === 'string') {
      Object.assign(message, { [key]: { ...value, path: rename(value.path) } });
    } else {
      renameSources(value, rename);
    }
  }
}
