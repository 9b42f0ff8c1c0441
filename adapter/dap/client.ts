import type { DebugProtocol } from '@vscode/debugprotocol';
import { baseName } from '../common/paths';
import { UserError } from '../common/user-error';
import type { DebugRun } from '../debugger';
import type { FileLine } from '../debugger/expressions/scope';
import type { SourceLocation } from '../program/debug-info';
import type { Arguments } from './arguments';
import { Sources } from './sources';

/** The processor is the only thread. */
export const THREAD_ID = 1;

export const NEW_LINE_MESSAGE = 'This line was added after the run began. Restart to run it.';

/** Each returns its response's body, or throws. */
export type Handlers = Record<string, (args: Arguments) => unknown>;

/** What all handlers share: the run, and how the editor at the other end likes to be spoken to. */
export class Client {
  currentRun?: DebugRun;
  takesInvalidation = false;
  takesProgress = false;
  private lineShift = 0;
  private columnShift = 0;

  constructor(
    readonly sendEvent: (event: string, body?: object) => void,
    public sources: Sources,
  ) {}

  get run(): DebugRun {
    if (!this.currentRun) throw new UserError('Nothing has been launched.');
    return this.currentRun;
  }

  introduce(args: Arguments): void {
    if (args.raw.pathFormat === 'uri') throw new UserError('Bootscope takes paths, not URIs.');
    this.lineShift = args.raw.linesStartAt1 === false ? 1 : 0;
    this.columnShift = args.raw.columnsStartAt1 === false ? 1 : 0;
    this.takesInvalidation = args.flag('supportsInvalidatedEvent');
    this.takesProgress = args.flag('supportsProgressReporting');
  }

  lineFrom(args: Arguments): number {
    return args.integer('line') + this.lineShift;
  }

  /** The request's `source` and `line`, as the run knows them. Undefined for a line added since. */
  placeFrom(args: Arguments): FileLine | undefined {
    this.sources.refreshIfStale();
    const file = withoutUri(args.object('source').string('path'));
    return this.sources.toLaunched({ file, line: this.lineFrom(args) });
  }

  columnFrom(args: Arguments): number {
    return args.integer('column') + this.columnShift;
  }

  line(line: number): number {
    return line - this.lineShift;
  }

  /** For a place in the run's own sources. */
  positionNow(location: SourceLocation) {
    this.sources.refreshIfStale();
    const position = this.position({ ...location, ...this.sources.toClient(location) });
    if (this.sources.isMissing(location.file)) {
      Object.assign(position.source, {
        presentationHint: 'deemphasize',
        origin: 'Not found. See "sourceMap".',
      });
    }
    return position;
  }

  position({ file, line, column }: SourceLocation) {
    const source: DebugProtocol.Source = { name: baseName(file), path: file };
    return { source, line: this.line(line), column: column - this.columnShift };
  }
}

/** In a remote window, such as WSL's, VS Code names the file of a hover by its URI. */
function withoutUri(path: string): string {
  const encoded = /^vscode-remote:\/\/[^/]*(\/.*)/.exec(path)?.[1];
  if (encoded === undefined) return path;
  try {
    return decodeURIComponent(encoded).replace(/^\/(?=[a-z]:)/i, '');
  } catch {
    return encoded;
  }
}
