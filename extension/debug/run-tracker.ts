import * as vscode from 'vscode';
import type { DebugRun } from '../../adapter/debugger';
import type { ActiveRun, ActiveRuns } from '../common/services';

/** Knows the live runs, one a debug session, and which of them has the focus. */
export class RunTracker implements ActiveRuns, vscode.Disposable {
  private readonly created = new vscode.EventEmitter<DebugRun>();
  readonly onDidCreate = this.created.event;
  private readonly currentChanged = new vscode.EventEmitter<void>();
  readonly onDidChangeCurrent = this.currentChanged.event;
  current: ActiveRun | undefined;

  private readonly live = new Map<string, ActiveRun>();
  private readonly subscriptions = [
    this.created,
    this.currentChanged,
    vscode.debug.onDidChangeActiveDebugSession((session) => this.focus(session && this.live.get(session.id))),
    vscode.debug.onDidTerminateDebugSession(({ id }) => {
      this.live.delete(id);
      if (this.current?.debugSession.id === id) this.setCurrent([...this.live.values()].at(-1));
    }),
  ];

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  add(active: ActiveRun): void {
    this.live.set(active.debugSession.id, active);
    this.created.fire(active.run);
    this.setCurrent(active);
  }

  private focus(active: ActiveRun | undefined): void {
    if (active) this.setCurrent(active);
  }

  private setCurrent(active: ActiveRun | undefined): void {
    if (active === this.current) return;
    this.current = active;
    this.currentChanged.fire();
  }
}
