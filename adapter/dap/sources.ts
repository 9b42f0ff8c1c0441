import { equalBytes } from '../common/bytes';
import { pathKey } from '../common/paths';
import type { FileLine } from '../debugger/expressions/scope';
import type { Host, Launch } from '../launch';
import { sourceLines } from '../program/source-text';
import { LineChanges } from './line-changes';

interface Source {
  /** As the launch spells it. */
  path: string;
  /** As the client last spelled it: a link or another letter case would open it a second time. */
  shownPath: string;
  isRead: boolean;
  launched?: Uint8Array;
  latest?: Uint8Array;
  /** Absent while the file is as it was launched. */
  changes?: LineChanges;
}

/** Stepping asks for lines many times a second, and nobody edits that fast. */
const REREAD_MILLISECONDS = 100;
/** A large kernel has thousands of files. The rest count as launched when they are first shown. */
const MOST_READ_AT_LAUNCH = 300;

/** Translates between a run's files and lines and the client's, which may be named otherwise or edited since. */
export class Sources {
  private readonly byKey = new Map<string, Source>();
  private lastRead = performance.now();
  /** Those that have been compared with their launched text since the last `refresh`. */
  private readonly fresh = new Set<Source>();

  constructor(
    private readonly host: Host,
    launch?: Launch,
  ) {
    for (const path of launch?.images.flatMap(({ debugInfo }) => debugInfo?.files ?? []) ?? []) {
      if (this.byKey.has(pathKey(path))) continue;
      const source: Source = { path, shownPath: path, isRead: false };
      this.byKey.set(pathKey(path), source);
      if (this.byKey.size <= MOST_READ_AT_LAUNCH) this.changesOf(source);
    }
  }

  get areEdited(): boolean {
    return [...this.byKey.values()].some((source) => source.isRead && this.changesOf(source));
  }

  /** Takes in the edits made since the last call. Each file is read again when it is next asked about. */
  refresh(): void {
    this.lastRead = performance.now();
    this.fresh.clear();
  }

  refreshIfStale(): void {
    if (performance.now() - this.lastRead >= REREAD_MILLISECONDS) this.refresh();
  }

  /** Debug information may name files that are not on this computer, such as a library's. */
  isMissing(file: string): boolean {
    const source = this.byKey.get(pathKey(file));
    if (source) this.changesOf(source);
    return source !== undefined && !source.launched;
  }

  has(clientPath: string): boolean {
    return this.find(clientPath) !== undefined;
  }

  launchedPath(clientPath: string): string {
    return this.find(clientPath)?.path ?? clientPath;
  }

  /** From now on, the file is named to the client as the client has named it. */
  adoptSpelling(clientPath: string): void {
    const source = this.find(clientPath);
    if (source) source.shownPath = clientPath;
  }

  /** Undefined for a line that has been added since the launch. */
  toLaunched({ file, line }: FileLine): FileLine | undefined {
    const source = this.find(file);
    const changes = this.changesOf(source);
    const launchedLine = changes ? changes.atLaunch(line) : line;
    return launchedLine === undefined ? undefined : { file: source?.path ?? file, line: launchedLine };
  }

  toClient({ file, line }: FileLine): FileLine {
    const source = this.byKey.get(pathKey(file));
    return { file: source?.shownPath ?? file, line: this.changesOf(source)?.now(line) ?? line };
  }

  /** What a line said when it was launched, if it has been edited or deleted since. */
  textBeforeEdit({ file, line }: FileLine): string | undefined {
    const source = this.byKey.get(pathKey(file));
    return this.changesOf(source)?.isChanged(line) ? sourceLines(source?.launched)[line - 1] : undefined;
  }

  private changesOf(source: Source | undefined): LineChanges | undefined {
    if (!source || this.fresh.has(source)) return source?.changes;
    this.fresh.add(source);
    const now = this.read(source.path);
    if (!source.isRead) Object.assign(source, { isRead: true, launched: now, latest: now });
    const { launched, latest } = source;
    if (!now || !launched || (latest && equalBytes(now, latest))) return source.changes;
    source.latest = now;
    source.changes = equalBytes(now, launched)
      ? undefined
      : new LineChanges(sourceLines(launched), sourceLines(now));
    return source.changes;
  }

  private find(path: string): Source | undefined {
    const named = this.byKey.get(pathKey(path));
    const identity = named ? undefined : this.host.identityOf(path);
    if (identity === undefined) return named;
    return [...this.byKey.values()].find((source) => this.host.identityOf(source.path) === identity);
  }

  /** A file that has gone, or cannot be read, keeps the lines that it had. */
  private read(path: string): Uint8Array | undefined {
    try {
      return this.host.readFile(path);
    } catch {
      return undefined;
    }
  }
}
