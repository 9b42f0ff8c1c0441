import * as vscode from 'vscode';
import { checkLaunch, type CheckOptions, type CheckReport, profilesFor } from '../../adapter/check';
import { pathKey } from '../../adapter/common/paths';
import { isSourcePath, type Launch, type LaunchAttributes, prepareLaunch } from '../../adapter/launch';
import type { BiosProfile } from '../../emulator';
import type { Services } from '../common/services';

const LARGEST_BINARY_PROGRAM = 64 * 1024;

export interface CheckResult {
  /** The source, binary or disk that was checked. */
  path: string;
  attributes: LaunchAttributes;
  report: CheckReport;
}

/** Runs checks, one at a time for each program, and keeps the latest result of each. */
export class Checker implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private readonly latest = new Map<string, CheckResult>();
  private readonly running = new Map<string, AbortController>();

  constructor(private readonly services: Services) {}

  get results(): CheckResult[] {
    return [...this.latest.values()];
  }

  dispose(): void {
    for (const controller of this.running.values()) controller.abort();
    this.changed.dispose();
  }

  resultFor(path: string): CheckResult | undefined {
    return this.latest.get(pathKey(path));
  }

  forget(path: string): void {
    if (this.latest.delete(pathKey(path))) this.changed.fire();
  }

  profilesOf(path: string): Promise<BiosProfile[]> {
    return this.withLaunch(path, profilesFor);
  }

  /** Undefined when it was cancelled, or overtaken by a later check. Throws what the launch throws. */
  async check(
    path: string,
    token?: vscode.CancellationToken,
    listeners: Pick<CheckOptions, 'onProfile' | 'onProgress'> = {},
  ): Promise<CheckResult | undefined> {
    const key = pathKey(path);
    const controller = new AbortController();
    const { signal } = controller;
    this.running.get(key)?.abort();
    this.running.set(key, controller);
    const cancellation = token?.onCancellationRequested(() => controller.abort());
    if (token?.isCancellationRequested) controller.abort();
    const maxInstructions = vscode.workspace
      .getConfiguration('bootscope')
      .get<number>('check.maxInstructions');
    try {
      const result = await this.withLaunch(path, async (launch) => {
        const report = await checkLaunch(launch, {
          host: this.services.host,
          maxInstructions,
          signal,
          ...listeners,
        });
        return { path, attributes: launch.attributes, report };
      });
      this.latest.set(key, result);
      this.changed.fire();
      return result;
    } catch (error) {
      if (signal.aborted) return undefined;
      throw error;
    } finally {
      cancellation?.dispose();
      if (this.running.get(key) === controller) this.running.delete(key);
    }
  }

  private async withLaunch<T>(path: string, use: (launch: Launch) => T | Promise<T>): Promise<T> {
    const launch = prepareLaunch(await this.attributesOf(path), this.services.host);
    try {
      return await use(launch);
    } finally {
      launch.disk.close();
    }
  }

  private async attributesOf(path: string): Promise<LaunchAttributes> {
    const attributes = this.services.builds.attributesFor(path);
    if (isSourcePath(path) || attributes.program !== path || attributes.disk !== undefined) return attributes;
    const { size } = await vscode.workspace.fs.stat(vscode.Uri.file(path));
    return size > LARGEST_BINARY_PROGRAM ? { ...attributes, program: undefined, disk: path } : attributes;
  }
}
